title: Oil at 60 dollars
description: The exchange rate and public spending are exogenous in this model, and stay as in the baseline.
changes:
  - {variable: oilpusd, from: start+2, set: 60, why: supply recovers and the price returns to its level of late 2025}
