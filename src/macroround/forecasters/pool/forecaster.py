"""A pool as a forecaster. It has no assumptions and takes no judgement."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from macroround.errors import ConfigError, Where, suggest
from macroround.forecast.headlines import Headlines
from macroround.forecast.scenarios.checking import ChangeCheck
from macroround.forecast.scenarios.scenario import Change, Scenario
from macroround.forecasters.interface import Forecaster, InformationSet
from macroround.forecasters.pool.schema import PoolSettings
from macroround.language.variables import DataNeeds

if TYPE_CHECKING:
    from macroround.forecasters.pool.fitted import FittedPool


@dataclass(frozen=True, eq=False, kw_only=True)
class PoolForecaster(Forecaster):
    settings: PoolSettings
    where_indicators: Where = None  # if the recipe must make them all

    @property
    def needs(self) -> DataNeeds:
        return DataNeeds(self.title, self.variables.frequency, list(self.settings.targets))

    @property
    def check_change(self) -> ChangeCheck:
        return _refuse_change

    def require_series(self, available: Collection[str], recipe: Path) -> None:
        super().require_series(available, recipe)
        for name in self.settings.indicators or ():
            if self.where_indicators and name not in available:
                cause = f"{recipe.name} does not make the indicator '{name}'{suggest(name, available)}"
                raise ConfigError(cause, self.where_indicators)

    def fit(self, known: InformationSet) -> FittedPool:
        from macroround.forecasters.pool.fitted import FittedPool, past_records

        records = past_records(self.settings, known)
        weights = {target: record.weights for target, record in records.items()}
        return FittedPool(forecaster=self, settings=self.settings, weights=weights, records=records)


def _refuse_change(change: Change, scenario: Scenario, headlines: Headlines) -> None:
    cause = "a pool takes no 'changes'; put judgement in the baseline of the model that it steers"
    raise ConfigError(cause, change.where())
