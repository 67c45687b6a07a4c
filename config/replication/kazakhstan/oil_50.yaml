title: Oil at 50 dollars
extends: trade.yaml
changes:
  - {variable: oilpusd, from: 2018Q4, set: 50}
