"""Scenarios against the baseline, and multipliers."""

from __future__ import annotations

import pandas as pd

from macroround.forecasters.record import MODEL_ALONE
from macroround.forecasters.registry import kind_of
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Group, Table, Text, grid
from macroround.presentation.charts import line_chart
from macroround.report.sections.scenario_tables import assumption_table, change_table

_ON_TOP = "Each scenario goes on top of the official forecast. The model responds to it in full."
_ALONE = "This is no scenario: it is the same model on the same assumptions, neither steered nor judged."


def against_baseline(results: Results, names: list[str]) -> Block:
    periods = results.periods(2 * max(2, results.per_year))
    charts = []
    for headline in results.leading:
        paths = [
            results.path(headline, name).rename(results.scenario_title(name)) for name in ("baseline", *names)
        ]
        frame = pd.concat(paths, axis=1).reindex(periods)
        charts.append(line_chart(*results.caption(headline), frame, results.start_of(headline)))
    return grid(charts)


def differences_table(results: Results, name: str, title: str, sign: int = 1) -> Table:
    gaps = {h: sign * (results.path(h, name) - results.path(h)) for h in results.headlines}
    table = pd.DataFrame(gaps).reindex(results.years()).T.dropna(how="all")
    units = [results.headlines[headline].unit for headline in table.index]
    table.insert(0, "Unit", ["points" if unit.startswith("%") else unit for unit in units])
    table.insert(0, "", [results.caption(headline).label for headline in table.index])
    note = "Points are percentage points." if "points" in set(table["Unit"]) else ""
    return Table(title, table, 2, note=note)


def _all_variables(results: Results, name: str) -> Block:
    rows = results.rows("deviations", scenario=name)
    rows = rows[rows["period"].isin(results.years())]
    # A percentage of a rate, or of a gap that changes sign, would mislead.
    lowest = results.rows("values", scenario="baseline").groupby("variable")["value"].min()
    amounts = [each for each in lowest.index[lowest > 0] if not results.unit(each).startswith("%")]
    tables: list[Block] = []
    for column, title in (
        ("difference", "In levels"),
        ("percent", "In percent"),
        ("growth_points", "In points of growth"),
    ):
        table = rows.pivot(index="variable", columns="period", values=column).reindex(
            rows["variable"].unique()
        )
        table = table[(table.abs() > 1e-9).any(axis=1)]
        table = table.round(12) if column == "difference" else table[table.index.isin(amounts)]
        variables = list(table.index)
        if column == "difference":
            table.insert(0, "Unit", [results.unit(variable) for variable in variables])
        table.insert(0, "", [results.label(variable) for variable in variables])
        tables.append(
            Table(
                f"{results.scenario_title(name)}: {title.lower()}",
                table,
                None if column == "difference" else 2,
            )
        )
    return Group("Every variable that differs", [grid(tables)], folded=True)


def scenarios(results: Results) -> list[Block]:
    own = kind_of(results).sections()
    names = [name for name in results.record.scenarios if name != "baseline"]
    is_official = bool(results.record.official)
    difference = "Difference from the official forecast" if is_official else "Difference from the baseline"
    blocks = [against_baseline(results, names)] if names else []
    if names and is_official:
        blocks.insert(0, Text(_ON_TOP, "note"))
    for name in names:
        scenario = results.record.scenarios[name]
        stated: list[Block] = []
        if scenario.description:
            stated.append(Text(scenario.description, "note"))
        if scenario.assumptions:
            stated.append(assumption_table(results, "Assumptions", scenario.assumptions))
        if scenario.changes:
            stated.append(change_table(results, "Changes", scenario.changes))
        stated += own.scenario(results, name)
        differences = differences_table(results, name, difference)
        blocks.append(
            Group(scenario.title, [grid([Group("", stated), differences]), _all_variables(results, name)])
        )
    if is_official:
        differences = differences_table(results, MODEL_ALONE, difference)
        alone: list[Block] = [Text(_ALONE, "note"), differences, _all_variables(results, MODEL_ALONE)]
        blocks.append(Group(results.scenario_title(MODEL_ALONE), alone, folded=True))
    return blocks + own.after_scenarios(results)
