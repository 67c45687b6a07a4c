"""A file that is open: its sheets' series, and where its history ends."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from macroround.errors import DataError
from macroround.releases.book import open_book
from macroround.releases.entries import Entry, find_entries
from macroround.releases.keys import is_last_actual
from macroround.releases.spec import Conventions
from macroround.releases.timeline import single_period

_NOTE_ROWS = 40  # a note of the last actual period stands within these
NO_TABLE = (
    "holds no table with periods: no column or row has years, quarters, months or dates, such as 2010, "
    "2010Q1, 2010-01 or 31.01.2010, with numbers beside them"
)


@contextmanager
def many_cells() -> Iterator[None]:
    """Pause the garbage collector, which would otherwise walk every cell again and again as more are read."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class Contents:
    def __init__(self, path: Path, conventions: Conventions, seasons: bool = True) -> None:
        self.book = open_book(path, conventions)
        self.conventions, self.seasons = conventions, seasons
        self.entries = cache(self._entries)
        self.last_month = cache(self._last_month)

    def _entries(self, sheet: str | None) -> list[Entry]:
        return find_entries(self.book.grid(sheet), self.conventions, self.seasons)

    def gather(self, sheet: str | None) -> tuple[list[Entry], list[DataError]]:
        """The series of the named sheet, or of every sheet that can be read, and the faults of the others."""
        names = self.book.select(sheet)
        entries, faults = [], []
        for name in names:
            try:
                entries += self.entries(name)
            except DataError as fault:
                faults.append(fault)
        if not any(entry.has_numbers for entry in entries):
            raise faults[0] if faults else DataError(NO_TABLE, self.where(sheet))
        return entries, faults

    def where(self, sheet: str | None) -> str:
        return f"{self.book.file}, sheet '{sheet}'" if sheet else self.book.file

    def _last_month(self, sheet: str | None) -> int | None:
        """The last month of history (see `Tick.last_month`), by the recipe or by a note in the file."""
        conventions = self.conventions
        if conventions.projections_from and (first := single_period(conventions.projections_from)):
            return 12 * first.start.year + first.start.month - 1
        others = self.book.names if conventions.last_actual else self.book.names[:1]
        for name in dict.fromkeys([sheet, *others]):
            for row in self.book.grid(name).rows[:_NOTE_ROWS]:
                cells = [cell for cell in row if cell != ""]
                if (
                    len(cells) == 2
                    and is_last_actual(cells[0], conventions)
                    and (last := single_period(cells[1]))
                ):
                    return last.last_month
        if conventions.last_actual and not any(entry.last_actual for entry in self.entries(sheet)):
            cause = f"last_actual: no cell or column labelled '{conventions.last_actual}' gives a period"
            raise DataError(cause, self.book.file)
        return None
