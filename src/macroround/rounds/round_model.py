"""One model of a round, with its kind and the releases that it reads."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from macroround.errors import ConfigError, DataError, Location, suggest
from macroround.forecast.headlines import Headline
from macroround.forecast.schema import HeadlineSpec
from macroround.forecasters.entry import ModelEntry
from macroround.forecasters.interface import Forecaster, InformationSet
from macroround.forecasters.kind import Kind
from macroround.forecasters.results import read_information_set
from macroround.forecasters.schema import EntrySpec
from macroround.prepare.inputs import locate_releases
from macroround.prepare.recipe import Recipe, load_recipe
from macroround.prepare.unread import unread_releases
from macroround.releases.store import Release, dated_releases
from macroround.rounds.project import Request
from macroround.synthetic.releases import RECIPE
from macroround.synthetic.unused import sample_notes


class _Choice(NamedTuple):
    recipe: Recipe
    releases: dict[str, Release]  # by source
    notes: list[str]  # on the recipes that were passed over


class OfficialKey(NamedTuple):
    """The round's key `official`."""

    name: str
    where: Location


@dataclass(frozen=True, eq=False, kw_only=True)
class RoundModel(ModelEntry[EntrySpec]):
    kind: Kind[Any]
    request: Request
    cut: int  # quarters taken off the end of every series
    round_models: Mapping[str, RoundModel] = field(default_factory=dict, repr=False)
    official: OfficialKey | None = None  # only the round's first model has it

    def information_set(self) -> InformationSet:
        return read_information_set(self.folder, self.spec.anchor, has_members=bool(self.kind.members(self)))

    @cached_property
    def forecaster(self) -> Forecaster:
        return self.kind.open(self)

    @property
    def data_owner(self) -> RoundModel:
        """The model that reads and prepares its databank: itself, unless it has the key `data`."""
        if not self.spec.data:
            return self
        return self.round_models[self.spec.data].data_owner

    @property
    def sample_folder(self) -> Path:
        return self.folder / "simulated_releases"

    @property
    def recipe(self) -> Recipe:
        return self.data_owner._choice.recipe

    @property
    def releases(self) -> dict[str, Release]:
        return self.data_owner._choice.releases

    @cached_property
    def vintages(self) -> dict[str, list[Release]]:
        """By source, its dated releases up to the one in use, the earliest first. A backtest may read them."""
        if self.spec.data:
            return self.data_owner.vintages
        if self.is_simulated:
            return {}
        found = {}
        for name, spec in self.recipe.sources.items():
            until = self.releases[name].date or self.request.as_of
            found[name] = dated_releases(name, spec, self.request.folders, until)
        return found

    @cached_property
    def _choice(self) -> _Choice:
        """The first recipe whose releases are all there."""
        if self.is_simulated:  # these exist only once the stage `sample` has run
            recipe = load_recipe(self.sample_folder / RECIPE)
            return _Choice(recipe, locate_releases(recipe, [self.sample_folder]), [])
        notes: list[str] = []
        for name in self.spec.recipe:
            recipe = load_recipe(self.file("recipe", name))
            try:
                return _Choice(
                    recipe, locate_releases(recipe, self.request.folders, self.request.as_of), notes
                )
            except DataError as error:
                if name == self.spec.recipe[-1]:
                    hint = "\nWith --sample the round runs on simulated releases." if self.spec.sample else ""
                    raise DataError(error.cause + hint, error.where) from None
                if len(self.request.folders) > 1:  # the user brought data, and may expect this recipe
                    notes.append(f"the recipe {recipe.path.name} was passed over: {error.cause}")
        raise AssertionError("a model has a recipe")

    @cached_property
    def release_notes(self) -> list[str]:
        """What a reader should know of the choice of releases. It is told with the model that reads them."""
        if self.spec.data:
            return []
        if self.is_simulated:
            return list(sample_notes(self.file("sample")))
        unread = unread_releases(self.recipe, self.releases, self.request.folders, self.request.as_of)
        return [*self._choice.notes, *unread]

    def events(self) -> dict[str, Headline]:
        """The conditions whose probability is wanted, by name."""
        headlines = self.forecaster.headlines
        found = {}
        events = self.spec.uncertainty.events if self.spec.uncertainty else {}
        for name, event in events.items():
            if name in headlines:
                raise ConfigError(
                    f"'{name}' already names a headline", self.where("uncertainty", "events", name)
                )
            source = self.source(event.condition, "uncertainty", "events", name, "condition")
            found[name] = headlines.condition(HeadlineSpec(formula=event.condition), source)
        return found

    def scored_headlines(self) -> dict[str, Headline]:
        """Those that the backtest scores."""
        if self.spec.backtest is None:
            return {}
        headlines = self.forecaster.headlines
        where = self.where("backtest", "headlines")
        names = self.spec.backtest.headlines or list(headlines)
        for name in names:
            if name not in headlines:
                raise ConfigError(f"'{name}' is not among the headlines{suggest(name, headlines)}", where)
        return {name: headlines[name] for name in names}
