"""The stages that every model has, whatever its kind, and those of the round as a whole. Each is a Snakemake rule.

A kind of forecaster adds its own stages between `validate` and the draws.
"""

from __future__ import annotations

from macroround.forecasters.kind import Stage
from macroround.forecasters.members import MEMBER_FORECASTS
from macroround.forecasters.registry import KINDS
from macroround.forecasters.results import OTHER_FREQUENCIES, SHARED_DATA

# In the order of writing. The manifest comes last, since it says that the round is finished.
PUBLISHED = ("report.html", "tables.xlsx", "summary.json", "manifest.json")

SAMPLE = Stage("sample", ("simulated_releases/simulated.yaml",))
READ = Stage("read", ("inputs.parquet", "revisions.parquet"), packages=("releases", "prepare"))
PREPARE = Stage(
    "prepare", ("databank.parquet", OTHER_FREQUENCIES, "series.parquet", "steps.parquet", "steps.json")
)
VALIDATE = Stage("validate", ("checks.parquet",), packages=("validate",))
# In place of those four, for a model with the key `data`. Its copies of their files are in its receipt but not
# among its outputs, since Snakemake lets only one rule make a file of a given name.
SHARE = Stage("share", (SHARED_DATA,), keys=("data",))
# Of a member of a pool, and then of the pool.
PAST = Stage("past", ("past_forecasts.parquet", "past_forecasts.json"))
MEMBERS = Stage("members", (MEMBER_FORECASTS,))
DRAWS = Stage("draws", ("draws/{job}.parquet",), keys=("uncertainty",))
QUANTILES = Stage("quantiles", ("uncertainty.json", "quantiles.parquet", "probabilities.parquet"))
CHANGES = Stage("changes", ("changes.json", "changes.parquet"))
ORIGINS = Stage(
    "origins", ("origins/{job}.parquet",), packages=("timeseries",), keys=("uncertainty", "backtest")
)
BACKTEST = Stage(
    "backtest",
    (
        "backtest.json",
        "backtest.parquet",
        "backtest_scores.parquet",
        "backtest_releases.parquet",
        "backtest_years.parquet",
    ),
)
# These three belong to no model, and depend on all the code.
REPLICATE = Stage("replicate", ("comparison.parquet",))
COMPARE = Stage("compare", ("comparison.parquet", *PUBLISHED))
PUBLISH = Stage("publish", ("forecast.parquet", "headlines.parquet", *PUBLISHED))

# The keys on which the forecast of any kind depends, besides those of its own stage.
FORECAST_KEYS = ("anchor", "horizon", "headlines")
_SHARED = (
    SAMPLE,
    READ,
    PREPARE,
    VALIDATE,
    SHARE,
    PAST,
    MEMBERS,
    DRAWS,
    QUANTILES,
    CHANGES,
    ORIGINS,
    BACKTEST,
    REPLICATE,
    COMPARE,
    PUBLISH,
)


def stages_of_kinds() -> list[Stage]:
    stages = []
    for kind in KINDS.values():
        stages += [*kind.stages, kind.forecast_stage]
    return stages


STAGES = {stage.rule: stage for stage in (*_SHARED, *stages_of_kinds())}
