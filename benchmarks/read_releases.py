"""CPU time to read releases: a 70-sheet bulletin, the same with ten times the rows, and refusals.

    python benchmarks/read_releases.py [WORKBOOK ...]

The bulletins are simulated. Any workbook named on the command line is also read whole, without a recipe.
"""

import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from macroround.errors import DataError
from macroround.releases.auto import read_series
from macroround.releases.source import read_source
from macroround.releases.spec import Selection, SourceSpec

TARGET = 3.0  # seconds for the bulletin's series
SHEETS, COLUMNS, YEARS = 70, 12, 22


def bulletin(path: Path, years: int) -> Path:
    """Each sheet has a title, a two-row header, and year rows followed by month rows."""
    random = np.random.default_rng(0)
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        for number in range(SHEETS):
            sheet = book.add_worksheet(str(number))
            sheet.write_row(0, 0, [f"Table {number}"])
            sheet.write_row(2, 0, ["Date", *("" if c % 2 else f"Item {c}" for c in range(COLUMNS))])
            sheet.write_row(3, 1, ["Total", "Growth"] * (COLUMNS // 2))
            months = [f"{month:02}" for month in range(1, 13)]
            labels = [label for year in range(2025 - years, 2025) for label in (year, *months)]
            for row, label in enumerate(labels, 4):
                sheet.write_row(row, 0, [label, *random.uniform(50, 150, COLUMNS).round(1).tolist()])
    return path


def long_table(path: Path, series: int) -> Path:
    months = pd.period_range("2000-01", periods=250, freq="M").astype(str)
    index = pd.MultiIndex.from_product(
        [[f"x{n}" for n in range(series)], months], names=["variable", "period"]
    )
    pd.Series(np.random.default_rng(0).normal(size=len(index)), index, name="value").to_csv(path)
    return path


def oversized(path: Path) -> Path:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, archive.open("a.csv", "w") as member:
        for _ in range(510):
            member.write(b"2010,1.50\n" * 100_000)
    return path


def timed(what: str, job: Callable[[], object]) -> float:
    start, outcome = time.process_time(), ""
    try:
        job()
    except DataError as error:
        outcome = f"refused: {error.cause}"
    seconds = time.process_time() - start
    print(f"{what:<46}{seconds:7.2f} s  {outcome}")
    return seconds


def main() -> None:
    wanted = {
        f"s{sheet}_{c}": Selection(sheet=str(sheet), find=(f"Item {c}", "Total"))
        for sheet in range(0, SHEETS, 7)
        for c in range(0, 10, 2)
    }
    with tempfile.TemporaryDirectory() as scratch:
        folder, times = Path(scratch), []
        for scale in (1, 10):
            book = bulletin(folder / f"{scale}.xlsx", scale * YEARS)
            job = partial(read_source, book, SourceSpec(file=book.name), wanted)
            times.append(timed(f"50 series of 10 sheets, {13 * scale * YEARS} rows each", job))
        timed(f"all {SHEETS * COLUMNS} series, no recipe", partial(read_series, folder / "1.xlsx"))
        for series in (200, 2000):
            timed(
                f"long CSV, {250 * series:,} rows", partial(read_series, long_table(folder / "t.csv", series))
            )
        (folder / "cut.xlsx").write_bytes(book.read_bytes()[:-5000])
        (folder / "page.xls").write_text("<html><title>Not Found</title></html>")
        for bad in (folder / "cut.xlsx", folder / "page.xls", oversized(folder / "large.zip")):
            timed(bad.name, partial(read_series, bad))
    for name in sys.argv[1:]:
        timed(Path(name).name, partial(read_series, Path(name)))
    print(f"ten times the rows take {times[1] / times[0]:.1f} times as long")
    sys.exit(times[0] > TARGET)


if __name__ == "__main__":
    main()
