"""CSV files of other people's forecasts, a figure to a line:

forecaster,headline,made,year,value,low,high,note
Institute,growth,2026-10,2027,4.4,,,
Bank,inflation,2026-08-28,2027,,6.5,8.5,December on December
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from macroround.errors import DataError, Location, listing, suggest
from macroround.files import read_bytes
from macroround.releases.cells.numerals import is_missing, is_number, numeral
from macroround.releases.files.delimited import decode_text, split_text
from macroround.report.outside.forecasts import Figure

REQUIRED = ("forecaster", "headline", "made", "year")
NUMBERS = ("value", "low", "high")
COLUMNS = (*REQUIRED, *NUMBERS, "note")
_MADE = re.compile(r"([12]\d{3}-\d\d(?:-\d\d)?)(?:[ T]00:00(?::00)?)?", re.ASCII)
_YEAR = re.compile(r"([12]\d{3})(?:[.,]0+)?", re.ASCII)


class _Line(NamedTuple):
    cells: dict[str, str]  # for each of COLUMNS
    where: Location


def read_figures(files: Sequence[Path], headlines: Collection[str]) -> list[Figure]:
    """Every figure in the files. Each must be of one of the `headlines`."""
    figures = []
    places: dict[tuple[str, ...], Location] = {}
    for file in files:
        lines = _lines(file)
        decimal_mark = _decimal_mark(lines)
        for line in lines:
            figure = _figure(line, decimal_mark)
            if figure.headline not in headlines:
                hint = suggest(figure.headline, headlines) or f"; it has {listing(headlines)}"
                raise DataError(f"the forecast has no headline '{figure.headline}'{hint}", line.where)
            key = (figure.forecaster, figure.headline, figure.made, figure.year, figure.note)
            if key in places:
                raise DataError(f"gives a figure that is given already, in {places[key]}", line.where)
            places[key] = line.where
            figures.append(figure)
    return figures


def _lines(file: Path) -> list[_Line]:
    rows = _filled_rows(file)
    while len(rows) > 1 and sum(map(bool, rows[0][0])) == 1:  # a title above the header
        rows.pop(0)
    if not rows:
        raise DataError(f"is empty; its first line should be {','.join(COLUMNS)}", file)
    header = _header(*rows[0])
    lines = []
    for cells, where in rows[1:]:
        named = dict.fromkeys(COLUMNS, "")
        for column, cell in zip(header, cells, strict=True):
            if column:
                named[column] = cell
            elif cell:
                raise DataError(f"'{cell}' stands in no column; put text with a comma in quotes", where)
        lines.append(_Line(named, where))
    return lines


def _filled_rows(file: Path) -> list[tuple[list[str], Location]]:
    try:
        text = decode_text(read_bytes(file), str(file), None)
    except OSError as error:
        raise DataError(f"cannot be read: {error.strerror}", file) from None
    except DataError as error:  # its advice on encodings is for a recipe
        raise DataError(f"{error.cause.partition(';')[0]}; save it as CSV in UTF-8", error.where) from None
    if not text.strip():
        return []
    grid = split_text(text, str(file))
    rows = []
    for row, number in zip(grid.rows, grid.line_numbers, strict=True):
        cells = [" ".join(str(cell).split()) for cell in row]
        if any(cells):
            rows.append((cells, Location(file, number)))
    return rows


def _header(cells: list[str], where: Location) -> list[str]:
    header = [cell.lower() for cell in cells]
    for name in filter(None, header):
        if name not in COLUMNS:
            hint = suggest(name, COLUMNS) or f"; the columns are {listing(COLUMNS)}"
            raise DataError(f"unknown column '{name}'{hint}", where)
        if header.count(name) > 1:
            raise DataError(f"the column '{name}' is there twice", where)
    for name in REQUIRED:
        if name not in header:
            raise DataError(f"the column '{name}' is missing", where)
    if "value" not in header and not {"low", "high"} <= set(header):
        raise DataError("the column 'value' is missing, or else 'low' and 'high'", where)
    return header


def _decimal_mark(lines: list[_Line]) -> str | None:
    """That of the file's first number which can be read in only one way."""
    for line in lines:
        for column in NUMBERS:
            number = numeral(line.cells[column])
            if number and number.decimal_mark:
                return number.decimal_mark
    return None


def _figure(line: _Line, decimal_mark: str | None) -> Figure:
    cells = line.cells
    for column in REQUIRED:
        if not cells[column]:
            raise DataError(f"'{column}' is empty", line.where)
    year = _YEAR.fullmatch(cells["year"])
    if not year:
        cause = (
            f"'{cells['year']}' is not a year; write it like 2027, and a fiscal year as that in which it ends"
        )
        raise DataError(cause, line.where)
    if is_number(cells["note"]):
        cause = f"the note '{cells['note']}' is a number; has a decimal comma split a figure in two?"
        raise DataError(cause, line.where)
    made = _made(line)
    low, high = _range(line, decimal_mark)
    return Figure(
        forecaster=cells["forecaster"],
        headline=cells["headline"].lower(),
        made=str(made),
        earliest=str(made.asfreq("D", "start")),
        latest=str(made.asfreq("D", "end")),
        year=year[1],
        low=low,
        high=high,
        note=cells["note"],
    )


def _made(line: _Line) -> pd.Period:
    text = line.cells["made"]
    cause = f"'made' is '{text}'; write a month like 2026-10, or a day like 2026-10-13"
    written = _MADE.fullmatch(text)
    if not written:
        raise DataError(cause, line.where)
    is_month = len(written[1]) == len("2026-10")
    try:
        day = date.fromisoformat(f"{written[1]}-01" if is_month else written[1])
    except ValueError:
        raise DataError(cause, line.where) from None
    return pd.Period(day, "M" if is_month else "D")


def _range(line: _Line, decimal_mark: str | None) -> tuple[float, float]:
    given = {}
    for column in NUMBERS:
        if not is_missing(line.cells[column]):
            given[column] = _number(line.cells[column], decimal_mark, line.where)
    if list(given) == ["value"]:
        return given["value"], given["value"]
    if list(given) != ["low", "high"]:
        raise DataError("give either 'value', or both 'low' and 'high'", line.where)
    if given["low"] > given["high"]:
        raise DataError(f"'low' is {given['low']:g}, which is above 'high'", line.where)
    return given["low"], given["high"]


def _number(text: str, decimal_mark: str | None, where: Location) -> float:
    number = numeral(text)
    if number is None:
        raise DataError(f"'{text}' is not a number; a range goes under 'low' and 'high'", where)
    if decimal_mark is None and "," in text:
        raise DataError(f"the comma in '{text}' may mark decimals or thousands; write it without", where)
    value = number.comma if decimal_mark == "," else number.point
    if value is None:
        raise DataError(
            f"'{text}' does not have the decimal mark '{decimal_mark}' of the lines before", where
        )
    return value
