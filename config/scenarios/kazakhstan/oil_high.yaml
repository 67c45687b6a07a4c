title: Oil at 120 dollars
description: >
  The tenge, export prices, incomes and taxes respond, by our own estimates. Public spending and National Fund transfers
  stay as in the baseline: the data show no clear link to them from oil. The tenge's response is that of the float
  since 2016, and no guide to a break like that of 2015.
changes:
  - {variable: oilpusd, from: start+2, set: 120, why: supply stays tight}
