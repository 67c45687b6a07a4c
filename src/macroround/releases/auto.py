"""Reading a file without a recipe."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import pandas as pd

from macroround.errors import DataError, listing
from macroround.frames import as_frame
from macroround.periods import Frequency
from macroround.releases.contents import Contents
from macroround.releases.entries import Entry
from macroround.releases.naming import JOINT, name_parts, names, written
from macroround.releases.plain import read_table
from macroround.releases.reading import CODES, Point, Reading, read_entry
from macroround.releases.source import period_index
from macroround.releases.spec import conventions_from

__all__ = ["read_data", "read_series", "read_table"]

Notify = Callable[[str], object]


def read_series(
    path: Path,
    sheet: str | None = None,
    *,
    swapped_dates: bool = False,
    projections: bool = False,
    notify: Notify = lambda _: None,
    **conventions: Any,
) -> pd.DataFrame:
    """Every series in a file, as `variable, period, value`, each in the order of time.

    `conventions` are the keys of `Conventions`. `notify` is told of whatever is left out. Without `sheet`,
    that includes a sheet that cannot be read while others can.
    """
    contents = Contents(Path(path), conventions_from(conventions))
    entries, faults = contents.gather(sheet)
    sheets = defaultdict(list)
    for entry in entries:
        sheets[entry.table.grid.sheet].append(entry)
    found: list[tuple[str | None, str, str, list[Point]]] = []
    for name, group in sheets.items():
        try:
            found += [
                (name, *one) for one in _read_sheet(contents, group, swapped_dates, projections, notify)
            ]
        except DataError as fault:
            faults.append(fault)
    if not found:
        raise faults[0] if faults else DataError("holds no values but projections", contents.where(sheet))
    for cause in map(str, faults):
        notify(f"a sheet was left out: {cause}")
    places = Counter((name, code) for _, name, code in {one[:3] for one in found})
    shared = {name for (name, _), count in places.items() if count > 1}
    rows = [
        (
            f"{str(where).strip().lower()}{JOINT}{name}" if name in shared else name,
            str(point.tick),
            point.value,
        )
        for where, name, _, points in found
        for point in points
    ]
    return pd.DataFrame(rows, columns=["variable", "period", "value"]).astype({"value": float})


def _read_sheet(
    contents: Contents, entries: list[Entry], repair: bool, projections: bool, notify: Notify
) -> Iterator[tuple[str, str, list[Point]]]:
    last_month = contents.last_month(entries[0].table.grid.sheet)
    notes: dict[str, None] = {}
    projected: list[Point] = []
    for entry, name in names(entries).items():
        if not entry.has_numbers and entry.table.across:
            continue  # a heading or a footnote
        for reading in read_entry(entry, last_month, repair=repair).values():
            projected += reading.projections
            for finding in reading.findings:
                if finding.kind == "left_out":
                    notes.setdefault(finding.message)
            if points := _checked(name, entry, reading, projections):
                yield name, reading.code, points
    where = entries[0].table.grid.where
    for note in list(notes)[:3]:
        notify(f"{where}: {note}")
    if len(notes) > 3:
        notify(f"{where}: so were {len(notes) - 3} more like these")
    if projected and not projections:
        first = min((point.tick for point in projected), key=lambda tick: tick.start)
        notify(f"{where}: projections from {first} on were left out; --projections prints them")


def _checked(name: str, entry: Entry, reading: Reading, projections: bool) -> list[Point]:
    """The points in the order of time, unless their dates cannot be trusted."""
    where = entry.table.grid.where
    for finding in reading.findings:
        if finding.kind == "swapped_dates":
            raise DataError(finding.message, f"{where}, {finding.cells[0]}")
    points = sorted(reading.points + reading.projections * projections, key=lambda point: point.tick.start)
    for before, point in pairwise(points):
        if before.tick.start == point.tick.start:
            cause = f"'{name}' has more than one value for {point.tick}; the other is in {before.cell}"
            raise DataError(cause, f"{where}, {point.cell}")
    return points


def read_data(
    path: Path,
    frequency: Frequency,
    sheet: str | None = None,
    *,
    projections: bool = False,
    **conventions: Any,
) -> pd.DataFrame:
    """A model's data as a frame. Series of other frequencies are left out; nothing else is passed over."""
    code = CODES[frequency]
    contents = Contents(Path(path), conventions_from(conventions), seasons=frequency != "annual")
    entries, faults = contents.gather(sheet)
    if faults:
        raise faults[0]
    columns: dict[str, pd.Series] = {}
    origins: dict[str, Entry] = {}
    others = set()
    for entry, parts in name_parts(entries).items():
        name = written(parts)
        if not entry.has_numbers and entry.table.across:
            continue
        lone = sum(len(run.ticks) for run in entry.runs) == 1  # one date shows no calendar
        readings = read_entry(entry, contents.last_month(entry.table.grid.sheet), code if lone else None)
        others |= set(readings)
        if code not in readings:
            continue
        if first := origins.get(name):
            cause = f"'{name}' is the name of two series; the other is {first.table.grid.where}, {first.line}"
            raise DataError(cause, f"{entry.table.grid.where}, {entry.line}")
        for finding in (f for f in readings[code].findings if f.kind == "left_out"):
            raise DataError(
                finding.message.replace("was left out", "cannot be placed"), entry.table.grid.where
            )
        points = _checked(name, entry, readings[code], projections)
        index = period_index([point.tick for point in points], code)
        columns[name], origins[name] = pd.Series([point.value for point in points], index, dtype=float), entry
    if not columns:
        has = listing(word.replace("daily", "daily or irregular") for word in CODES if CODES[word] in others)
        raise DataError(f"holds {has} data, but {frequency} data are needed", path)
    return as_frame(pd.DataFrame(columns), frequency, path)
