"""Periods as users write them in configuration: `2010`, `2010Q1`, `2010-01`."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

import pandas as pd

from macroround.errors import ConfigError, Where

Frequency = Literal["annual", "quarterly", "monthly"]

PER_YEAR: dict[Frequency, int] = {"annual": 1, "quarterly": 4, "monthly": 12}
PERIOD_NAMES = {1: "year", 4: "quarter", 12: "month"}  # by periods in a year
PANDAS_CODE: dict[Frequency, str] = {"annual": "Y", "quarterly": "Q", "monthly": "M"}
_EXAMPLE: dict[Frequency, str] = {"annual": "2010", "quarterly": "2010Q1", "monthly": "2010-01"}
_FROM_CODE = {code: frequency for frequency, code in PANDAS_CODE.items()}
_PERIOD = re.compile(r"([1-9]\d{3})(?:[-:]?q([1-4])|[-m](0?[1-9]|1[0-2]))?", re.IGNORECASE | re.ASCII)


class Span(NamedTuple):
    """A run of periods, with both ends included."""

    first: pd.Period
    last: pd.Period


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
    elif month:
        period = pd.Period(year=int(year), month=int(month), freq="M")
    else:
        period = pd.Period(year=int(year), month=12, freq="Y")
    if frequency and frequency_of(period) != frequency:
        article = "an" if frequency == "annual" else "a"
        needed = f"{article} {frequency} period such as {_EXAMPLE[frequency]}"
        raise ConfigError(f"'{text}' is {frequency_of(period)}, but {needed} is needed here", where)
    return period


def parse_span(text: object, frequency: Frequency, where: Where = None) -> Span:
    """The first and last period that `text` covers: `2010` is 2010Q1 to 2010Q4 in a quarterly model."""
    period = parse_period(text, where=where)
    if PER_YEAR[frequency_of(period)] > PER_YEAR[frequency]:
        parse_period(text, frequency, where)  # raises, saying which frequency is needed
    code = PANDAS_CODE[frequency]
    return Span(period.asfreq(code, "start"), period.asfreq(code, "end"))


def season(periods: pd.PeriodIndex) -> pd.Index:
    """Each period's place in its year, from 1."""
    return pd.Index(periods.asi8 % PER_YEAR[frequency_of(periods)] + 1)


def describe_periods(periods: pd.PeriodIndex) -> str:
    """Sorted periods as runs: `2001Q1 to 2008Q4, 2010Q2`."""
    runs: list[Span] = []
    for period in periods:
        if runs and period == runs[-1].last + 1:
            runs[-1] = Span(runs[-1].first, period)
        else:
            runs.append(Span(period, period))
    return ", ".join(str(first) if first == last else f"{first} to {last}" for first, last in runs)
