"""A pool in a round. It is so quick to estimate that it has no job but its forecast."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, get_args

from macroround.errors import ConfigError
from macroround.forecast.setup import Forecast
from macroround.forecasters.entry import ModelEntry
from macroround.forecasters.kind import FORECAST_OUTPUTS, Kind, Sections, Stage, Task
from macroround.forecasters.pool.forecaster import PoolForecaster
from macroround.forecasters.pool.schema import MethodName, PoolRecord, PoolSettings, PoolSpec
from macroround.forecasters.record import ForecastRecord
from macroround.forecasters.results import Results
from macroround.language.variables import Variables

if TYPE_CHECKING:
    from macroround.forecasters.pool.fitted import FittedPool

Entry = ModelEntry[PoolSpec]
FORECAST = Stage(
    "pool_forecast",
    outputs=(*FORECAST_OUTPUTS, "members.parquet", "scores.parquet", "nowcast.parquet"),
    packages=("timeseries",),
    keys=("title", "targets", "indicators", "methods", "members"),
    is_local=True,
    mem_mb=1000,
    minutes=10,
)


class PoolKind(Kind[PoolSpec]):
    name = "pool"
    label = "a pool"
    spec = PoolSpec
    required_keys = ("targets",)
    record = PoolRecord
    stages = ()
    forecast_stage = FORECAST

    def open(self, entry: Entry) -> PoolForecaster:
        spec = entry.spec
        for number, method in enumerate(spec.methods):
            if method in spec.methods[:number]:
                raise ConfigError(f"'{method}' is listed twice", entry.where("methods", number))
        names = list(spec.targets)
        return PoolForecaster(
            title=spec.title or entry.name,
            headlines=entry.headlines(Variables(entry.frequency, names), by_default=names),
            settings=PoolSettings(targets=spec.targets, indicators=spec.indicators, methods=spec.methods),
            # Simulated releases hold only what a model needs, so an indicator that they lack is no fault.
            where_indicators=None if entry.is_simulated else entry.where("indicators"),
        )

    def members(self, entry: Entry) -> dict[str, dict[str, str]]:
        found = {}
        for model, own_names in entry.spec.members.items():
            if model in ("pool", *get_args(MethodName)):
                cause = f"a member cannot be called '{model}', as the pool or one of its methods is; rename the model"
                raise ConfigError(cause, entry.where("members"))
            for target in own_names.keys() - entry.spec.targets.keys():
                raise ConfigError(
                    f"'{target}' is not among the targets", entry.where("members", model, target)
                )
            found[model] = {target: own_names.get(target, target) for target in entry.spec.targets}
        return found

    def tasks(self, entry: Entry) -> list[Task]:
        return []

    def load(self, entry: Entry) -> FittedPool:
        return self.open(entry).fit(entry.information_set())

    def describe(
        self, entry: Entry, fitted: FittedPool, forecasts: Mapping[str, Forecast], shared: ForecastRecord
    ) -> PoolRecord:
        weights = {target: dict(shares) for target, shares in fitted.weights.items()}
        return PoolRecord(**dict(shared), settings=fitted.settings, weights=weights)

    def restore(self, results: Results[PoolRecord]) -> FittedPool:
        from macroround.forecasters.pool.fitted import FittedPool

        record = results.record
        headlines = record.parsed_headlines(Variables(record.frequency, list(record.settings.targets)))
        forecaster = PoolForecaster(title=record.title, headlines=headlines, settings=record.settings)
        return FittedPool(forecaster=forecaster, settings=record.settings, weights=record.weights)

    def sections(self) -> Sections:
        from macroround.forecasters.pool.sections import PoolSections

        return PoolSections()
