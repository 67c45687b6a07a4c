"""The baseline in detail: every headline, its risks, what drives it, and how it has moved."""

from __future__ import annotations

from macroround.forecasters.record import DrawsRecord
from macroround.forecasters.registry import kind_of
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Group, Table, Text, grid
from macroround.presentation.wording import in_sentence, joined
from macroround.report.sections.changes import changes
from macroround.report.sections.headlines import fan_chart, headline_table, on_first_screen


def outlook(results: Results) -> list[Block]:
    blocks: list[Block] = []
    if not results.alone:
        blocks.append(headline_table(results, "Forecast by year", results.years(2)[:8]))
    if results.per_year > 1:
        blocks.append(headline_table(results, f"Forecast by {results.period_name}", results.periods(3)))
    above = on_first_screen([results]) if results.alone else []
    blocks.append(grid([fan_chart(results, name) for name in results.headlines if name not in above]))
    if results.has("uncertainty.json"):
        blocks.append(Group("Risks", _risks(results)))
    blocks += kind_of(results).sections().outlook(results)
    if results.has("changes.parquet") and len(results.table("changes")):
        blocks.append(Group("Since the previous round", changes(results)))
    return blocks


def _source_of_fans(results: Results, drawn: DrawsRecord) -> str:
    own = f"{drawn.draws:,} draws of: {_sources(results, drawn)}."
    steered = results.record.steered
    if not steered:
        return f"The fans come from {own}"
    labels = joined(in_sentence(results.caption(name).label) for name in steered)
    guide = results.guide
    whose = f": {_sources(guide, drawn)}" if guide else ""
    return (
        f"The fans of {labels} lie around the official path, and have the pool's distribution{whose}. "
        "An event that is written in these headlines is judged on the same figures. "
        f"Any other fan, and an event that names a variable of the model, comes from the model's own {own}"
    )


def _sources(results: Results, drawn: DrawsRecord) -> str:
    return "; ".join(kind_of(results).sections().sources_of_risk(results, drawn))


def _risks(results: Results) -> list[Block]:
    drawn = DrawsRecord.read(results.folder / "uncertainty.json")
    blocks: list[Block] = [Text(_source_of_fans(results, drawn), "note")]
    chances = results.table("probabilities")
    if len(chances):
        table = 100 * chances.pivot(index="event", columns="period", values="probability")
        years_then_periods = dict.fromkeys([*results.years(), *results.periods(0)])
        table = table[[period for period in years_then_periods if period in table]]
        events = [drawn.events[name] for name in table.index]
        table.insert(0, "", [event.label or event.condition for event in events])
        blocks.append(Table("Probabilities, %", table, 0))
    return blocks
