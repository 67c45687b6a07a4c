"""A databank on disk, with all that validation needs to know of how it was made.

    databank.parquet           variable, period, value, status: the series at the recipe's frequency
    other_frequencies.parquet  the same columns and frequency: the series at any other
    series.parquet             a row for each series: what it is and how it was made
    steps.parquet              variable, step, period, value, status: each series before its steps (0) and after each
    steps.json                 each series' frequencies, files and issues

The final values of a series that is not in `databank.parquet` stand in `steps.parquet`, as one more step.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
import pydantic

from macroround.errors import ConfigError
from macroround.files import read_parquet, read_text, write_parquet, write_text
from macroround.prepare.databank import Databank, PreparedSeries
from macroround.prepare.period_calendar import PeriodCalendar, Span, parse_label
from macroround.prepare.recipe import Recipe
from macroround.prepare.status_series import STATUSES, StatusSeries
from macroround.prepare.step import StepIssue

_STEP_COLUMNS = {"variable": "str", "step": "int64", "period": "str", "value": "float", "status": "str"}


class _Record(pydantic.BaseModel):
    # An issue may have no value, and JSON has no NaN.
    model_config = pydantic.ConfigDict(ser_json_inf_nan="strings", defer_build=True)


class _SeriesRecord(_Record):
    """A `PreparedSeries` without its values."""

    calendars: list[PeriodCalendar]  # before the first step, and after each
    in_databank: bool
    files: tuple[str, ...]
    sources: tuple[str, ...]
    issues: tuple[StepIssue, ...]
    factors_of: str | None


class _StepsRecord(_Record):
    first_month: int
    last_month: int
    series: dict[str, _SeriesRecord]


def store_databank(databank: Databank, folder: Path, simulated: bool = False) -> None:
    """Write the five files into `folder`. With `simulated`, each table says that it is."""
    write_parquet(databank.table, folder / "databank.parquet", simulated)
    write_parquet(databank.other_table, folder / "other_frequencies.parquet", simulated)
    write_parquet(databank.series, folder / "series.parquet", simulated)
    write_parquet(_steps_table(databank), folder / "steps.parquet", simulated)
    write_text(_steps_record(databank).model_dump_json(indent=1) + "\n", folder / "steps.json")


def load_databank(recipe: Recipe, folder: Path) -> Databank:
    """The databank of this recipe that `store_databank` wrote into `folder`. No step is run again.

    The final series are those of `databank.parquet` itself.
    """
    record_file = folder / "steps.json"
    try:
        record = _StepsRecord.model_validate_json(read_text(record_file))
    except pydantic.ValidationError:
        raise ConfigError("is damaged; run the round again", record_file) from None
    finals = read_parquet(folder / "databank.parquet")
    steps = read_parquet(folder / "steps.parquet")
    final_rows = finals.groupby("variable").indices
    step_rows = steps.groupby(["variable", "step"]).indices
    prepared = {}
    for name, stored in record.series.items():
        versions = []
        for step, calendar in enumerate(stored.calendars):
            versions.append(_as_series(steps.iloc[step_rows.get((name, step), [])], calendar))
        if stored.in_databank:
            rows = finals.iloc[final_rows.get(name, [])]
        else:
            rows = steps.iloc[step_rows.get((name, len(versions)), [])]
        final = _as_series(rows, stored.calendars[-1])
        prepared[name] = PreparedSeries(
            tuple(versions), final, stored.files, stored.sources, stored.issues, stored.factors_of
        )
    return Databank(recipe, prepared, Span(record.first_month, record.last_month))


def _steps_record(databank: Databank) -> _StepsRecord:
    series = {}
    for name, prepared in databank.prepared.items():
        series[name] = _SeriesRecord(
            calendars=[version.calendar for version in prepared.versions],
            in_databank=name in databank.kept,
            files=prepared.files,
            sources=prepared.sources,
            issues=prepared.issues,
            factors_of=prepared.factors_of,
        )
    return _StepsRecord(first_month=databank.months.first, last_month=databank.months.last, series=series)


def _steps_table(databank: Databank) -> pd.DataFrame:
    rows = []
    for name, prepared in databank.prepared.items():
        versions = list(prepared.versions)
        if name not in databank.kept:
            versions.append(prepared.final)
        for step, series in enumerate(versions):
            for position in np.flatnonzero(np.isfinite(series.values)).tolist():
                period = series.calendar.label(series.start + position)
                rows.append((name, step, period, series.values[position], STATUSES[series.status[position]]))
    return pd.DataFrame(rows, columns=list(_STEP_COLUMNS)).astype(_STEP_COLUMNS)


def _as_series(rows: pd.DataFrame, calendar: PeriodCalendar) -> StatusSeries:
    """One series from its rows of `period, value, status`."""
    if rows.empty:
        return StatusSeries.empty(calendar)
    ordinals = np.array([parse_label(period).ordinal for period in rows["period"].tolist()])
    positions = ordinals - ordinals.min()
    values = np.full(positions.max() + 1, np.nan)
    values[positions] = rows["value"]
    status = np.zeros(len(values), np.int64)
    status[positions] = [STATUSES.index(word) for word in rows["status"].tolist()]
    return StatusSeries.of(calendar, ordinals.min(), values, status)
