"""A caller's tables as named series, checked."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

import numpy as np
import pandas as pd

from macroround.errors import ConfigError, DataError, listing, suggest
from macroround.periods import PANDAS_CODE, PER_YEAR, describe_periods, frequency_of
from macroround.timeseries.targets import NATURES, Nature

_CODES = ("Y", "Q", "M")
FEWEST_TO_TELL = 6  # figures, from which a column's own frequency is told


def named_series(tables: Sequence[pd.DataFrame], notes: list[str]) -> dict[str, pd.Series]:
    """Every column, by its name in lower case. Of two with one name, the more frequent is kept."""
    if not isinstance(tables, Iterable) or isinstance(tables, str | Mapping):
        raise DataError(f"the tables must be a list of DataFrames, not {type(tables).__name__}")
    found: dict[str, pd.Series] = {}
    for number, table in enumerate(tables, 1):
        if not _has_periods(table, f"table {number}", notes):
            continue
        for label, column in table.sort_index().items():
            name = str(label).strip().lower()
            column = at_own_frequency(name, column, notes)
            if name in found:
                column = _more_frequent(name, found[name], column, notes)
            found[name] = column
    return found


def at_own_frequency(name: str, column: pd.Series, notes: list[str]) -> pd.Series:
    """A column of a monthly table with a figure only every third month is quarterly, and likewise for years."""
    known = column.dropna()
    if len(known) < FEWEST_TO_TELL or len(known) == len(column):
        return column
    frequency = frequency_of(column.index)
    apart = np.diff(known.index.asi8)
    for lower in ("annual", "quarterly"):
        ratio = PER_YEAR[frequency] // PER_YEAR[lower]
        if ratio > 1 and apart.min() == ratio and not np.any(apart % ratio):
            notes.append(f"'{name}' stands in a {frequency} table, but is taken to be {lower}")
            _, dash, year_end = column.index.freqstr.partition("-")
            return known.set_axis(known.index.asfreq(PANDAS_CODE[lower] + dash + year_end))
    return column


def numbers(name: str, column: pd.Series) -> pd.Series:
    """The column as floats. Raises `DataError` at the first cell that holds something else."""
    if column.dtype.kind in "mM":
        raise DataError(f"'{name}' holds dates, not numbers")
    if column.dtype.kind == "c":
        raise DataError(f"'{name}' holds complex numbers")
    values = pd.to_numeric(column, errors="coerce")
    wrong = column[values.isna() & column.notna()]
    if len(wrong):
        raise DataError(f"'{name}' has '{wrong.iloc[0]}' in {wrong.index[0]}, which is not a number")
    return pd.Series(values.to_numpy(float, na_value=np.nan), column.index)


def natures_of(targets: Mapping[str, str], available: Sequence[str]) -> dict[str, Nature]:
    if not isinstance(targets, Mapping) or not targets:
        raise ConfigError("name at least one target with its kind, as in {'gdp': 'volume'}")
    found = {}
    for label, word in targets.items():
        name = str(label).strip().lower()
        nature = str(word).strip().lower()
        if nature not in NATURES:
            raise ConfigError(f"the target '{name}' must be a volume, a price or a rate, not '{word}'")
        if name not in available:
            hint = suggest(name, available) or f"; they have {listing(available) or 'none'}"
            raise DataError(f"the data have no series '{name}'{hint}")
        if name in found:
            raise ConfigError(f"the target '{name}' is named twice")
        found[name] = cast(Nature, nature)
    return found


def _has_periods(table: pd.DataFrame, where: str, notes: list[str]) -> bool:
    if not isinstance(table, pd.DataFrame):
        raise DataError(f"is a {type(table).__name__}, but a DataFrame is needed", where)
    index = table.index
    if not isinstance(index, pd.PeriodIndex):
        raise DataError("needs a PeriodIndex; for dates, table.to_period('Q') gives one of quarters", where)
    if index.freqstr.split("-")[0] not in _CODES:
        notes.append(f"{where} is left out: it is not annual, quarterly or monthly")
        return False
    if index.hasnans:
        raise DataError("has a row without a period", where)
    if index.has_duplicates:
        repeated = index[index.duplicated()].unique().sort_values()
        raise DataError(f"has more than one row for {describe_periods(repeated)}", where)
    return True


def _more_frequent(name: str, first: pd.Series, second: pd.Series, notes: list[str]) -> pd.Series:
    if not first.count() or not second.count():
        return first if first.count() else second
    lower, higher = sorted([first, second], key=lambda series: PER_YEAR[frequency_of(series.index)])
    if frequency_of(lower.index) == frequency_of(higher.index):
        raise DataError(f"two {frequency_of(lower.index)} series are called '{name}'; rename one")
    notes.append(
        f"the {frequency_of(lower.index)} '{name}' is left out, for the {frequency_of(higher.index)} one"
    )
    return higher
