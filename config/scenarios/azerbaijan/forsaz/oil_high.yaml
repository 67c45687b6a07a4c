title: Oil 25% higher
description: From the first quarter without an actual oil price. The peg holds.
changes:
  - {variable: po, multiply: 1.25}
  - {variable: to, multiply: 1.25, why: oil taxes are exogenous and follow the price}
  - {variable: ex, multiply: 1.22, why: "exports are exogenous, and seven eighths of them are oil and gas"}
