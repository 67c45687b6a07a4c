"""The first screen: the forecast in words, fans and a table, beside others' and the last round's, and the warnings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from macroround.errors import counted
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Chart, Group, Table, Text, grid
from macroround.report.round_results import RoundResults
from macroround.report.sections.changes import what_changed
from macroround.report.sections.data_age import newest_figures
from macroround.report.sections.headlines import (
    MOST_YEARS,
    fan_chart,
    having,
    headline_table,
    on_first_screen,
)
from macroround.report.sections.in_words import forecast_in_words
from macroround.report.sections.notes import modellers_notes
from macroround.report.sections.outside_table import outside_table
from macroround.report.sections.side_by_side import together
from macroround.report.sections.warnings import warnings_by_model, warnings_by_topic


def summary(round_: RoundResults) -> list[Block]:
    models = round_.on_first_screen
    return _of_one(round_, models[0]) if len(models) == 1 else _of_several(round_, models)


def _of_one(round_: RoundResults, results: Results) -> list[Block]:
    names = on_first_screen([results])
    words = Text(" ".join(forecast_in_words(results)), "lead")
    fans = grid([fan_chart(results, name) for name in names])
    table = headline_table(results, "Forecast by year", results.years(2)[:MOST_YEARS])
    changed = what_changed([results], names)
    topics = warnings_by_topic(results, round_.other_members, round_.day)
    warnings = _warnings(round_, [Text(text, "warning", topic) for topic, text in topics.items()])
    left: list[Block] = [table, *_age(round_, "Newest figures")]
    right = [*outside_table([results], round_.outside), changed]
    shorter = left if len(right) > 1 else right
    shorter.append(warnings)
    return [words, fans, grid([Group("", left), Group("", right)])]


def _of_several(round_: RoundResults, models: Sequence[Results]) -> list[Block]:
    """With no official forecast: the first model's fans with the others' lines, and all their leading headlines."""
    names = on_first_screen(models)
    fans = grid([_fan_of_first(having(models, name), name) for name in names])
    table = together(models, names, "Forecast by year")
    changed = what_changed(models, names)
    warnings = _warnings(round_, warnings_by_model(models, round_.day))
    below = [*_age(round_, f"Newest figures of {models[0].title}"), *outside_table(models, round_.outside)]
    if isinstance(changed, Table):  # too long to have the warnings under it
        return [fans, grid([table, changed]), warnings, *below]
    return [fans, grid([table, Group("", [changed, warnings])]), *below]


def _age(round_: RoundResults, lead: str) -> list[Block]:
    text = newest_figures(round_.models[0], round_.day)
    return [Text(text, "note", lead)] if text else []


def _warnings(round_: RoundResults, blocks: Sequence[Block]) -> Group:
    said = [] if blocks else ["None."]
    if count := sum(len(modellers_notes(results)) for results in round_.models):
        said.append(f"The section Model has {counted(count, 'note')} for the modeller.")
    return Group("Warnings", [*blocks, Text(" ".join(said), "note")] if said else blocks)


def _fan_of_first(models: Sequence[Results], name: str) -> Chart:
    first, *others = models
    lines = [first, *(results for results in others if results.per_year == first.per_year)]
    chart = fan_chart(first, name, lines)
    banded = len(chart.figure["data"]) > len(lines)
    whose = ""
    if len(lines) == 1:
        whose = first.title
    elif banded:
        whose = f"bands: {first.title}"
    return replace(chart, unit="; ".join(filter(None, [chart.unit, whose])))
