"""A DSGE model with the data of a round, or of a backtest's origin."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from macroround.dsge.calibrated import build_calibrated
from macroround.dsge.model import Model
from macroround.dsge.observations import Basis, Observations, observe
from macroround.dsge.posterior import Posterior
from macroround.errors import ConfigError, DataError, Where, listing
from macroround.forecasters.dsge.names import Names
from macroround.forecasters.interface import InformationSet
from macroround.language.evaluate import Evaluator
from macroround.language.mod.model import ModFile

TOLERANCE = 1e-5  # releases are rounded


@dataclass(frozen=True, eq=False)
class ObservedModel:
    names: Names
    model: Model
    known: InformationSet
    where: Callable[..., Where]  # the place of a key of the round file
    basis: Basis | None = None  # of parameters that were estimated on other data

    def basis_of(self, posterior: Posterior) -> Basis:
        """A posterior of an earlier release lacks it; today's figures for its periods then stand in."""
        if basis := Basis.read(posterior.basis):
            return basis if basis.frequency else replace(basis, first=None, last=None)  # those count rows
        labels = list(self.sample.index.astype(str))
        first = labels.index(posterior.first) if posterior.first in labels else 0
        last = labels.index(posterior.last) if posterior.last in labels else len(labels)
        return observe(self.model, self.sample.iloc[first : last + 1], self.where("model")).basis

    @cached_property
    def sample(self) -> pd.DataFrame:
        """From the first period with every observed variable (if calibrated, with any), to the last with the anchor."""
        observed = list(self.names.observed)
        anchor = list(self.known.anchors or self.names.observed)
        if unmeasured := [name for name in anchor if name not in self.names.measured]:
            raise ConfigError(
                f"'{unmeasured[0]}' has no data, so it cannot be an anchor", self.where("anchor")
            )
        known = self.known.data.reindex(columns=self.names.measured).notna()
        complete, anchored = (known.index[known[names].all(axis=1)] for names in (observed, anchor))
        if self.names.is_calibrated:
            complete = known.index[known[observed].any(axis=1)]
        if not len(complete) or not len(anchored) or anchored[-1] < complete[0]:
            cause = f"no period has all of {listing(dict.fromkeys([*observed, *anchor]), 30)}"
            raise DataError(cause, self.where("model"))
        sample = self.known.data.loc[complete[0] : self.known.origin or anchored[-1], observed]
        if sample.iloc[-1].isna().all():
            raise DataError(f"no observed variable is known in {sample.index[-1]}", self.where("anchor"))
        return sample

    @cached_property
    def observations(self) -> Observations:
        return observe(self.model, self.sample, self.where("model"), basis=self.basis)

    def with_ragged_edge(self, last: pd.Period) -> Observations:
        """The observations, followed by the figures up to `last` that are out already."""
        longer = self.known.data.loc[self.sample.index[0] : last, list(self.names.observed)]
        if longer.loc[self.start :].isna().all(axis=None):
            return self.observations
        return observe(self.model, longer, self.where("model"), basis=self.observations.basis)

    @property
    def start(self) -> pd.Period:
        return self.sample.index[-1] + 1

    @property
    def in_logs(self) -> bool:
        options = self.model.file.options
        return bool(options.loglinear and not options.logdata)

    def in_model_units(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Variables in the units of the data, as the model has and spells them."""
        if self.in_logs and (frame <= 0).any(axis=None):
            raise ConfigError(
                "under loglinear, a variable can take only a positive value", self.where("model")
            )
        return (np.log(frame) if self.in_logs else frame).rename(columns=self.names.own)

    def check_levels(self) -> None:
        """Each formula must give back the databank's series, or the forecast would not continue it."""
        names = self.names
        if absent := [name for name in names.measured if name not in self.known.data]:
            raise DataError(f"the databank has no {listing(absent)}", self.where("levels"))
        for name, formula in names.levels.items():
            made = pd.Series(Evaluator.on(self.known.data).expanded(formula), self.known.data.index).dropna()
            actual = self.known.data[name].reindex(made.index)
            where = self.where("levels", name)
            if actual.isna().all():
                raise DataError(f"the databank has no period with both {name} and its formula", where)
            wrong = np.abs(made - actual) > TOLERANCE * (actual.abs() + actual.abs().mean())
            if wrong.any():
                period = made.index[wrong][0]
                cause = (
                    f"this formula gives {made[period]:.7g} in {period}, but {name} is {actual[period]:.7g}"
                )
                raise DataError(cause, where)


def for_a_round(file: ModFile) -> Model:
    """The data choose the sample, so the file's `first_obs` and `nobs`, which count rows, do not apply.

    Nor does `forecast`: the round makes its own.
    """
    return build_calibrated(replace(file, options=replace(file.options, first_obs=1, nobs=None, forecast=0)))
