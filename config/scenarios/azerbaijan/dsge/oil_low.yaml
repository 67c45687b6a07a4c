title: Oil 25% lower
description: From the first quarter without an actual oil price. Agents expect the price to return, and are surprised each quarter.
changes:
  - {variable: oil_price, multiply: 0.75}
