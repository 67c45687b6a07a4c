"""The assumptions and judgement under the baseline."""

from __future__ import annotations

from collections.abc import Sequence

from macroround.forecast.schema import ChangeSpec
from macroround.forecasters.record import NO_JUDGEMENT
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Group, Text, folded, grid
from macroround.presentation.charts import line_chart
from macroround.report.sections.notes import cautions
from macroround.report.sections.official import split_changes
from macroround.report.sections.scenario_tables import assumption_table, change_table
from macroround.report.sections.scenarios import against_baseline, differences_table

_MECHANICAL = "These express no view. They are part of the model alone, and come before it is steered."
_OF_THE_MODEL_ALONE = (
    "These are the assumptions of the model alone. They reach the steered headlines only through its part in the "
    "pool."
)


def assumptions(results: Results) -> list[Block]:
    baseline = results.record.scenarios["baseline"]
    if results.is_guide and not (baseline.changes or baseline.assumptions):
        return []
    blocks: list[Block] = [Text(note, "warning") for note in cautions(results)]
    if results.record.official:
        blocks += _of_official(results)
    elif baseline.changes:
        blocks += _judgement(results, baseline.changes)
    else:
        blocks.append(Text("The baseline has no judgement: it is the model's own forecast.", "note"))
    if baseline.assumptions:
        blocks.append(assumption_table(results, "What the baseline assumes", baseline.assumptions))
        if results.record.official:
            blocks.append(Text(_OF_THE_MODEL_ALONE, "note"))
        charts = [
            line_chart(
                results.label(name),
                results.qualified(results.unit(name), [name]),
                results.path(name, table="values").reindex(results.periods()).to_frame("Baseline"),
                results.rows("values", scenario="baseline", variable=name, status="assumed")["period"]
                .loc[lambda periods: periods >= results.record.solved_from]
                .min(),
                decimals=None,
            )
            for name in baseline.assumptions
        ]
        blocks.append(Group("The assumed paths", [grid(charts)], folded=True))
    return blocks


def _of_official(results: Results) -> list[Block]:
    mechanical, judgement = split_changes(results)
    blocks: list[Block] = [Text("The official forecast has no judgement: it is the steered model's.", "note")]
    if judgement:
        blocks = [Text("Judgement goes on top of the forecast that has been steered onto the pool.", "note")]
        blocks += _judgement(results, judgement)
    if mechanical:
        blocks += [change_table(results, "Mechanical changes", mechanical), Text(_MECHANICAL, "note")]
    return blocks


def _judgement(results: Results, changes: Sequence[ChangeSpec]) -> list[Block]:
    stated = change_table(results, "Judgement", changes)
    effect = differences_table(results, NO_JUDGEMENT, "Effect of the judgement on every headline", sign=-1)
    return [stated, against_baseline(results, [NO_JUDGEMENT]), folded(effect)]
