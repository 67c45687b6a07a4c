"""A Bayesian VAR before it has seen data. A round is planned with it, so it imports SciPy only to estimate."""

from __future__ import annotations

from dataclasses import dataclass

from macroround.forecast.scenarios.checking import ChangeCheck
from macroround.forecasters.bvar.checking import check_condition
from macroround.forecasters.bvar.priors import Locate
from macroround.forecasters.bvar.schema import BvarSettings, PosteriorRecord
from macroround.forecasters.bvar.transforms import Transforms
from macroround.forecasters.interface import Fitted, Forecaster, InformationSet
from macroround.language.tree import Variable, call
from macroround.language.variables import DataNeeds
from macroround.periods import PER_YEAR


@dataclass(frozen=True, eq=False, kw_only=True)
class BvarForecaster(Forecaster):
    settings: BvarSettings
    where: Locate

    @property
    def transforms(self) -> Transforms:
        return Transforms.of(self.settings.series, PER_YEAR[self.variables.frequency])

    @property
    def needs(self) -> DataNeeds:
        logs = [call("log", Variable(name, 0)) for name in self.transforms.logged]
        return DataNeeds(self.title, self.variables.frequency, self.variables.endogenous, expressions=logs)

    @property
    def check_change(self) -> ChangeCheck:
        return check_condition

    def fit(self, known: InformationSet) -> Fitted:
        return self.with_posterior(self.estimate(known))

    def estimate(self, known: InformationSet) -> PosteriorRecord:
        from macroround.forecasters.bvar.estimation import estimate

        levels = known.data.reindex(columns=list(self.settings.series)).loc[: self.start(known) - 1]
        return estimate(levels, self.settings, self.variables.frequency, self.where)

    def with_posterior(self, record: PosteriorRecord) -> Fitted:
        from macroround.forecasters.bvar.fitted import FittedBvar

        return FittedBvar(forecaster=self, record=record, transforms=self.transforms)
