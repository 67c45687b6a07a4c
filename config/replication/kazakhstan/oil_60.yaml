title: Oil at 60 dollars
extends: trade.yaml
changes:
  - {variable: oilpusd, from: 2018Q4, set: 60}
