"""Cutting a sheet into tables, each with the period of every row (or column)."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import pairwise

from macroround.errors import DataError
from macroround.releases import words
from macroround.releases.axis import Axis, choose, companions, probe
from macroround.releases.dates import from_serial
from macroround.releases.grid import Cell, Grid, as_text
from macroround.releases.numerals import NumberReader, is_number, is_text
from macroround.releases.spec import Conventions
from macroround.releases.stamps import Stamp, dated, stamp
from macroround.releases.timeline import Tick, timeline

_GAP = 8  # empty columns
_FINEST_FIRST = {"month": 0, "number": 1, "to_date": 2, "quarter": 3, "year": 4}


@dataclass(eq=False)
class Table:
    """A block of a sheet. Its lines are columns, or rows if time runs across."""

    grid: Grid
    across: bool
    axis: Axis
    time_lines: dict[int, str]  # besides the axis, with their units
    span: range  # the lines that belong to it
    top: int  # its first row, titles included
    conventions: Conventions
    start: int = 0  # the first position with a period
    stop: int = 0
    ticks: dict[int, Tick] = field(default_factory=dict)
    inner: dict[int, str] = field(default_factory=dict)  # labels among the periods: one date, several rows
    sections: dict[int, str] = field(default_factory=dict)  # headings among the periods
    strays: dict[int, str] = field(default_factory=dict)  # positions with numbers but no period

    def __post_init__(self) -> None:
        self.lines: Sequence[Sequence[Cell]] = self.grid.rows if self.across else self.grid.columns
        self.others = [i for i in self.span if i != self.axis.line and i not in self.time_lines]
        self.value_lines: Sequence[int] = self.others
        self.numbers = NumberReader(
            self._cells,
            self.conventions.decimal,
            frozenset(map(words.fold, self.conventions.missing)),
            self.grid.separator == ",",
        )

    def _cells(self, line: int | None) -> Iterator[Cell]:
        return (self.lines[i][p] for i in (self.value_lines if line is None else [line]) for p in self.ticks)

    def address(self, line: int, position: int) -> str:
        return self.grid.cell(line, position) if self.across else self.grid.cell(position, line)

    def place(self, position: int, line: int | None = None) -> str:
        return f"{self.grid.where}, {self.address(self.axis.line if line is None else line, position)}"

    def has_numbers(self, position: int) -> bool:
        return any(is_number(self.lines[i][position]) for i in self.others)

    def texts(self, position: int) -> dict[int, Cell]:
        return {i: cell for i in self.others if is_text(cell := self.lines[i][position])}


def find_tables(grid: Grid, conventions: Conventions) -> list[Table]:
    """The tables of a sheet, whether they stand below or beside one another."""
    tables: list[Table] = []
    top = 0
    while top < len(grid.rows):
        across, axes = choose(grid, top)
        if not axes or (across and _is_remote(grid, axes[0])):
            break
        block = _across(grid, axes[0], top, conventions) if across else _down(grid, axes, top, conventions)
        for table in block:
            _Walk(table).run()
        tables += [table for table in block if table.ticks]
        top = max(top + 1, *(table.span.stop if across else table.stop for table in block))
    return tables


def _is_remote(grid: Grid, axis: Axis) -> bool:
    """Whether a wide gap parts these periods from the table at their left."""
    blank = [not any(column) for column in grid.columns[: axis.first]]
    return not all(blank) and len(blank) > _GAP and all(blank[-_GAP:])


def _down(grid: Grid, axes: list[Axis], top: int, conventions: Conventions) -> list[Table]:
    main = axes[0]
    beside = sorted([main, *(a for a in axes[1:] if _starts_table(grid, a, main))], key=lambda a: a.line)
    edges = [0, *(axis.line for axis in beside[1:]), len(grid.columns)]
    tables = []
    for axis, (left, right) in zip(beside, pairwise(edges), strict=True):
        near = range(max(left, axis.line - 3), min(right, axis.line + 5))
        time_lines = companions(grid.columns, axis, near, top)
        table = Table(grid, False, axis, time_lines, range(left, _edge(grid, axis, right)), top, conventions)
        table.start, table.stop = _first_period(table), len(grid.rows)
        tables.append(table)
    return [table for table in tables if table.start < table.stop] or tables[:1]


def _edge(grid: Grid, axis: Axis, right: int) -> int:
    """Where a table ends. Scattered cells beyond a wide gap are left-overs of other work."""
    empty = 0
    for column in range(axis.line + 1, right):
        filled = sum(grid.columns[column][position] != "" for position in axis.stamps)
        cells = grid.columns[column][axis.first :]
        if empty >= _GAP and (filled or any(cells)) and 2 * sum(c != "" for c in cells) < len(cells):
            return column - empty
        empty = 0 if filled or any(grid.columns[column][: axis.first]) else empty + 1
    return right


def _starts_table(grid: Grid, axis: Axis, main: Axis) -> bool:
    """Whether a second column of periods has its own numbers, or only says more about the first's."""
    rows = [grid.rows[position] for position in axis.stamps]
    low, high = sorted([axis.line, main.line])
    if high - low < 2 or not (axis.named or axis.explicit or not axis.heading):
        return False
    if axis.heading == main.heading or all(cell == "" for cell in grid.columns[high - 1][axis.first - 1 :]):
        return True
    followed = all(line + 1 < len(grid.columns) for line in (low, high)) and all(
        any(is_number(row[line + 1]) for row in rows) for line in (low, high)
    )
    return followed and axis.explicit and axis.stamps != main.stamps and axis.distinct == len(axis.stamps)


