title: Oil 25% lower
description: From the first quarter without an actual oil price. The peg holds.
changes:
  - {variable: oilp, multiply: 0.75}
