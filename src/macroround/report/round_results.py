"""The results of all the models of a round, and the part that each has in the report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from macroround.files import read_json
from macroround.forecasters.results import SHARED_DATA, Results
from macroround.language.schema import VariableSpec
from macroround.prepare.inputs import latest_release_date
from macroround.report.outside.forecasts import OutsideForecasts


@dataclass(frozen=True, eq=False)
class RoundResults:
    models: Sequence[Results]
    outside: OutsideForecasts | None = None

    @classmethod
    def of(cls, models: Sequence[Results], outside: OutsideForecasts | None = None) -> RoundResults:
        """From the models in the round file's order. It tells each what it is to the others."""
        first, *others = models
        guide = None
        linked = []
        for results in others:
            is_guide = results.folder.name == first.record.official
            borrowed = _described_by_owner(results, models)
            linked.append(replace(results, alone=False, is_guide=is_guide, borrowed=borrowed))
            if is_guide:
                guide = linked[-1]
        alone = bool(first.record.official) or not others
        return cls([replace(first, alone=alone, guide=guide), *linked], outside)

    @property
    def on_first_screen(self) -> Sequence[Results]:
        """The official forecast, if there is one; otherwise every model."""
        return self.models[:1] if self.models[0].alone else self.models

    @property
    def rivals(self) -> list[Results]:
        """All but the model that gives the official forecast its headlines."""
        return [results for results in self.models if not results.is_guide]

    @property
    def other_members(self) -> list[Results]:
        """The models, besides the first, whose forecasts go into the official one."""
        guide = self.models[0].guide
        names = guide.record.members if guide else {}
        return [results for results in self.models[1:] if results.folder.name in names]

    @cached_property
    def day(self) -> date | None:
        """The latest date on a release or an outside forecast. A report never asks the clock."""
        days = [latest_release_date(results.table("inputs")) for results in self.models]
        if self.outside is not None and len(self.outside.figures):
            days.append(date.fromisoformat(self.outside.figures["earliest"].max()))
        return max(filter(None, days), default=None)


def _described_by_owner(results: Results, models: Sequence[Results]) -> dict[str, VariableSpec]:
    """The variables of the model whose databank this one uses."""
    owner = read_json(results.folder / SHARED_DATA)["model"] if results.shares_data else None
    return next((each.record.variables for each in models if each.folder.name == owner), {})
