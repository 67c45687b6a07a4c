"""A nowcast as a forecaster. It has no assumptions and takes no judgement."""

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
from macroround.forecasters.nowcast.schema import EstimatesRecord, NowcastSettings
from macroround.language.variables import DataNeeds

if TYPE_CHECKING:
    from macroround.forecasters.nowcast.fitted import FittedNowcast


@dataclass(frozen=True, eq=False, kw_only=True)
class NowcastForecaster(Forecaster):
    settings: NowcastSettings
    where_indicators: Where = None  # given if the recipe must make every indicator that is named

    @property
    def needs(self) -> DataNeeds:
        return DataNeeds(self.title, self.variables.frequency, list(self.settings.targets))

    @property
    def check_change(self) -> ChangeCheck:
        return _refuse_change

    def require_series(self, available: Collection[str], recipe: Path) -> None:
        super().require_series(available, recipe)
        self.require_indicators(available)

    def require_indicators(self, available: Collection[str]) -> None:
        absent = [name for name in self.settings.indicators or () if name not in available]
        if absent and self.where_indicators:
            cause = f"the recipe does not make the indicator '{absent[0]}'{suggest(absent[0], available)}"
            raise ConfigError(cause, self.where_indicators)

    def fit(self, known: InformationSet) -> FittedNowcast:
        from macroround.forecasters.nowcast.fitted import estimate

        return self.with_estimates(estimate(self.settings, known))

    def with_estimates(self, estimates: EstimatesRecord) -> FittedNowcast:
        from macroround.forecasters.nowcast.fitted import FittedNowcast

        return FittedNowcast(forecaster=self, settings=self.settings, estimates=estimates)


def _refuse_change(change: Change, scenario: Scenario, headlines: Headlines) -> None:
    raise ConfigError("a nowcast takes no 'changes': it says what the indicators tell", change.where())
