title: Money 5% lower
description: In this model money restrains prices, while a higher discount rate alone raises them.
changes:
  - {variable: resm, multiply: 0.95}
  - {variable: mdm2, multiply: 0.95}
  - {variable: cprs, multiply: 0.95}
