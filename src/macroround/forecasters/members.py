"""A model's forecasts as a pool takes them, in one long table.

| column | |
|---|---|
| origin, date | the period before the forecast's start, and the day on which it was made; empty for the newest |
| variable, last_known | its last period with a figure on that day |
| period, value | its level, from two years before the first period that the model fills to the end of the forecast |

In `InformationSet.members` there is a column `member` too, and the variables have the pool's names.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date
from typing import TYPE_CHECKING

import pandas as pd

from macroround.frames import to_table
from macroround.periods import PER_YEAR

if TYPE_CHECKING:
    from macroround.forecast.setup import Forecast
    from macroround.forecasters.interface import InformationSet

MEMBER_FORECASTS = "member_forecasts.parquet"
COLUMNS = {
    "origin": "str",
    "date": "str",
    "variable": "str",
    "last_known": "str",
    "period": "str",
    "value": "float",
}


def forecast_rows(forecast: Forecast, known: InformationSet, day: date | None = None) -> pd.DataFrame:
    """Of each variable that the model forecasts and the data have. Only a past forecast has a `day`."""
    setup = forecast.setup
    last_known = {}
    for name in setup.endogenous:
        if name in known.data and (last := known.data[name].last_valid_index()) is not None:
            last_known[name] = str(last)
    first = setup.span[0] - 2 * PER_YEAR[setup.frequency]
    table = to_table(forecast.values.loc[first : setup.span[-1], list(last_known)])
    table = table.assign(
        origin=str(setup.start - 1), date=str(day or ""), last_known=table["variable"].map(last_known)
    )
    return table[list(COLUMNS)].astype(COLUMNS)


def joined(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    with_rows = [table for table in tables if len(table)] or [pd.DataFrame(columns=list(COLUMNS))]
    return pd.concat(with_rows, ignore_index=True).astype(COLUMNS)


def labelled_rows(rows: pd.DataFrame, member: str, variables: Mapping[str, str]) -> pd.DataFrame:
    """`variables` gives the member's name for each of the pool's."""
    parts = [rows[rows["variable"] == own].assign(variable=name) for name, own in variables.items()]
    return pd.concat(parts, ignore_index=True).assign(member=member)


def made_by(table: pd.DataFrame, origin: pd.Period, day: date) -> pd.DataFrame:
    """The forecasts that had been made by that origin and day. The newest is not among them: it has seen more."""
    return table[(table["origin"] <= str(origin)) & (table["date"] != "") & (table["date"] <= str(day))]
