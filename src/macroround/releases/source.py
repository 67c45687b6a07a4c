"""Reading the series that a recipe takes from one file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from macroround.errors import DataError, listing
from macroround.releases.contents import Contents, many_cells
from macroround.releases.entries import Entry
from macroround.releases.lookup import Catalogue
from macroround.releases.observations import Finding, Observations
from macroround.releases.reading import CODES, Point, Reading, read_entry
from macroround.releases.spec import Selection, SourceSpec
from macroround.releases.store import release_date
from macroround.releases.timeline import Tick

_FREQUENCIES = {code: frequency for frequency, code in CODES.items()}


@many_cells()
def read_source(path: Path, spec: SourceSpec, selections: Mapping[str, Selection]) -> dict[str, Observations]:
    """The selected series, by name. The file is opened once, and only the cells needed are read.

    In a dated folder, a period that starts after the release date is a projection.
    """
    contents = Contents(path, spec)

    @cache
    def catalogue(sheet: str | None) -> tuple[Catalogue, list[DataError]]:
        entries, faults = contents.gather(sheet)
        return Catalogue(entries, contents.where(sheet)), faults

    found = {}
    for name, selection in selections.items():
        labels = selection.find or (name,)
        known, faults = catalogue(selection.sheet or spec.sheet)
        if faults and not known.matches(labels):
            raise DataError(f"{faults[0].cause}; series '{name}' is on no other sheet", faults[0].where)
        entries = known.pick(name, labels, selection.after)
        if selection.frequency and len(entries) > 1:
            code = CODES[selection.frequency]
            entries = [entry for entry in entries if code in _read(contents, entry, selection)] or entries
        entry = known.only(name, labels, entries)
        reading = _at_frequency(name, entry, _read(contents, entry, selection), selection)
        found[name] = _observations(name, path, entry, reading)
    return found


def _read(contents: Contents, entry: Entry, selection: Selection) -> dict[str, Reading]:
    last_month = contents.last_month(entry.table.grid.sheet)
    return read_entry(entry, last_month, CODES.get(selection.frequency or ""), selection.swapped_dates)


def _at_frequency(name: str, entry: Entry, readings: dict[str, Reading], selection: Selection) -> Reading:
    """The frequency asked for, or else the finest: annual totals among quarters are left aside."""
    code = CODES[selection.frequency] if selection.frequency else next(iter(readings), "")
    if code in readings:
        return readings[code]
    has = " and ".join(_FREQUENCIES[code] for code in readings)
    cause = f"has {has} values, but no {selection.frequency} ones" if has else "has no values"
    raise DataError(f"series '{name}': '{_label(entry)}' {cause}", f"{entry.table.grid.where}, {entry.line}")


def _observations(name: str, path: Path, entry: Entry, reading: Reading) -> Observations:
    if released := release_date(path):
        _hold_back(reading, released)
    points = reading.points
    if not points:
        cause = f"series '{name}': '{_label(entry)}' has only projections, from {reading.projections[0].tick}"
        raise DataError(cause, f"{entry.table.grid.where}, {entry.line}")
    return Observations(
        values=_series(points, reading.code).rename(name),
        file=path,
        sheet=entry.table.grid.sheet,
        label=_label(entry),
        cells=tuple(point.cell for point in points),
        provisional=tuple(str(point.tick) for point in points if point.tick.mark == "provisional"),
        year_to_date=any(point.tick.to_date for point in points),
        projections=_series(reading.projections, reading.code).rename(name) if reading.projections else None,
        findings=tuple(reading.findings),
    )


def _hold_back(reading: Reading, released: date) -> None:
    if future := [point for point in reading.points if point.tick.start > released]:
        reading.points = [point for point in reading.points if point.tick.start <= released]
        reading.projections = future + reading.projections
        periods = listing((point.tick for point in future), 4)
        message = f"{periods} had not begun at the release date {released}: left out as projections"
        reading.findings.append(Finding("left_out", message, cells=tuple(point.cell for point in future)))


def _label(entry: Entry) -> str:
    return " / ".join(dict.fromkeys(text for text in entry.levels.values() if text))


def period_index(ticks: Sequence[Tick], code: str) -> pd.PeriodIndex:
    if code == "D":
        ordinals = [tick.start.toordinal() - date(1970, 1, 1).toordinal() for tick in ticks]
    else:
        months = {"Y": 12, "Q": 3, "M": 1}[code]
        ordinals = [(12 * (tick.start.year - 1970) + tick.start.month - 1) // months for tick in ticks]
    return pd.PeriodIndex.from_ordinals(np.array(ordinals, np.int64), freq=code, name="period")


def _series(points: list[Point], code: str) -> pd.Series:
    index = period_index([point.tick for point in points], code)
    return pd.Series([point.value for point in points], index, dtype=float)
