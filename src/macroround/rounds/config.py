"""A round file, resolved: each model with its files, releases and folder of results."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from macroround.errors import ConfigError, DataError, Location, require_name
from macroround.files import write_parquet
from macroround.forecast.measures import Vocabulary
from macroround.forecast.scenario import Scenario, load_scenario
from macroround.language.model import Model, load_model, source_at
from macroround.prepare.inputs import locate_releases
from macroround.prepare.recipe import Recipe, load_recipe
from macroround.releases.store import Release, parse_date
from macroround.replicate.paper import Paper, load_paper
from macroround.rounds.dsge.names import load_names, mod_files
from macroround.rounds.project import Request, is_simulated
from macroround.rounds.schema import PartSpec, RoundSpec
from macroround.sample.releases import RECIPE, own_baseline, sample_frequency
from macroround.yamlfile import Document, load_chain

BASELINE, NO_JUDGEMENT = "baseline", "no_judgement"
_OWN_FOLDERS = ("logs", "previous", "inputs")
_DSGE_KEYS = ("title", "levels", "posterior")
_STRUCTURAL_KEYS = (
    *("mode", "simulate_from", "contributions", "multipliers", "stability_years"),
    *(f"uncertainty.{key}" for key in ("block", "residuals", "coefficients", "exogenous", "tolerance")),
    "backtest.published_sample_end",
)


@dataclass(frozen=True, eq=False)
class Part:
    """One model of a round. `documents` has the file that gave each key of `spec`."""

    name: str
    spec: PartSpec
    documents: Mapping[str, Document]
    request: Request
    cut: int

    @property
    def folder(self) -> Path:
        return self.request.out / self.name

    def write(self, table: pd.DataFrame, name: str) -> None:
        """Store a result. Every table goes through here, so that all of a sample's are marked."""
        write_parquet(table, self.folder / f"{name}.parquet", self.request.sample)

    def where(self, key: str, *inner: str | int) -> Location:
        return self.documents.get(key, self.documents["model"]).locate("models", self.name, key, *inner)

    def file(self, key: str, name: str) -> Path:
        return self.documents[key].relative_file(name, "models", self.name, key)

    @cached_property
    def model_file(self) -> Path:
        return self.file("model", str(self.spec.model))

    @property
    def is_dsge(self) -> bool:
        return str(self.spec.model).lower().endswith(".mod")

    @cached_property
    def stored_posterior(self) -> Path | None:
        """A sample estimates its own."""
        name, where = self.spec.posterior.stored, self.where("posterior", "stored")
        if not name or self.request.sample:
            return None
        folder = Path(os.path.normpath(self.documents["posterior"].path.parent / name))
        if not (folder / "posterior.json").is_file():
            raise ConfigError(f"{folder} holds no posterior: there is no posterior.json", where)
        if folder.resolve() == (self.folder / "dsge").resolve():
            raise ConfigError("this run would overwrite the posterior that it uses", where)
        return folder

    @property
    def chains(self) -> range:
        """The numbers of the chains that this round runs."""
        spec = self.spec.posterior
        return range(1, 1 + spec.chains) if spec.draws and not self.stored_posterior else range(0)

    @cached_property
    def model(self) -> Model:
        """Model text that states no frequency takes the recipe's. This needs no release."""
        recipes = [load_recipe(self.file("recipe", name)) for name in self.spec.recipe[:1]]
        if not self.is_dsge:
            return load_model(self.model_file, recipes[0].frequency if recipes else None)
        levels = {
            name: source_at(self.documents["levels"], ("models", self.name, "levels", name), text)
            for name, text in self.spec.levels.items()
        }
        frequency = recipes[0].frequency if recipes else sample_frequency(self.sample_file)
        return load_names(self.model_file, frequency, levels)

    @property
    def model_files(self) -> list[Path]:
        if self.is_dsge:
            return mod_files(self.model_file)
        return [document.path for document in self.model.documents]

    @cached_property
    def sample_file(self) -> Path:
        return self.file("sample", str(self.spec.sample))

    @property
    def sample_folder(self) -> Path:
        return self.folder / "simulated_releases"

    @cached_property
    def _chosen(self) -> tuple[Recipe, dict[str, Release], list[str]]:
        notes: list[str] = []
        if self.request.sample:  # these exist only once the stage `sample` has run
            recipe = load_recipe(self.sample_folder / RECIPE)
            return recipe, locate_releases(recipe, [self.sample_folder]), notes
        for name in self.spec.recipe:
            recipe = load_recipe(self.file("recipe", name))
            try:
                return recipe, locate_releases(recipe, self.request.folders, self.request.as_of), notes
            except DataError as error:
                if name == self.spec.recipe[-1]:
                    hint = "\nWith --sample the round runs on simulated releases." if self.spec.sample else ""
                    raise DataError(error.cause + hint, error.where) from None
                if len(self.request.folders) > 1:  # the user brought data, and may expect this recipe
                    notes.append(f"the recipe {recipe.files[0].name} was passed over: {error.cause}")
        raise AssertionError("a part has a recipe")

    @property
    def recipe(self) -> Recipe:
        return self._chosen[0]

    @property
    def releases(self) -> dict[str, Release]:
        return self._chosen[1]

    @property
    def notes(self) -> list[str]:
        return [] if self.request.sample else self._chosen[2]

    @cached_property
    def baseline(self) -> Scenario:
        if self.request.sample and (own := own_baseline(self.sample_file)):
            return load_scenario(own)
        name = self.spec.baseline
        return load_scenario(self.file("baseline", name)) if name else Scenario(BASELINE)

    @cached_property
    def scenarios(self) -> dict[str, Scenario]:
        found: dict[str, Scenario] = {}
        for name in self.spec.scenarios:
            scenario = load_scenario(self.file("scenarios", name))
            if scenario.name in (*found, BASELINE, NO_JUDGEMENT):
                cause = f"a scenario takes its file's name, and the name '{scenario.name}' is taken"
                raise ConfigError(cause, self.where("scenarios"))
            if set(scenario.files) & set(self.baseline.files):
                cause = (
                    "every scenario starts from the baseline; extending it would apply its judgement twice"
                )
                raise ConfigError(cause, scenario.files[0])
            found[scenario.name] = scenario
        return found

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """The model's variables and the headlines. With no headlines given, the first equations stand in."""
        model = self.model
        known = [*model.endogenous, *model.exogenous]
        for key in ("anchor", "contributions", "multipliers"):
            for name in getattr(self.spec, key):
                require_name(name, known, self.where(key))
        words = Vocabulary(model)
        for name, measure in self.spec.headlines.items():
            document, place = self.documents["headlines"], ("models", self.name, "headlines", name)
            formula = source_at(document, (*place, "formula"), measure.formula)
            annual = source_at(document, (*place, "annual"), measure.annual or "")
            words = Vocabulary(model, {**words.headlines, name: words.figure(measure, formula, annual)})
        return (
            words
            if words.headlines
            else Vocabulary(model, {n: words.variable(n) for n in (model.endogenous or known)[:8]})
        )


