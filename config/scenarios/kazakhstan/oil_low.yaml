title: Oil at 60 dollars
description: >
  The tenge, export prices, incomes and taxes respond, by our own estimates. Public spending and National Fund transfers
  stay as in the baseline: the data show no clear link to them from oil. The tenge's response is that of the float
  since 2016, and no guide to a break like that of 2015.
changes:
  - {variable: oilpusd, from: start+2, set: 60, why: supply recovers and the price returns to its level of late 2025}
