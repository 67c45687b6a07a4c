"""A pool's members, record and nowcast, as blocks of a report.

Each function takes one of the tables of `timeseries.tables.pool_tables`, cut to one variable, and that variable's
label. It gives no blocks for an empty table. `report` may not import this folder, so a round reaches these through
its kind's `sections()`; the page of `macroround forecast` is in `cli/forecast`, which may.
"""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from macroround.errors import counted
from macroround.periods import PER_YEAR, PERIOD_NAMES, frequency_of, parse_period
from macroround.presentation.blocks import Block, Table
from macroround.timeseries.methods import METHODS
from macroround.timeseries.record import POOL
from macroround.timeseries.tables import DRIFT

GROWTH_UNIT = "% on a year earlier"
CHANGE_UNIT = "points on a year earlier"  # of a rate
HORIZONS = {1: (1, 2, 3), 4: (1, 2, 4, 8), 12: (1, 3, 12, 24)}  # those shown
MOST_COLUMNS = 8
MOST_INDICATORS = 12


def member_blocks(
    members: pd.DataFrame, label: str, is_rate: bool = False, titles: Mapping[str, str] | None = None
) -> list[Block]:
    """Each member's weight and own forecast: by year, or by period if no year is forecast to its end.

    `titles` are those of members that are not the pool's own methods.
    """
    if members.empty:
        return []
    periods = list(members["period"].unique())
    years = [period for period in periods if len(period) == 4]
    weights = members.groupby("member", sort=False)["weight"].first()
    table = members.pivot(index="member", columns="period", values="value")
    table = table.reindex(weights.index, columns=(years or periods)[:MOST_COLUMNS])
    table.insert(0, "Weight, %", 100 * weights)
    table.insert(0, "Member", [_title(name, titles) for name in weights.index])
    note = (
        f"Forecasts are in {CHANGE_UNIT if is_rate else GROWTH_UNIT}. A member with smaller past errors weighs "
        "more; the shorter the record, the nearer the weights are to equal."
    )
    return [Table(f"{label}: members of the pool", table, 1, note=note)]


def record_blocks(
    scores: pd.DataFrame, label: str, per_year: int, titles: Mapping[str, str] | None = None
) -> list[Block]:
    """The errors of the pool and of each member at a few horizons, and their ratios to the two yardsticks'."""
    if scores.empty:
        return []
    shown = scores[scores["horizon"].isin(HORIZONS[per_year])]
    ahead = {step: counted(step, PERIOD_NAMES[per_year]) for step in HORIZONS[per_year]}
    names = list(shown["member"].unique())
    measures = {
        "rmse": "RMSE, points",
        "against_mean": "over the mean's",
        "against_random_walk": "over the random walk's",
    }
    parts = []
    for column, measure in measures.items():
        part = shown.pivot(index="member", columns="horizon", values=column).reindex(names)
        part = part.astype(float).rename(columns=ahead)
        part.insert(0, "Measure", measure)
        part.insert(0, "Member", [_title(name, titles) for name in names])
        parts.append(part)
    table = pd.concat(parts).loc[names].reset_index(drop=True)
    table.loc[table["Measure"] != measures["rmse"], "Member"] = ""
    origins = shown.groupby("horizon")["origins"].max()
    counts = ", ".join(f"{origins[step]} at {ahead[step]}" for step in origins.index)
    note = (
        "Root mean squared errors of the change on a year earlier, by how far ahead it was forecast. A ratio below 1 "
        f"beats the historical mean or the random walk. Past forecasts: {counts}. They are made from today's "
        "figures, cut back, so they take no account of revisions."
    )
    return [Table(f"{label}: track record", table, 2, note=note + _shorter_records(shown, titles))]


def _shorter_records(scores: pd.DataFrame, titles: Mapping[str, str] | None) -> str:
    """A model is tested at fewer origins than the pool's own methods, and they may have been calmer ones."""
    origins = scores.groupby("member", sort=False)["origins"].max()
    fewer = [
        f"{_title(name, titles)} has {count}" for name, count in origins.items() if count < origins.max()
    ]
    if not fewer:
        return ""
    return f" Errors from fewer origins cannot be compared with the rest: {', '.join(fewer)} at most."


def nowcast_blocks(nowcast: pd.DataFrame, label: str, is_rate: bool = False) -> list[Block]:
    """Each indicator's part in the nowcast, the largest first."""
    if nowcast.empty:
        return []
    periods = list(nowcast["period"].unique())
    parts = nowcast.pivot(index="indicator", columns="period", values="value")[periods]
    indicators = parts.drop(DRIFT)
    indicators = indicators.loc[indicators.abs().sum(axis=1).sort_values(ascending=False).index]
    rows = list(indicators.iloc[:MOST_INDICATORS].iterrows())
    if len(others := indicators.iloc[MOST_INDICATORS:]):
        rows.append((counted(len(others), "other indicator"), others.sum()))
    rows += [("Trend and past errors", parts.loc[DRIFT]), ("Nowcast", parts.sum())]
    table = pd.DataFrame([values for _, values in rows]).reset_index(drop=True)
    table.insert(0, "Part", [name for name, _ in rows])
    per_year = PER_YEAR[frequency_of(parse_period(periods[0]))]
    is_yearly = nowcast["span"].iloc[0] == per_year
    since = "a year earlier" if is_yearly else f"the {PERIOD_NAMES[per_year]} before"
    unit = "points" if is_rate else "100 times the change in the log, which is close to per cent"
    note = f"The change on {since}, in {unit}. An indicator's part is zero when it moves as usual."
    return [Table(f"{label}: parts of the nowcast", table, 2, note=note)]


def _title(name: str, titles: Mapping[str, str] | None) -> str:
    if titles and name in titles:
        return titles[name]
    if name in METHODS:
        return METHODS[name].label
    return "Pool" if name == POOL else name
