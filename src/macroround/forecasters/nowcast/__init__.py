"""A nowcast of the periods that are over or under way, but unpublished. The mathematics is in `timeseries`.

| file | holds |
|---|---|
| `schema` | its keys in a round file, and what it stores |
| `evidence` | the series of an information set, as targets and indicators |
| `projection` | one target's estimates, its path and its draws |
| `forecaster`, `fitted` | the model before and after estimation |
| `news` | which release moved the nowcast |
| `tables` | what it writes |
| `kind`, `sections` | its jobs, and its parts of the report |
"""
