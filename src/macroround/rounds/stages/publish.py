"""The round's own files: the forecast of all its models, the report, and last of all the manifest."""

from __future__ import annotations

import shutil
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from macroround.files import write_json, write_parquet
from macroround.report.blocks import shown
from macroround.report.page import outline, write_page
from macroround.report.results import Results
from macroround.report.sections.summary import headline_table, warnings
from macroround.report.workbook import write_workbook
from macroround.rounds.config import Round
from macroround.rounds.manifest import manifest
from macroround.rounds.plan import OPTIONAL_FILES

SIMULATED = (
    "The releases were simulated from the models' published equations. They say nothing of the real economy."
)


def publish(round_: Round, finished: Collection[Path]) -> None:
    """`finished` are the last files of the stages that belong to this run."""
    out = round_.request.out
    _remove_leftovers(round_, finished)
    models = {name: Results(part.folder) for name, part in round_.parts.items()}
    forecasts = {
        name: r.table("values").loc[lambda t, r=r: t["period"] >= r.start] for name, r in models.items()
    }
    headlines = {name: results.table("headlines") for name, results in models.items()}
    for file, tables in (("forecast", forecasts), ("headlines", headlines)):
        table = pd.concat(tables, names=["model"]).reset_index("model")
        write_parquet(table, out / f"{file}.parquet", round_.request.sample)
    description = SIMULATED if round_.request.sample else round_.spec.description
    report = outline(round_.spec.title or round_.name, description, [r.folder for r in models.values()])
    write_page(report, out / "report.html")
    write_workbook(report, out / "tables.xlsx")
    write_json(
        [_brief(r, report.title if len(models) == 1 else r.title) for r in models.values()],
        out / "summary.json",
    )
    write_json(manifest(round_), out / "manifest.json")


def _remove_leftovers(round_: Round, finished: Collection[Path]) -> None:
    """Results of a stage that the round no longer has would sit beside numbers that they do not belong to."""
    for scratch in round_.request.out.rglob(".*.tmp"):  # of a job that was killed
        scratch.unlink()
    for part in round_.parts.values():
        for files in OPTIONAL_FILES.values():
            if part.folder / files[0] in finished:
                continue
            for path in (part.folder / name for name in files):
                if path.is_dir():
                    shutil.rmtree(path)
                path.unlink(missing_ok=True)


def _brief(results: Results, title: str) -> dict[str, object]:
    """What the terminal shows when the run ends."""
    table = headline_table(results, "", results.years(1)[:6])
    return {
        "title": f"{title} (simulated data)" if results.simulated else title,
        "caption": f"Forecast from {results.start}. " + table.note.partition(". ")[2],
        "columns": list(table.data.columns),
        "rows": [[shown(value, decimals) for value, decimals, _ in row] for row in table.rows()],
        "warnings": warnings(results),
    }