def _first_period(table: Table) -> int:
    """The first period that heads numbers. A date in a title has the header between it and them."""
    first = None
    for position in range(table.axis.first, len(table.grid.rows)):
        found = stamp(table.axis.cells[position])
        if first is None and found and found.year:
            first = position
        if table.has_numbers(position) and first is not None:
            return first
        if not found and (words.names_time(table.axis.cells[position]) or table.texts(position)):
            first = None
    return len(table.grid.rows) if first is None or not table.axis.named else first


def _across(grid: Grid, axis: Axis, top: int, conventions: Conventions) -> list[Table]:
    time_lines = companions(grid.rows, axis, range(max(top, axis.line - 2), axis.line + 4), 0)
    corner = grid.rows[axis.line][: axis.first]
    end, last_numbers = len(grid.rows), None
    for index in range(max([axis.line, *time_lines]) + 1, len(grid.rows)):
        row = grid.rows[index]
        again = probe(row, index, 0, axis.coded) if last_numbers is not None else None
        if again and last_numbers is not None and (again.distinct > 1 or again.explicit):
            labels = row[: again.first]
            like_header = labels == corner or again.named or all(cell == "" for cell in labels)
            if like_header or (again.explicit and again.distinct > 1 and index > last_numbers + 1):
                end = last_numbers + 1
                break
        if any(map(is_number, row[axis.first :])):
            last_numbers = index
    table = Table(grid, True, axis, time_lines, range(axis.line, end), top, conventions)
    table.start, table.stop = axis.first, len(axis.cells)
    return [table]


