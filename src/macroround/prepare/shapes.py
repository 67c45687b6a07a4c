"""Several series of one calendar, as a wide frame or as a long table."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macroround.frames import to_table
from macroround.prepare.period_calendar import Integers, PeriodCalendar
from macroround.prepare.status_series import STATUSES, StatusSeries


def as_columns(series: Mapping[str, StatusSeries], calendar: PeriodCalendar) -> pd.DataFrame:
    """A float column for each series, on a `PeriodIndex` that spans them all."""
    first = min((each.start for each in series.values()), default=0)
    last = max((each.end for each in series.values()), default=-1)
    values = np.array([each.over(first, last).values for each in series.values()])
    index = calendar.index(np.arange(first, last + 1))
    return pd.DataFrame(values.reshape(len(series), len(index)).T, index, list(series))


def as_rows(series: Mapping[str, StatusSeries], calendar: PeriodCalendar) -> pd.DataFrame:
    """`variable, period, value, status`, without missing values."""
    codes: list[Integers] = [np.empty(0, np.int64)]
    for each in series.values():
        codes.append(each.status[np.isfinite(each.values)])
    statuses = np.array(STATUSES)[np.concatenate(codes)]
    return to_table(as_columns(series, calendar)).assign(status=pd.array(statuses, "str"))
