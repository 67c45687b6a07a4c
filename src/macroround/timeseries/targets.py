"""A series to forecast, and the form in which the methods see it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np
import pandas as pd

from macroround.errors import DataError, counted, listing
from macroround.language.evaluate import Array
from macroround.periods import PER_YEAR, describe_periods, frequency_of
from macroround.timeseries.robust import MEAN_YEARS
from macroround.timeseries.seasons import has_seasons, seasonal_changes

Nature = Literal["volume", "price", "rate"]
NATURES: tuple[Nature, ...] = get_args(Nature)
FEWEST_PERIODS = {1: 8, 4: 12, 12: 36}  # by periods in a year


@dataclass(frozen=True, eq=False)
class Target:
    """A volume or a price is handled in logs, so that its changes are growth rates. A rate is handled as it is."""

    name: str
    nature: Nature
    levels: Array  # of the periods up to `last`, without gaps
    last: pd.Period
    per_year: int
    is_seasonal: bool

    def earlier(self, periods: int) -> Target:
        """As it stood that many periods ago."""
        return replace(self, levels=self.levels[: len(self.levels) - periods], last=self.last - periods)

    def followed_by(self, logs: Array) -> Target:
        """With these further periods."""
        if not len(logs):
            return self
        return replace(
            self, levels=np.concatenate([self.levels, self.levels_of(logs)]), last=self.last + len(logs)
        )

    @cached_property
    def logs(self) -> Array:
        """Of the years that the methods use."""
        used = self.levels[-(MEAN_YEARS * self.per_year + 1) :]
        return used if self.nature == "rate" else np.log(used)

    @cached_property
    def _seasonal(self) -> Array:
        """For each change, and for a year ahead."""
        changes = np.diff(self.logs)
        if not self.is_seasonal:
            return np.zeros(len(changes) + self.per_year)
        return seasonal_changes(changes, self.per_year, self.per_year)

    @cached_property
    def adjusted_changes(self) -> Array:
        return np.diff(self.logs) - self._seasonal[: -self.per_year]

    @cached_property
    def modelled(self) -> Array:
        """What the methods forecast: seasonally adjusted growth, or a rate's adjusted level."""
        if self.nature != "rate":
            return self.adjusted_changes
        return self.logs[1:] - self._seasonal_level[: -self.per_year]

    @cached_property
    def _seasonal_level(self) -> Array:
        """Of a rate. It averages zero over the year ahead."""
        level = np.cumsum(self._seasonal)
        return np.asarray(level - level[-self.per_year :].mean())

    @property
    def past_yearly_changes(self) -> Array:
        return self.logs[self.per_year :] - self.logs[: -self.per_year]

    def logs_ahead(self, modelled: Array) -> Array:
        """The logs that a path of `modelled` gives, with the seasons put back. Its last axis is the steps ahead."""
        steps = modelled.shape[-1]
        if self.nature == "rate":
            return modelled + np.resize(self._seasonal_level[-self.per_year :], steps)
        seasonal = np.resize(self._seasonal[-self.per_year :], steps)
        return np.asarray(self.logs[-1] + np.cumsum(modelled + seasonal, axis=-1))

    def yearly_changes(self, logs: Array) -> Array:
        """Of a path ahead: each period's change on a year earlier. Its last axis is the steps ahead."""
        last_year = np.broadcast_to(self.logs[-self.per_year :], (*logs.shape[:-1], self.per_year))
        return logs - np.concatenate([last_year, logs], axis=-1)[..., : logs.shape[-1]]

    def logs_from_yearly(self, changes: Array) -> Array:
        """The inverse of `yearly_changes`."""
        logs = np.array(changes, dtype=float)
        for step in range(logs.shape[-1]):
            before = step - self.per_year
            logs[..., step] += self.logs[before] if before < 0 else logs[..., before]
        return logs

    def levels_of(self, logs: Array) -> Array:
        return logs if self.nature == "rate" else np.exp(logs)


def make_target(name: str, nature: Nature, series: pd.Series) -> Target:
    """`series` is on a `PeriodIndex`. Raises `DataError` if it is too short, has a gap, or cannot have a log."""
    known = series.dropna()
    per_year = PER_YEAR[frequency_of(series.index)]
    if len(infinite := known.index[np.isinf(known)]):
        raise DataError(f"'{name}' is infinite in {describe_periods(infinite)}")
    if len(known) < FEWEST_PERIODS[per_year]:
        has = counted(len(known), f"{frequency_of(series.index)} figure")
        raise DataError(
            f"'{name}' is too short to forecast: it has {has}, and needs {FEWEST_PERIODS[per_year]}"
        )
    if len(gaps := pd.period_range(known.index[0], known.index[-1]).difference(known.index)):
        advice = "fill it, or start the series after it"
        runs = listing(describe_periods(gaps).split(", "))
        raise DataError(f"'{name}' has a gap: it is missing in {runs}; {advice}")
    if nature != "rate" and len(not_positive := known.index[known <= 0]):
        advice = f"a {nature} must be a positive level. If it is a growth rate or a balance, call it a rate"
        raise DataError(f"'{name}' is zero or negative in {describe_periods(not_positive)}; {advice}")
    target = Target(name, nature, known.to_numpy(float), known.index[-1], per_year, is_seasonal=False)
    return replace(target, is_seasonal=has_seasons(np.diff(target.logs), per_year))
