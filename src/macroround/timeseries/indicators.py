"""Any series, made fit to serve as an indicator.

Nothing need be said of it. Its own figures tell whether it is cumulated from January, whether it has seasons, and
whether it trends. Each such finding that changes its figures is reported in a note.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from macroround.errors import DataError, counted, listing
from macroround.language.evaluate import Array
from macroround.periods import PER_YEAR, describe_periods, frequency_of
from macroround.timeseries.robust import MEAN_YEARS, median
from macroround.timeseries.seasons import has_seasons, seasonal_changes

FEWEST_PERIODS = {1: 6, 4: 7, 12: 18}  # by periods in a year
LONGEST_GAP = 3  # periods that are interpolated; a series starts again after a longer one
STEADY_VARIANCE = (
    1.5  # a series has no trend if its variance is below this multiple of that of its yearly changes
)


@dataclass(frozen=True, eq=False)
class Indicator:
    name: str
    periods: pd.PeriodIndex  # without gaps
    values: Array  # each period's own, not cumulated
    adjusted: Array  # the same without seasons
    is_positive: bool  # so that its changes are taken in logs
    is_steady: bool  # it has no trend, as a survey or a growth rate, so its level may tell of growth

    @property
    def per_year(self) -> int:
        return PER_YEAR[frequency_of(self.periods)]


class Indicators(NamedTuple):
    usable: list[Indicator]
    notes: list[str]


def make_indicators(columns: dict[str, pd.Series]) -> Indicators:
    """Each series is on a `PeriodIndex` of its own frequency. One that cannot be used is left out with a note."""
    found = Indicators([], [])
    for name, series in columns.items():
        notes: list[str] = []
        try:
            found.usable.append(_indicator(name, series, notes))
        except DataError as error:
            notes = [f"is left out as an indicator: {error.cause}"]
        found.notes.extend(f"'{name}' {note}" for note in notes)
    return found


def _indicator(name: str, series: pd.Series, notes: list[str]) -> Indicator:
    per_year = PER_YEAR[frequency_of(series.index)]
    known = _unbroken(series, notes).iloc[-(MEAN_YEARS + 2) * per_year :]
    if len(known) < FEWEST_PERIODS[per_year]:
        raise DataError(
            f"it has {counted(len(known), 'figure')} in a row, and needs {FEWEST_PERIODS[per_year]}"
        )
    values = known.to_numpy(float)
    if np.ptp(values) == 0:
        raise DataError("it is constant")
    if _is_straight(values) or (values.min() > 0 and _is_straight(np.log(values))):
        raise DataError("it is a bare trend")
    season = known.index.asi8 % per_year
    first = 0
    if is_cumulated(values, season):
        notes.append(
            "is taken to be cumulated over each year; as an indicator, each period's own amount is used"
        )
        values = np.where(season == 0, values, np.diff(values, prepend=np.nan))
        first = int(season[0] > 0)
    elif _is_mean_to_date(values, season):
        notes.append("is taken to be growth for the year to date, and each period's own growth is used")
        totals = (season + 1) * values
        values = np.where(season == 0, totals, np.diff(totals, prepend=np.nan))
        first = int(season[0] > 0)
    values = values[first:]
    is_positive = bool(np.all(values > 0))
    adjusted = _adjusted(values, per_year, is_positive)
    return Indicator(name, known.index[first:], values, adjusted, is_positive, is_steady(adjusted, per_year))


def _unbroken(series: pd.Series, notes: list[str]) -> pd.Series:
    """From the last long gap on, with short gaps filled."""
    known = series[np.isfinite(series)]
    if known.empty:
        raise DataError("it has no numbers")
    long_gaps = np.flatnonzero(np.diff(known.index.asi8) > LONGEST_GAP + 1)
    if len(long_gaps):
        known = known.iloc[long_gaps[-1] + 1 :]
        notes.append(f"is used from {known.index[0]}, after its last long gap")
    periods = pd.period_range(known.index[0], known.index[-1])
    if len(periods) == len(known):
        return known
    runs = describe_periods(periods.difference(known.index)).split(", ")
    notes.append(f"is interpolated in {listing(runs, 4)}")
    return known.reindex(periods).interpolate()


def _is_straight(values: Array) -> bool:
    """Its changes differ only by rounding, which must not be taken for news."""
    return bool(np.ptp(np.diff(values)) < 1e-12 * np.abs(values).max())


def is_cumulated(values: Array, season: Array) -> bool:
    """It rises within the year, and falls by more than half with each new year."""
    starts_year = season[1:] == 0
    if starts_year.all() or not starts_year.any() or values.min() < 0:
        return False
    rises = np.diff(values)[~starts_year] >= 0
    return bool(rises.mean() > 0.95 and np.all(values[1:][starts_year] < 0.5 * values[:-1][starts_year]))


def _is_mean_to_date(values: Array, season: Array) -> bool:
    """A mean since January jumps with the new year, up as well as down, and moves less and less as the year goes on."""
    per_year = int(season.max()) + 1
    changes = np.diff(values)
    jumps = changes[season[1:] == 0]
    if per_year == 1 or len(jumps) < 3 or not is_steady(values, per_year):
        return False
    early = median(np.abs(changes[(season[1:] > 0) & (season[1:] < per_year / 2)]))
    late = median(np.abs(changes[season[1:] >= 3 * per_year / 4]))
    spread_of_jumps = float(np.mean(np.abs(jumps - median(jumps))))
    return early > 1.5 * late > 0 and spread_of_jumps > 5 * late


def is_steady(values: Array, per_year: int) -> bool:
    """It has no trend."""
    yearly = values[per_year:] - values[:-per_year]
    return bool(values.var() < STEADY_VARIANCE * yearly.var())


def _adjusted(values: Array, per_year: int, is_positive: bool) -> Array:
    logs = np.log(values) if is_positive else values
    changes = np.diff(logs)
    if not has_seasons(changes, per_year):
        return values
    seasonal = np.concatenate([[0.0], np.cumsum(seasonal_changes(changes, per_year))])
    adjusted = logs - (seasonal - seasonal[-per_year:].mean())
    return np.exp(adjusted) if is_positive else adjusted
