"""The files given to `macroround forecast`, as series with the names that `macroround read` prints."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macroround.cli.arguments import print_notes
from macroround.errors import DataError, listing
from macroround.files import is_simulated
from macroround.periods import PER_YEAR, describe_periods, frequency_of, parse_period
from macroround.releases.rows import read_rows
from macroround.releases.series.naming import written
from macroround.timeseries.columns import at_own_frequency, natures_of
from macroround.timeseries.targets import Target, make_target

UNNAMED = "value"  # what `read` calls the one series of a file with the headings period, value
WEAK_STATUSES = ("interpolated", "proxy", "assumed")  # of a databank's figures
SAME = 1e-9  # the relative difference up to which two files agree on a figure


@dataclass(frozen=True, eq=False)
class FileSeries:
    name: str
    file: str
    values: pd.Series  # on a `PeriodIndex`, in the order of time


@dataclass(frozen=True, eq=False)
class Inputs:
    series: list[FileSeries]
    targets: list[Target]
    notes: list[str]
    simulated: bool

    @property
    def tables(self) -> list[pd.DataFrame]:
        return [each.values.to_frame(each.name) for each in self.series]


def read_inputs(files: Sequence[Path], kinds: Mapping[str, str], **options: Any) -> Inputs:
    """`kinds` are the targets', and the options are those of `read_rows`.

    The notes are printed even if a fault is raised, since they may explain it.
    """
    notes: list[str] = []
    try:
        namesakes = defaultdict(list)
        for file in {file.resolve(): file for file in files}.values():
            for each in _series_in(file, kinds, notes, options):
                namesakes[each.name, frequency_of(each.values.index)].append(each)
        series = []
        for (name, _), alike in namesakes.items():
            series += _settled(alike, name in kinds, notes)
        targets = list(_targets(series, kinds, files))
        simulated = [file for file in files if is_simulated(file)]
        notes += [f"{file} is simulated, and so are these results" for file in simulated]
    finally:
        print_notes(notes)
    return Inputs(series, targets, notes, bool(simulated))


def _series_in(
    file: Path, targets: Collection[str], notes: list[str], options: Mapping[str, Any]
) -> Iterator[FileSeries]:
    rows = read_rows(file, notify=notes.append, **options)
    assumptions = _assumptions(file, targets, notes)
    rows = [row for row in rows if row[:2] not in assumptions]
    labels = {label for _, label, _ in rows}
    periods = {label: parse_period(label, where=file) for label in labels if len(label) <= len("2010-01")}
    figures: dict[tuple[str, str], dict[pd.Period, float]] = defaultdict(dict)
    daily = {}
    for name, label, value in rows:
        if label in periods:
            figures[name, periods[label].freqstr][periods[label]] = value
        else:
            daily[name] = True
    if daily:
        notes.append(f"{file}: daily or irregular series are left out: {listing(daily)}; give monthly means")
    for (name, _), by_period in figures.items():
        if name == UNNAMED and name not in targets:
            name = written([file.stem])
            notes.append(f"{file}: its series has no name, so it is called '{name}'")
        values = pd.Series(list(by_period.values()), pd.PeriodIndex(list(by_period)), dtype=float)
        yield FileSeries(name, str(file), at_own_frequency(name, values.sort_index(), notes))


def _assumptions(file: Path, targets: Collection[str], notes: list[str]) -> set[tuple[str, str]]:
    """The name and period of each figure that a databank only assumes for an indicator: it is no news.

    A target keeps all its figures, with a note on those that were not observed.
    """
    try:
        table = pd.read_parquet(file, columns=["variable", "period", "status"]).astype(str)
    except (OSError, ValueError):  # it is no databank
        return set()
    is_target = table["variable"].isin(list(targets))
    weak = table[is_target & table["status"].isin(WEAK_STATUSES)]
    for (name, status), rows in weak.groupby(["variable", "status"]):
        periods = listing(rows["period"].sort_values(ascending=False), 4)
        notes.append(f"{file}: '{name}' has the status {status} in {periods}, but is taken as published")
    assumed = table[~is_target & (table["status"] == "assumed")]
    if len(assumed):
        notes.append(f"{file}: the assumed figures of {listing(assumed['variable'].unique())} are left out")
    return set(zip(assumed["variable"], assumed["period"], strict=True))


def _settled(alike: list[FileSeries], is_target: bool, notes: list[str]) -> list[FileSeries]:
    """Series of one name and frequency: one series if they prove to be that, and otherwise each under its file."""
    if len(alike) == 1:
        return alike
    name = alike[0].name
    try:
        whole = reduce(_joined, sorted(alike, key=lambda each: each.values.index[0]))
    except DataError as error:
        if is_target:
            raise
        notes.append(f"{error.where} each have a series '{name}', and these are kept apart as indicators")
        return [replace(each, name=written([each.file, name])) for each in alike]
    notes.append(f"'{name}' is joined from {whole.file}, which agree where they overlap")
    return [whole]


def _joined(earlier: FileSeries, later: FileSeries) -> FileSeries:
    """Only an overlap shows that two parts have the same unit and base year."""
    files = f"{earlier.file} and {later.file}"
    first, second = earlier.values.align(later.values, join="inner")
    advice = "put the whole series in one file, or rename one"
    if first.empty:
        raise DataError(
            f"both have '{later.name}', with no period in common to show one base; {advice}", files
        )
    differing = first.index[~np.isclose(first, second, rtol=SAME, atol=0)]
    if len(differing):
        runs = listing(describe_periods(differing).split(", "), 4)
        raise DataError(f"they have different figures for '{later.name}' in {runs}; {advice}", files)
    return FileSeries(later.name, files, earlier.values.combine_first(later.values))


def _targets(series: list[FileSeries], kinds: Mapping[str, str], files: Sequence[Path]) -> Iterator[Target]:
    """As `forecast_series` will take them, checked here so that a fault names its file."""
    least_frequent_first = sorted(series, key=lambda each: PER_YEAR[frequency_of(each.values.index)])
    by_name = {each.name: each for each in least_frequent_first}
    where = listing(files)
    try:
        for name, nature in natures_of(kinds, list(by_name)).items():
            where = by_name[name].file
            yield make_target(name, nature, by_name[name].values)
    except DataError as error:
        raise DataError(error.cause, where) from None
