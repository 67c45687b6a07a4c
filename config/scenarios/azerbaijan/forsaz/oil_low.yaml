title: Oil 25% lower
description: >
  From the first quarter without an actual oil price. The peg holds. By our own estimates public investment responds, and
  non-oil output with it. The data since 2017 alone do not support the link from oil to investment.
changes:
  - {variable: po, multiply: 0.75}
  - {variable: to, multiply: 0.75, why: oil taxes are exogenous and follow the price}
  - {variable: ex, multiply: 0.78, why: "exports are exogenous, and seven eighths of them are oil and gas"}
