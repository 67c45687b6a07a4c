"""Several models' forecasts of the same headlines."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from macroround.forecasters.record import BASELINE, MODEL_ALONE
from macroround.forecasters.results import YEARS_OF_HISTORY, Results
from macroround.presentation.blocks import Block, Chart, Group, Table, Text, grid
from macroround.presentation.charts import line_chart
from macroround.report.round_results import RoundResults
from macroround.report.sections.headlines import (
    MOST_YEARS,
    distinct,
    forecast_mask,
    having,
    headline_table,
    on_first_screen,
    shading_key,
    starred,
)
from macroround.report.sections.warnings import warnings_by_model


class _Line(NamedTuple):
    results: Results
    scenario: str
    title: str


def side_by_side(round_: RoundResults) -> list[Block]:
    """The headlines that several models share. Beside an official forecast, also the other models' warnings."""
    models = round_.rivals
    is_official = bool(models[0].record.official)
    names = distinct(results.headlines for results in models)
    shared = [name for name in names if len(having(models, name)) > 1]
    blocks: list[Block] = []
    if not shared:
        blocks.append(Text("The models have no headline in common.", "note"))
    elif is_official or shared != on_first_screen(models):  # otherwise the summary has this table already
        blocks.append(together(models, shared, "Forecasts by year"))
    blocks.append(grid([_compared(having(models, name), name) for name in shared]))
    if is_official:
        blocks.append(Group("Warnings on the other models", warnings_by_model(models[1:], round_.day)))
    return blocks


def _lines(models: Sequence[Results]) -> list[_Line]:
    """A model that is steered has two: the official forecast, and its own."""
    lines = []
    for results in models:
        if results.record.official:
            lines.append(_Line(results, BASELINE, results.scenario_title(BASELINE)))
            lines.append(_Line(results, MODEL_ALONE, f"{results.title} alone"))
        else:
            lines.append(_Line(results, BASELINE, results.title))
    return lines


def _compared(models: Sequence[Results], name: str) -> Chart:
    """By period, or by year if the models differ in frequency."""
    if len({results.per_year for results in models}) == 1:
        periods = distinct(results.periods() for results in models)
        start = min(results.start_of(name) for results in models)
    else:
        periods = distinct(results.years(YEARS_OF_HISTORY) for results in models)
        start = min(results.start[:4] for results in models)
    paths = [line.results.path(name, line.scenario).rename(line.title) for line in _lines(models)]
    return line_chart(*models[0].caption(name), pd.concat(paths, axis=1).reindex(sorted(periods)), start)


def together(models: Sequence[Results], names: Sequence[str], title: str) -> Table:
    """A row for each headline and model."""
    years = sorted(distinct(results.years(2) for results in models))[:MOST_YEARS]
    tables = {line: headline_table(line.results, "", years, line.scenario) for line in _lines(models)}
    keys = []
    for name in names:
        keys += [(name, line) for line in _lines(having(models, name))]
    rows = pd.DataFrame([tables[line].data.loc[name] for name, line in keys]).reset_index(drop=True)
    shaded = pd.DataFrame([forecast_mask(line.results).loc[name] for name, line in keys])
    weak = rows[""].str.endswith(" *")
    rows[""] = rows[""].str.removesuffix(" *")
    captions = rows[["", "Unit"]]
    repeats_the_row_above = captions.eq(captions.shift()).all(axis=1)
    rows.loc[repeats_the_row_above, ["", "Unit"]] = ""
    rows["Model"] = [starred(line.title, marked) for (_, line), marked in zip(keys, weak, strict=True)]
    columns = ["", "Unit", "Model", *(year for year in years if year in rows)]
    decimals = [line.results.headlines[name].decimals for name, line in keys]
    return Table(title, rows[columns], decimals, shaded.reset_index(drop=True), shading_key(bool(weak.any())))
