"""Forecasts from data alone. Nothing here knows of rounds, model files or reports.

| files | hold |
|---|---|
| `robust`, `seasons` | means without outliers; seasonal factors |
| `columns`, `targets`, `indicators`, `signals` | a caller's series, checked and put in the forms that the methods see |
| `bridge`, `origin` | the nowcast; all that the methods know on one date |
| `factor`, `factor_data` | the nowcast by a dynamic factor model |
| `anchored`, `typical`, `small_var`, `methods` | the ways to go on from the nowcast |
| `members`, `record`, `pool`, `suite` | their forecasts, past errors and weights; the pooled forecast and its draws |
| `tables`, `cautions`, `series` | its tables; notes on doubtful figures; `forecast_series` |
| `news` | what each indicator's newest figure did to the nowcast |
| `bvar/` | the Bayesian VAR |
"""