@dataclass(frozen=True, eq=False)
class Round:
    name: str
    spec: RoundSpec
    request: Request
    files: tuple[Path, ...]
    parts: Mapping[str, Part]
    previous: Round | None  # a previous round that is run with this one
    previous_folder: Path | None
    papers: Mapping[str, Paper] = field(default_factory=dict)

    def part(self, folder: str | Path, name: str) -> Part:
        """The model of this round, or of the previous one, whose results are under `folder`."""
        return next(part for part in self.all_parts() if part.folder == Path(folder, name))

    def all_parts(self) -> Iterator[Part]:
        yield from self.parts.values()
        yield from self.previous.parts.values() if self.previous else ()


def load_round(request: Request, *, with_previous: bool = True) -> Round:
    """Read a round file. Under `extends`, a model's keys override those of the same model one by one."""
    chain = load_chain(request.file, RoundSpec)
    document, spec = chain[-1]
    if spec.as_of and request.as_of is None:
        request = replace(request, as_of=parse_date(spec.as_of, document.locate("as_of")))
    files = tuple(holder.path for holder, _ in reversed(chain))
    if papers := _papers(chain, request):
        return Round(request.file.stem, spec, request, files, {}, None, None, papers)
    parts: dict[str, Part] = {}
    for holder, layer in chain:
        for name, entry in layer.models.items():
            given = {key: getattr(entry, key) for key in entry.model_fields_set}
            under = parts.get(name) or Part(name, entry, {}, request, spec.cut)
            documents = {**under.documents, **dict.fromkeys(given, holder)}
            parts[name] = replace(under, spec=under.spec.model_copy(update=given), documents=documents)
    if not parts:
        raise ConfigError("the key 'models' is missing or empty", document.path)
    for name, part in parts.items():
        if name in _OWN_FOLDERS:
            raise ConfigError(
                f"'{name}' cannot name a model; the round uses that folder", document.locate("models", name)
            )
        for key in ("model", "sample" if request.sample else "recipe"):
            if not getattr(part.spec, key):
                hint = ", so there is nothing to simulate" if key == "sample" else ""
                raise ConfigError(f"the key '{key}' is missing{hint}", document.locate("models", name))
        _refuse_keys_of_the_other_kind(part)

    previous, folder = None, None
    if spec.previous and with_previous:
        if spec.previous.round:
            folder = request.out / "previous"
            file = document.relative_file(spec.previous.round, "previous", "round")
            own = load_chain(file, RoundSpec)[-1][1].as_of
            earlier = replace(request, file=file, out=folder, as_of=None if own else request.as_of)
            previous = load_round(earlier, with_previous=False)
            for name in parts.keys() & previous.parts.keys():
                if parts[name].is_dsge != previous.parts[name].is_dsge:
                    cause = f"'{name}' is a DSGE model in only one of this round and the previous; rename it"
                    raise ConfigError(cause, parts[name].where("model"))
        elif not request.sample:  # simulated figures are not compared with a real round
            folder = Path(os.path.normpath(document.path.parent / str(spec.previous.results)))
            where = document.locate("previous", "results")
            if not (folder / "manifest.json").is_file():
                raise ConfigError(f"{folder} holds no finished round; run that round first", where)
            if folder.resolve() == request.out.resolve():
                raise ConfigError("this run would overwrite the round that it is compared with", where)
            if is_simulated(folder):
                raise ConfigError(f"{folder} holds a round on simulated data", where)
    return Round(request.file.stem, spec, request, files, parts, previous, folder)


def _refuse_keys_of_the_other_kind(part: Part) -> None:
    for key in _STRUCTURAL_KEYS if part.is_dsge else _DSGE_KEYS:
        outer, *inner = key.split(".")
        given = getattr(part.spec, outer) if outer in part.documents else None
        if given is not None and (not inner or inner[0] in given.model_fields_set):
            cause = f"'{key}' {'does not go' if part.is_dsge else 'goes only'} with a DSGE model"
            raise ConfigError(cause, part.where(outer, *inner))


def _papers(chain: list[tuple[Document, RoundSpec]], request: Request) -> dict[str, Paper]:
    papers = {
        name: load_paper(holder.relative_file(file, "papers", name), request.folders, request.as_of)
        for holder, layer in chain
        for name, file in layer.papers.items()
    }
    if papers and (request.sample or any(layer.models or layer.previous or layer.cut for _, layer in chain)):
        cause = "a round of 'papers' takes no 'models', 'previous' or 'cut', and no --sample"
        raise ConfigError(cause, chain[-1][0].locate("papers"))
    return papers
