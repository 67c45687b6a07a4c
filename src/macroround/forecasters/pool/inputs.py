"""From an information set to what `timeseries` takes."""

from __future__ import annotations

import calendar
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from macroround.errors import DataError
from macroround.forecasters.interface import InformationSet
from macroround.language.evaluate import Array
from macroround.periods import PER_YEAR, frequency_of, parse_period
from macroround.timeseries.targets import Nature, Target, make_target


def targets_of(known: InformationSet, natures: Mapping[str, Nature]) -> list[Target]:
    targets = []
    for name, nature in natures.items():
        if name not in known.data:
            raise DataError(f"the databank has no figure of the target '{name}'")
        targets.append(make_target(name, nature, _on_true_calendar(known.data[name], known)))
    return targets


def indicator_series(known: InformationSet, names: Sequence[str] | None) -> dict[str, pd.Series]:
    """Those of the `names` that the databank has, at any frequency. By default, all that are more frequent than it."""
    own = PER_YEAR[frequency_of(known.data.index)]
    found = {}
    for frame in (known.data, *known.other_frequencies.values()):
        is_more_frequent = PER_YEAR[frequency_of(frame.index)] > own
        for name, series in frame.items():
            if is_more_frequent if names is None else name in names:
                found[name] = _on_true_calendar(series, known)
    return found


def _on_true_calendar(series: pd.Series, known: InformationSet) -> pd.Series:
    """A databank labels a fiscal year like a calendar year. To meet its months, it must end where it does."""
    if frequency_of(series.index) != "annual":
        return series
    month = calendar.month_abbr[known.fiscal_year_end].upper()
    return series.set_axis(pd.PeriodIndex.from_ordinals(series.index.asi8, freq=f"Y-{month}"))


def model_forecasts(table: pd.DataFrame | None, target: Target) -> dict[str, dict[pd.Period, Array]]:
    """From `InformationSet.members`, as `timeseries.members.Members` takes them.

    A model's newest forecast is today's. An earlier one belongs to the origin at which the pool knew as much.
    """
    if table is None:
        return {}
    found: dict[str, dict[pd.Period, Array]] = {}
    for member, own in table[table["variable"] == target.name].groupby("member", sort=False):
        forecasts = [rows for _, rows in own.groupby([own["date"] == "", "origin"])]  # the newest last
        by_origin = {}
        for rows in forecasts[:-1]:
            last_known = parse_period(rows["last_known"].iloc[0]).ordinal
            back = target.last.ordinal - last_known
            by_origin[target.last - back] = _changes_after(last_known, rows, target)
        by_origin[target.last] = _changes_after(target.last.ordinal, forecasts[-1], target)
        found[str(member)] = by_origin
    return found


def _changes_after(last: int, rows: pd.DataFrame, target: Target) -> Array:
    """On a year earlier, in the periods after the one with the ordinal `last`."""
    ordinals = [parse_period(period).ordinal for period in rows["period"]]
    levels = pd.Series(rows["value"].to_numpy(), ordinals)
    levels = levels.reindex(range(last + 1 - target.per_year, max(max(ordinals), last) + 1))
    logs = levels if target.nature == "rate" else np.log(levels.where(levels > 0))
    return np.asarray(logs.diff(target.per_year).iloc[target.per_year :], dtype=float)
