title: Oil 25% lower
description: From the first quarter without an actual oil price. The peg holds.
changes:
  - {variable: po, multiply: 0.75}
  - {variable: to, multiply: 0.75, why: oil taxes are exogenous and follow the price}
  - {variable: ex, multiply: 0.78, why: "exports are exogenous, and seven eighths of them are oil and gas"}
