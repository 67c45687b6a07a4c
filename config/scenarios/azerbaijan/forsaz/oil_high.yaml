title: Oil 25% higher
description: >
  From the first quarter without an actual oil price. The peg holds. By our own estimates public investment responds, and
  non-oil output with it. The data since 2017 alone do not support the link from oil to investment.
changes:
  - {variable: po, multiply: 1.25}
  - {variable: to, multiply: 1.25, why: oil taxes are exogenous and follow the price}
  - {variable: ex, multiply: 1.22, why: "exports are exogenous, and seven eighths of them are oil and gas"}
