"""Scenario files, read with those they build on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from macroround.errors import Location
from macroround.forecast.schema import AssumptionSpec, ChangeSpec, ScenarioSpec
from macroround.yamlfile import Document, load_chain


@dataclass(frozen=True)
class Change:
    """An entry under `changes`, and where it is written."""

    spec: ChangeSpec
    document: Document
    number: int

    @property
    def is_mechanical(self) -> bool:
        """It holds at any origin and expresses no view: it says so, or it carries on residuals and names no date."""
        is_dated = bool(self.spec.first or self.spec.last)
        return self.spec.mechanical or (bool(self.spec.residuals) and not is_dated)

    def where(self, *key: str | int) -> Location:
        return self.document.locate("changes", self.number, *key)

    def note(self, text: str) -> str:
        """A note on this change, with its file and line."""
        return self.document.note(("changes", self.number), text)


@dataclass(frozen=True)
class Assumption:
    """An entry under `assumptions`, and where it is written."""

    spec: AssumptionSpec
    where: Location


@dataclass(frozen=True)
class Scenario:
    """The changes of the files it extends come first; its own assumptions replace theirs."""

    name: str
    title: str = ""
    description: str = ""
    assumptions: Mapping[str, Assumption] = field(default_factory=dict)
    changes: tuple[Change, ...] = ()
    files: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()  # on what the files say to no effect

    def without_judgement(self) -> Scenario:
        """With only the changes that are mechanical."""
        return replace(self, changes=tuple(change for change in self.changes if change.is_mechanical))

    def only_judgement(self) -> Scenario:
        """The other changes, to go on top of a forecast that has its assumptions already."""
        judgement = tuple(change for change in self.changes if not change.is_mechanical)
        return replace(self, assumptions={}, changes=judgement, notes=())

    @property
    def spec(self) -> ScenarioSpec:
        """As one file that extends no other."""
        return ScenarioSpec(
            title=self.title,
            description=self.description,
            assumptions={name: assumption.spec for name, assumption in self.assumptions.items()},
            changes=tuple(change.spec for change in self.changes),
        )


def load_scenario(path: Path | str) -> Scenario:
    """Read a scenario file."""
    return build_scenario(load_chain(Path(path), ScenarioSpec))


def build_scenario(chain: Sequence[tuple[Document, ScenarioSpec]]) -> Scenario:
    """From a file and those that it extends, the most basic first. With none, an empty baseline."""
    if not chain:
        return Scenario("baseline")
    assumptions: dict[str, Assumption] = {}
    changes: list[Change] = []
    notes: list[str] = []
    for document, spec in chain:
        for name, rule in spec.assumptions.items():
            assumptions[name] = Assumption(rule, document.locate("assumptions", name))
        changes += [Change(change, document, number) for number, change in enumerate(spec.changes)]
        notes += document.notes
    own_document, own = chain[-1]
    return Scenario(
        name=own_document.path.stem,
        title=own.title or own_document.path.stem,
        description=own.description,
        assumptions=assumptions,
        changes=tuple(changes),
        files=tuple(document.path for document, _ in reversed(chain)),
        notes=tuple(notes),
    )
