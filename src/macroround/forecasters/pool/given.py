"""The forecasts that a pool is given by other models, in the form that `timeseries` takes."""

from __future__ import annotations

import numpy as np
import pandas as pd

from macroround.language.evaluate import Array
from macroround.periods import parse_period
from macroround.timeseries.targets import Target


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
