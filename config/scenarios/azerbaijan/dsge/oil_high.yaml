title: Oil 25% higher
description: From the first quarter without an actual oil price. Agents expect the price to return, and are surprised each quarter.
changes:
  - {variable: oil_price, multiply: 1.25}
