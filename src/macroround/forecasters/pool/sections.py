"""A pool's parts of the report."""

from __future__ import annotations

from macroround.forecasters.kind import Sections
from macroround.forecasters.pool.blocks import member_blocks, nowcast_blocks, record_blocks
from macroround.forecasters.pool.schema import PoolRecord
from macroround.forecasters.record import DrawsRecord
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Group, Text, grid
from macroround.timeseries.tables import DRIFT

_HOW = (
    "Bridge equations on the indicators give the periods that are over or under way. The members go on from there, "
    "so the nowcast is part of each one's forecast and record. The pool is the weighted mean of their changes on a "
    "year earlier."
)


class PoolSections(Sections):
    def model(self, results: Results[PoolRecord]) -> list[Block]:
        return [] if results.is_guide else self._members(results)

    def in_sample(self, results: Results[PoolRecord]) -> list[Block]:
        return [] if results.is_guide else self._records(results)

    def behind_official(self, results: Results[PoolRecord]) -> list[Block]:
        return [*self._members(results), Group("The members' track records", self._records(results))]

    def indicators(self, results: Results[PoolRecord]) -> list[str]:
        return [name for name in results.table("nowcast")["indicator"].unique() if name != DRIFT]

    def _members(self, results: Results[PoolRecord]) -> list[Block]:
        titles = _titles(results)
        members = []
        nowcasts = []
        for name, nature in results.record.settings.targets.items():
            label = results.label(name)
            is_rate = nature == "rate"
            members += member_blocks(results.rows("members", variable=name), label, is_rate, titles)
            nowcast = results.rows("nowcast", variable=name)
            labels = [
                part if part == DRIFT else _distinct_label(results, part) for part in nowcast["indicator"]
            ]
            nowcasts += nowcast_blocks(nowcast.assign(indicator=labels), label, is_rate)
        return [Text(_HOW, "note"), grid(members), grid(nowcasts)]

    def _records(self, results: Results[PoolRecord]) -> list[Block]:
        blocks = []
        titles = _titles(results)
        for name in results.record.settings.targets:
            scores = results.rows("scores", variable=name)
            blocks += record_blocks(scores, results.label(name), results.per_year, titles)
        return [grid(blocks)] if blocks else []

    def sources_of_risk(self, results: Results[PoolRecord], drawn: DrawsRecord) -> list[str]:
        return ["the members' own distributions, scaled to the size of the pool's past errors"]


def _titles(results: Results[PoolRecord]) -> dict[str, str]:
    return {name: member.title for name, member in results.record.members.items()}


def _distinct_label(results: Results[PoolRecord], name: str) -> str:
    label = results.label(name)
    namesakes = [
        other for other in results.table("nowcast")["indicator"].unique() if results.label(other) == label
    ]
    return label if len(namesakes) == 1 else f"{label} ({name})"
