title: The rupee 10% weaker
description: Trade prices are exogenous and in rupees, so they rise with the dollar.
changes:
  - {variable: nerd, multiply: 1.1}
  - {variable: uvim, multiply: 1.1}
  - {variable: trade_prices, multiply: 1.1}
