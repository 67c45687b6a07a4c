"""The folder of `macroround forecast`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

import pandas as pd

from macroround.cli.outputs import writing_to
from macroround.errors import ConfigError
from macroround.files import write_parquet
from macroround.report.page import Report, write_page
from macroround.report.workbook import write_workbook
from macroround.rounds.lock import is_round_folder, refuse_if_frozen
from macroround.timeseries.series import SeriesForecast

TABLES = [field.name for field in fields(SeriesForecast) if field.name != "notes"]


def refuse_folder(out: Path, data: Sequence[Path]) -> None:
    """A round's results and DATA may be files of ours, with the names of those that we are about to write."""
    refuse_if_frozen(out)
    if out.exists() and not out.is_dir():
        raise ConfigError("is a file, but --out needs a folder", out)
    is_of_model = (out / "databank.parquet").exists() and is_round_folder(out.resolve().parent)
    if is_of_model or is_round_folder(out):
        raise ConfigError("holds the results of a round; give another --out", out)
    written = {(out / f"{name}.parquet").resolve() for name in [*TABLES, "news"]}
    written.add((out / "tables.xlsx").resolve())
    for file in data:
        if file.resolve() in written:
            raise ConfigError("is among DATA, and would be replaced; give another --out", file)


def write_results(result: SeriesForecast, news: pd.DataFrame, report: Report, out: Path) -> None:
    with writing_to(out, marked_only=True):
        for name in TABLES:
            write_parquet(getattr(result, name), out / f"{name}.parquet", report.simulated)
        write_parquet(news, out / "news.parquet", report.simulated)
        write_workbook(report, out / "tables.xlsx")
        write_page(report, out / "report.html")
