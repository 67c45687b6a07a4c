title: Oil at 120 dollars
description: The exchange rate and public spending are exogenous in this model, and stay as in the baseline.
changes:
  - {variable: oilpusd, from: start+2, set: 120, why: supply stays tight}
