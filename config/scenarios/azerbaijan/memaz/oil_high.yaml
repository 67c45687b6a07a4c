title: Oil 25% higher
description: From the first quarter without an actual oil price. The peg holds.
changes:
  - {variable: oilp, multiply: 1.25}
