"""The round's own files: the forecast of all its models, and the report."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from macroround.files import read_parquet, write_json, write_parquet
from macroround.forecasters.registry import read_forecast_record
from macroround.forecasters.results import Results
from macroround.report.brief import briefs
from macroround.report.page import outline_of, write_page
from macroround.report.round_results import RoundResults
from macroround.report.workbook import write_workbook
from macroround.rounds.config import Round
from macroround.rounds.idle import idle_settings, unmet_requests
from macroround.rounds.outside import outside_forecasts

SIMULATED = (
    "The releases were simulated from the models' published equations. They say nothing of the real economy."
)


def publish(round_: Round, made: Collection[Path]) -> None:
    """`made` are the files of this run's jobs. Any other file among the results is not shown."""
    write_public_tables(round_)
    _write_report(round_, made)


def write_public_tables(round_: Round) -> None:
    """forecast.parquet and headlines.parquet, from each model's own tables."""
    forecasts = {}
    headlines = {}
    for name, model in round_.models.items():
        values = read_parquet(model.folder / "values.parquet")
        forecasts[name] = values[values["period"] >= read_forecast_record(model.folder).start]
        headlines[name] = read_parquet(model.folder / "headlines.parquet")
    for file, tables in (("forecast", forecasts), ("headlines", headlines)):
        table = pd.concat(tables, names=["model"]).reset_index("model")
        write_parquet(table, round_.request.out / f"{file}.parquet", round_.request.sample)


def _write_report(round_: Round, made: Collection[Path]) -> None:
    out = round_.request.out
    models = []
    for model in round_.models.values():
        results = Results(
            model.folder,
            read_forecast_record(model.folder),
            made=made,
            remarks=idle_settings(round_, model),
            unmet_requests=unmet_requests(round_, model),
        )
        models.append(results)
    whole = RoundResults.of(models, outside_forecasts(round_))
    description = SIMULATED if round_.request.sample else round_.spec.description
    report = outline_of(round_.spec.title or round_.name, description, whole)
    write_page(report, out / "report.html")
    write_workbook(report, out / "tables.xlsx")
    write_json(briefs(whole, report.title), out / "summary.json")
