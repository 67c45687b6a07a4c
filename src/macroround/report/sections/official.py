"""The way from the model alone to the official forecast, and the pool behind it."""

from __future__ import annotations

import pandas as pd

from macroround.forecast.schema import ChangeSpec
from macroround.forecasters.official import WAY
from macroround.forecasters.registry import kind_of
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Chart, Group, Table, Text, folded, grid
from macroround.presentation.charts import line_chart
from macroround.presentation.wording import in_sentence, joined, named_or_counted
from macroround.report.sections.headlines import MOST_YEARS

_ALONE, _FIRST_STEERED, _ONTO_GUIDE, _JUDGED = WAY
_ROWS = ("Model alone", "+ nowcast", "+ pool", "+ judgement", "Official forecast")
_SAME = 1e-6  # a path that is no further from the next is not drawn


def official_forecast(results: Results) -> list[Block]:
    steered = results.record.steered
    labels = joined(in_sentence(results.caption(name).label) for name in steered)
    guide = results.guide
    text = (
        f"The model {results.title} is steered onto the pool's forecast of {labels}: first where there is a "
        "nowcast, and then in every period. That takes the smallest moves of its add-factors, so the other "
        "variables follow and every identity holds. Judgement goes on top."
    )
    others = [name for name in results.headlines if name not in steered]
    years = results.years()[:MOST_YEARS]
    blocks: list[Block] = [Text(text, "note"), grid([_chart(results, name) for name in steered])]
    tables = [
        _table(results, f"{results.caption(name).label}: step by step", [name], years) for name in steered
    ]
    blocks.append(grid(tables))
    if results.per_year > 1:
        title = f"{joined(results.caption(name).label for name in steered)} by {results.period_name}"
        blocks.append(folded(_table(results, title, steered, results.periods(0))))
    if others:
        named = named_or_counted((results.caption(name).label for name in others), "other headlines")
        title = f"What that does to {named}"
        blocks.append(folded(_table(results, title, others, years)))
    if guide:
        blocks.append(Group(guide.title, kind_of(guide).sections().behind_official(guide)))
    return blocks


def split_changes(results: Results) -> tuple[list[ChangeSpec], list[ChangeSpec]]:
    """The baseline's mechanical changes, and its judgement."""
    changes = results.record.baseline_scenario().changes
    mechanical = [change.spec for change in changes if change.is_mechanical]
    judgement = [change.spec for change in changes if not change.is_mechanical]
    return mechanical, judgement


def has_judgement(results: Results) -> bool:
    _, judgement = split_changes(results)
    return bool(judgement)


def way_of(results: Results, name: str) -> pd.DataFrame:
    """A headline's forecast by period and year, with a column for each step of `WAY`."""
    rows = results.rows("way", variable=name)
    return rows.pivot(index="period", columns="step", values="value").reindex(columns=list(WAY))


def _table(results: Results, title: str, names: list[str], periods: list[str]) -> Table:
    parts = []
    for name in names:
        way = way_of(results, name).reindex(periods)
        steps = way.diff(axis=1).iloc[:, 1:]
        part = pd.concat([way[_ALONE], steps, way[_JUDGED]], axis=1).T.reset_index(drop=True)
        part.insert(0, "Step", _ROWS)
        if len(names) > 1:
            part.insert(0, "", [results.caption(name).label, *[""] * (len(_ROWS) - 1)])
        if way.notna().any(axis=None):
            parts.append(part)
    table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    note = "Each step shows what it adds. A published figure is left blank."
    return Table(title, table.rename_axis(columns=None), 2, note=note)


def _chart(results: Results, name: str) -> Chart:
    periods = results.periods(2 * max(2, results.per_year))
    official = results.path(name).reindex(periods)
    way = way_of(results, name).reindex(periods)
    lines = {_ROWS[-1]: official, _ROWS[0]: way[_ALONE].fillna(official)}
    if _differ(way[_FIRST_STEERED], way[_ALONE]):
        lines["With the nowcast"] = way[_FIRST_STEERED].fillna(official)
    if _differ(way[_ONTO_GUIDE], way[_JUDGED]):
        lines["With the pool, before judgement"] = way[_ONTO_GUIDE].fillna(official)
    return line_chart(*results.caption(name), pd.DataFrame(lines), results.start_of(name))


def _differ(one: pd.Series, other: pd.Series) -> bool:
    return bool(((one - other).abs() > _SAME).any())
