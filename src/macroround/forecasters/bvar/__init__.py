"""A Bayesian VAR of some series of the databank. The mathematics is in `timeseries.bvar`.

| file | holds |
|---|---|
| `schema` | its keys in a round file, and what it stores |
| `transforms` | from the databank's levels to the model's variables, and back |
| `priors` | the prior that the keys describe, and the checks of those keys |
| `sample` | the periods to estimate on, and whether they are seasonal |
| `estimation` | the posterior on an information set, and its table of coefficients |
| `forecaster`, `fitted` | the model before and after estimation |
| `projection` | its paths and draws, given the actuals of a ragged edge |
| `checking`, `conditions` | what a scenario may ask, and its changes as conditions |
| `kind`, `sections` | its jobs, and its parts of the report |
"""
