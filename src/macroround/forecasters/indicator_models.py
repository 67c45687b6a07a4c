"""What the kinds that forecast targets from indicators have in common: two keys, and the series that these name."""

from __future__ import annotations

import calendar
from typing import Literal

import pandas as pd
from pydantic import Field

from macroround.errors import DataError
from macroround.forecasters.interface import InformationSet
from macroround.periods import PER_YEAR, frequency_of
from macroround.spec import Name, Spec


class SeriesKeys(Spec):
    """The series that a model forecasts, and those that it looks at."""

    targets: dict[Name, Literal["volume", "price", "rate"]] = Field(
        {},
        description="For a pool or a nowcast: the series to forecast, each a `volume`, a `price` or a `rate`.",
    )
    indicators: tuple[Name, ...] | None = Field(
        None,
        description="For a pool or a nowcast: the series that may tell of the targets. By default, all that are "
        "more frequent than the databank.",
    )


def series_for(known: InformationSet, keys: SeriesKeys) -> dict[str, pd.Series]:
    """The targets and the indicators, each at its own frequency. An indicator without figures is not among them."""
    for name in keys.targets:
        if name not in known.data:
            raise DataError(f"the databank has no figure of the target '{name}' at its own frequency")
    found = {}
    for frame in (*known.other_frequencies.values(), known.data):
        frequency = frequency_of(frame.index)
        wanted = keys.indicators
        if wanted is None:
            is_more_frequent = PER_YEAR[frequency] > PER_YEAR[frequency_of(known.data.index)]
            wanted = tuple(frame.columns) if is_more_frequent else ()
        if frequency == "annual":  # a fiscal year must end in its own month to meet the right indicators
            code = f"Y-{calendar.month_abbr[known.fiscal_year_end].upper()}"
            frame = frame.set_axis(pd.PeriodIndex.from_ordinals(frame.index.asi8, freq=code))
        for name in frame.columns.intersection([*wanted, *keys.targets]):
            found[name] = frame[name]
    return found


def lacking(indicator: str) -> str:
    """The note on an indicator that `series_for` did not find."""
    return f"'{indicator}' is left out as an indicator: the databank has no figure of it"
