"""Other people's forecasts of whole years."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import pandas as pd


class Figure(NamedTuple):
    forecaster: str
    headline: str
    made: str  # a month or a day, as in 2026-10 or 2026-10-13
    earliest: str  # the first and the last day on which it may have been made
    latest: str
    year: str
    low: float  # a single figure is both `low` and `high`
    high: float
    note: str  # how its measure differs from the headline's


@dataclass(frozen=True, eq=False)
class OutsideForecasts:
    figures: pd.DataFrame  # with the fields of `Figure`, in the order of the files
    credit: str = ""

    @classmethod
    def of(cls, figures: Iterable[Figure], credit: str = "") -> OutsideForecasts:
        types = dict.fromkeys(Figure._fields, "str") | {"low": "float", "high": "float"}
        return cls(pd.DataFrame(list(figures), columns=Figure._fields).astype(types), credit)

    def out_by(self, day: date) -> OutsideForecasts:
        """Those that had surely been made by then. One that gives only its month counts from that month's end."""
        return replace(self, figures=self.figures[self.figures["latest"] <= str(day)])

    def newest(self, headline: str) -> pd.DataFrame:
        """Each forecaster's last forecast of a headline."""
        rows = self.figures[self.figures["headline"] == headline]
        last_made = rows.groupby("forecaster")["made"].transform("max")
        return rows[rows["made"] == last_made]


def ended_before(figures: pd.DataFrame, year_ends: int) -> pd.Series:
    """Whether each figure's year, which ends in the month `year_ends`, was over when the figure was made."""
    return figures["year"].astype(int) < year_under_way(figures, year_ends)


def year_under_way(figures: pd.DataFrame, year_ends: int) -> pd.Series:
    """When each figure was made. A fiscal year takes the year in which it ends."""
    made = pd.to_datetime(figures["earliest"])
    return made.dt.year + (made.dt.month > year_ends)
