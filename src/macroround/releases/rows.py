"""Every series of a file as plain rows. It needs no pandas, so `macroround read` starts quickly."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

from macroround.errors import DataError, listing
from macroround.releases.contents import Contents, many_cells
from macroround.releases.entries import Entry
from macroround.releases.naming import JOINT, names
from macroround.releases.reading import Point, Reading, read_entry
from macroround.releases.spec import conventions_from

COLUMNS = ["variable", "period", "value"]
Notify = Callable[[str], object]


@many_cells()
def read_rows(
    path: Path,
    sheet: str | None = None,
    *,
    swapped_dates: bool = False,
    projections: bool = False,
    notify: Notify = lambda _: None,
    **conventions: Any,
) -> list[tuple[str, str, float]]:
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
    return [
        (
            f"{str(where).strip().lower()}{JOINT}{name}" if name in shared else name,
            str(point.tick),
            point.value,
        )
        for where, name, _, points in found
        for point in points
    ]


def _read_sheet(
    contents: Contents, entries: list[Entry], repair: bool, projections: bool, notify: Notify
) -> Iterator[tuple[str, str, list[Point]]]:
    last_month = contents.last_month(entries[0].table.grid.sheet)
    notes: dict[str, None] = {}
    projected: list[Point] = []
    cumulated: list[str] = []
    for entry, name in names(entries).items():
        if not entry.has_numbers and entry.table.across:
            continue  # a heading or a footnote
        for reading in read_entry(entry, last_month, repair=repair).values():
            projected += reading.projections
            for finding in reading.findings:
                if finding.kind == "left_out":
                    notes.setdefault(finding.message)
            if points := in_order(name, entry, reading, projections):
                if any(point.tick.to_date for point in points):
                    cumulated.append(name)
                yield name, reading.code, points
    where = entries[0].table.grid.where
    for note in list(notes)[:3]:
        notify(f"{where}: {note}")
    if len(notes) > 3:
        notify(f"{where}: so were {len(notes) - 3} more like these")
    if cumulated:
        notify(f"{where}: {year_to_date_note(cumulated)}")
    if projected and not projections:
        first = min((point.tick for point in projected), key=lambda tick: tick.start)
        notify(f"{where}: projections from {first} on were left out; --projections prints them")


def year_to_date_note(names: list[str]) -> str:
    return f"year to date, not single periods: {listing(names, 4)}. A recipe's step decumulate converts them"


def in_order(name: str, entry: Entry, reading: Reading, projections: bool) -> list[Point]:
    """The points in the order of time, unless their dates cannot be trusted."""
    where = entry.table.grid.where
    for finding in reading.findings:
        if finding.kind == "swapped_dates":
            raise DataError(finding.message, f"{where}, {finding.cells[0]}")
    wanted = reading.points + reading.projections if projections else reading.points
    points = sorted(wanted, key=lambda point: point.tick.start)
    for before, point in pairwise(points):
        if before.tick.start == point.tick.start:
            cause = f"'{name}' has more than one value for {point.tick}; the other is in {before.cell}"
            raise DataError(cause, f"{where}, {point.cell}")
    return points
