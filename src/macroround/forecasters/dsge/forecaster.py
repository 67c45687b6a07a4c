"""A DSGE model as a forecaster."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import pandas as pd

from macroround.errors import Where
from macroround.forecast.scenarios.checking import ChangeCheck
from macroround.forecasters.dsge.checking import check_dsge_change
from macroround.forecasters.dsge.names import Names
from macroround.forecasters.interface import Fitted, Forecaster, InformationSet
from macroround.language.mod.model import ModFile
from macroround.language.variables import DataNeeds

if TYPE_CHECKING:
    from macroround.dsge.observations import Basis
    from macroround.forecasters.dsge.observed import ObservedModel


@dataclass(frozen=True, eq=False, kw_only=True)
class DsgeForecaster(Forecaster):
    fits_in_full = False  # `fit` stops at the mode

    file: ModFile
    names: Names
    where: Callable[..., Where]  # the place of a key of the round file
    seed: int = 0

    @property
    def needs(self) -> DataNeeds:
        return DataNeeds(self.file.path.stem, self.names.frequency, self.names.measured)

    @property
    def check_change(self) -> ChangeCheck:
        return partial(check_dsge_change, self.names)

    def start(self, known: InformationSet) -> pd.Period:
        return self.observing(known).start

    def fit(self, known: InformationSet) -> Fitted:
        """The search starts from the file's values: in a backtest, today's posterior has seen the future."""
        from macroround.dsge.mode import find_mode
        from macroround.forecasters.dsge.fitted import FittedDsge

        observed = self.observing(known)
        mode = find_mode(observed.model, observed.observations, starts=1, seed=self.seed)
        basis = observed.observations.basis
        return FittedDsge(forecaster=self, observing=self.observing, parameters=mode.parameters, basis=basis)

    def observing(self, known: InformationSet, basis: Basis | None = None) -> ObservedModel:
        """The model with these data. `basis` is that of parameters that were estimated on other data."""
        return replace(self._without_data, known=known, basis=basis)

    @cached_property
    def _without_data(self) -> ObservedModel:
        from macroround.forecasters.dsge.observed import ObservedModel, for_a_round

        return ObservedModel(self.names, for_a_round(self.file), InformationSet(pd.DataFrame()), self.where)


@dataclass(frozen=True, eq=False, kw_only=True)
class CalibratedForecaster(DsgeForecaster):
    """Its file has no estimated_params, so there is nothing to fit."""

    fits_in_full = True

    def fit(self, known: InformationSet) -> Fitted:
        from macroround.forecasters.dsge.fitted import FittedDsge

        return FittedDsge(forecaster=self, observing=self.observing, parameters={})
