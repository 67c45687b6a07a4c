"""Periods as users write them in configuration: `2010`, `2010Q1`, `2010-01`."""

from __future__ import annotations

import re
from typing import Literal

import pandas as pd

from macroround.errors import ConfigError, Where

Frequency = Literal["annual", "quarterly", "monthly"]

PER_YEAR: dict[Frequency, int] = {"annual": 1, "quarterly": 4, "monthly": 12}
PANDAS_CODE: dict[Frequency, str] = {"annual": "Y", "quarterly": "Q", "monthly": "M"}
_EXAMPLE: dict[Frequency, str] = {"annual": "2010", "quarterly": "2010Q1", "monthly": "2010-01"}
_FROM_CODE = {code: frequency for frequency, code in PANDAS_CODE.items()}
_PERIOD = re.compile(r"([1-9]\d{3})(?:[-:]?q([1-4])|[-m](0?[1-9]|1[0-2]))?", re.IGNORECASE | re.ASCII)


def frequency_of(periods: pd.Period | pd.PeriodIndex) -> Frequency:
    """The frequency of a period or of an index of periods."""
    return _FROM_CODE[periods.freqstr[0]]


def parse_period(text: object, frequency: Frequency | None = None, where: Where = None) -> pd.Period:
    """Read one period. With `frequency`, a period of another frequency is an error."""
    match = _PERIOD.fullmatch(str(text).strip())
    if not match:
        example = _EXAMPLE[frequency] if frequency else "2010, 2010Q1 or 2010-01"
        raise ConfigError(f"'{text}' is not a period; write it like {example}", where)
    year, quarter, month = match.groups()
    if quarter:
        period = pd.Period(year=int(year), quarter=int(quarter), freq="Q")
    else:
        period = pd.Period(year=int(year), month=int(month or 12), freq="M" if month else "Y")
    if frequency and frequency_of(period) != frequency:
        raise ConfigError(
            f"'{text}' is {frequency_of(period)}, but a {frequency} period such as "
            f"{_EXAMPLE[frequency]} is needed here".replace("a annual", "an annual"),
            where,
        )
    return period


def parse_span(text: object, frequency: Frequency, where: Where = None) -> tuple[pd.Period, pd.Period]:
    """The first and last period that `text` covers: `2010` is 2010Q1 to 2010Q4 in a quarterly model."""
    period = parse_period(text, where=where)
    if PER_YEAR[frequency_of(period)] > PER_YEAR[frequency]:
        parse_period(text, frequency, where)
    code = PANDAS_CODE[frequency]
    return period.asfreq(code, "start"), period.asfreq(code, "end")


def season(periods: pd.PeriodIndex) -> pd.Index:
    """Each period's place in its year, from 1."""
    return pd.Index(periods.asi8 % PER_YEAR[frequency_of(periods)] + 1)


def describe_periods(periods: pd.PeriodIndex) -> str:
    """Sorted periods as runs: `2001Q1 to 2008Q4, 2010Q2`."""
    runs: list[list[pd.Period]] = []
    for period in periods:
        if runs and period == runs[-1][1] + 1:
            runs[-1][1] = period
        else:
            runs.append([period, period])
    return ", ".join(str(a) if a == b else f"{a} to {b}" for a, b in runs)