class _Walk:
    """Goes along the axis and sorts its positions into periods, labels under a period, and the rest."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.stamps: dict[int, Stamp] = {}
        self.loose: dict[int, tuple[int, str]] = {}  # numbers without a period: the last stamp, the label
        self.units = set(table.time_lines.values()) - {"", "day"}
        self.dated = any(s.kind in ("date", "day_month") for s in table.axis.stamps.values())

    def run(self) -> None:
        table = self.table
        self._look_before()
        self._collect()
        unit = "month" if "month" in self.units else next(iter(self.units), None)
        if unit is None and table.axis.heading in words.QUARTER | words.MONTH:
            unit = "quarter" if table.axis.heading in words.QUARTER else "month"
        table.ticks = timeline(self.stamps, unit, table.conventions, table.place)
        self._add_days()
        self._attach_loose()

    def _read(self, position: int) -> tuple[Stamp | None, str]:
        """The position's stamp, or else the text that stands in its place."""
        table = self.table
        cell = table.axis.cells[position]
        found = stamp(cell) or (from_serial(cell) if self.dated else None)
        if not table.time_lines:
            return found, "" if found else as_text(cell).strip()
        cells = [table.lines[i][position] for i, unit in table.time_lines.items() if unit != "day"]
        parts = [s for c in cells if (s := stamp(c))]
        label = " ".join(as_text(c).strip() for c in cells).strip()
        if (cell != "" and not found and as_text(cell).strip()) or (label and not parts):
            if found and found.year:  # the year still heads what follows
                self.stamps[position] = found._replace(kind="other")
            return None, f"{as_text(table.lines[table.axis.line][position])} {label}".strip()
        if not parts:
            return found, ""
        if "month" in self.units and len(parts) > 1:  # bare quarters beside bare months
            parts = [
                s
                for i, u in table.time_lines.items()
                if u == "month" and (s := stamp(table.lines[i][position]))
            ] or parts
        part = min(parts, key=lambda s: _FINEST_FIRST.get(s.kind, 5))
        if found and found.kind == "year_or_month":
            found = Stamp("year", (found.year or 0) + 1, fiscal=True, mark=found.mark)
        if found and not part.year:
            part = part._replace(year=found.year, fiscal=found.fiscal, mark=part.mark or found.mark)
        return part, ""

    def _look_before(self) -> None:
        """Numbers above the first period are never passed over as part of the header."""
        table = self.table
        for position in range(0 if table.across else table.top, table.start):
            found, label = self._read(position)
            if not table.has_numbers(position):
                continue
            if found and found.kind in ("month", "quarter", "to_date"):
                raise DataError("no year is written for this month or quarter", table.place(position))
            if position == table.start - 1 and not found and _is_broken(label) and not table.texts(position):
                self.loose[position] = (-1, label)
        self.stamps.clear()

    def _collect(self) -> None:
        table = self.table
        header = {tuple(table.grid.rows[p]) for p in range(table.top, table.start) if not table.across}
        anchor, last_numbers, new_header = -1, table.start, False
        for position in range(table.start, table.stop):
            found, label = self._read(position)
            numbers = table.has_numbers(position)
            if (
                header
                and (not numbers or not found or not found.year)
                and tuple(table.grid.rows[position]) in header
            ):
                if label and not words.names_time(label) and not table.texts(position):
                    table.sections[position] = label
                continue  # printed again at the top of a page
            if numbers and new_header:
                table.stop = last_numbers + 1
                break
            if found := found or (self._misspelt(label, anchor) if numbers else None):
                self.stamps[position], anchor = found, position
            elif numbers:
                self.loose[position] = (anchor, label)
            elif not table.across:
                new_header |= self._is_header(position, last_numbers)
                if label:
                    table.sections[position] = label
            if numbers or (found and found.year and position == last_numbers + 1):
                last_numbers = position
        if not table.across:  # what follows the last number is footnotes, or periods still to come
            while (s := self.stamps.get(last_numbers + 1)) and s.kind != "number" and not new_header:
                last_numbers += 1
            self.stamps = {p: s for p, s in self.stamps.items() if p <= last_numbers}

    def _misspelt(self, label: str, anchor: int) -> Stamp | None:
        """`Septmber`, where it follows August."""
        before = self.stamps.get(anchor)
        if not before or before.kind != "month" or len(label) < 5:
            return None
        close = get_close_matches(words.fold(label), words.MONTHS, 1, 0.85)
        fits = close and words.MONTHS[close[0]] == before.n + 1
        return Stamp("month", None, before.n + 1) if fits else None

    def _is_header(self, position: int, above: int) -> bool:
        lines, texts = self.table.lines, self.table.texts(position)
        if not texts or all(words.CONTINUED.search(words.fold(str(text))) for text in texts.values()):
            return False
        numeric = {i for i in self.table.others if is_number(lines[i][above])}
        return bool(numeric) and 2 * len(numeric & set(texts)) >= min(len(numeric), 4)

    def _add_days(self) -> None:
        table = self.table
        for line in (line for line, unit in table.time_lines.items() if unit == "day"):
            for position, tick in table.ticks.items():
                day = as_text(table.lines[line][position]).strip()
                if not (
                    day.isdigit() and len(day) < 3 and dated(tick.start.year, tick.start.month, int(day))
                ):
                    raise DataError(f"'{day}' is not a day of {tick}", table.place(position, line))
                table.ticks[position] = tick._replace(code="D", start=tick.start.replace(day=int(day)))

    def _attach_loose(self) -> None:
        """A row without a period shares the one above it, if rows labelled like it do so all along."""
        table = self.table
        names = {p: (words.fold(label), *table.texts(p).values()) for p, (_, label) in self.loose.items()}
        counts = Counter(names.values())
        headings = {
            anchor for anchor, _ in self.loose.values() if anchor >= 0 and not table.has_numbers(anchor)
        }
        usual = len({anchor for anchor, _ in self.loose.values()}) >= 0.5 * len(self.stamps)
        for position, (anchor, label) in self.loose.items():
            recurs = counts[names[position]] > 1 or (anchor in headings and not _is_broken(label))
            recurs |= len(self.stamps) == 1 and not label
            sub_label = bool(label and stamp(table.axis.cells[position])) and counts[names[position]] > 1
            if (
                usual
                and recurs
                and any(names[position])
                and anchor >= 0
                and not sub_label
                and not (table.time_lines and label)
            ):
                if anchor in table.ticks:
                    table.ticks[position] = table.ticks[anchor]
                    table.inner[position] = label
            elif _is_broken(label):
                raise DataError(
                    f"'{label}' is not a period, though numbers go with it", table.place(position)
                )
            else:
                table.strays[position] = label
        table.ticks = dict(sorted(table.ticks.items()))


def _is_broken(label: str) -> bool:
    """Whether a label is a period gone wrong (`2010Q5`, `Febuary`), and not a total, a span or a note."""
    text = words.fold(label)
    if re.search(r"%|\d{4}.*\d{4}|\d{4} ?[-/] ?(1[3-9]|[2-9]\d)$", text) and not _next_month(text):
        return False
    known = words.QUARTER | words.MONTH | words.YEAR
    long_words = [word for word in re.findall(r"[^\W\d_]{3,}", text) if word not in known]
    months = [word for word in long_words if get_close_matches(word, words.MONTHS, 1, 0.85)]
    return len(months) == len(long_words) and bool(months or re.search(r"\d", text)) and len(text) < 30


def _next_month(text: str) -> bool:
    """`2010-13` is a month too many rather than a span of years."""
    return bool(re.fullmatch(r"\d{4}-13", text))
