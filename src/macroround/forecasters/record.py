"""The JSON files among a model's results. Each kind adds its own fields to `ForecastRecord`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, ClassVar, Generic, Self, TypeVar

import pydantic

from macroround.errors import ConfigError
from macroround.files import read_json, write_json
from macroround.forecast.headlines import Headlines
from macroround.forecast.scenarios.scenario import Scenario, build_scenario
from macroround.forecast.schema import ChangeSpec, HeadlineSpec, ScenarioSpec, UncertaintySpec
from macroround.installation import FORMAT_VERSION
from macroround.language.schema import VariableSpec
from macroround.language.variables import Variables
from macroround.periods import Frequency
from macroround.prepare.recipe import Recipe, build_recipe
from macroround.prepare.schema import RecipeSpec
from macroround.spec import Spec
from macroround.yamlfile import Document, parse_yaml

FORECAST_RECORD = "forecast.json"
# The scenarios that a round makes by itself.
BASELINE = "baseline"
NO_JUDGEMENT = "no_judgement"
MODEL_ALONE = "model_alone"  # beside an official forecast: the same model, neither steered nor judged
SpecT = TypeVar("SpecT", bound=Spec)


def read_versioned(path: Path) -> dict[str, Any]:
    """A JSON file that states its format version, if this release can read that."""
    content = read_json(path)
    version = content.get("format_version") if isinstance(content, dict) else None
    if not isinstance(version, int):
        raise ConfigError("was not written by macroround: it has no format version", path)
    if version > FORMAT_VERSION:
        raise ConfigError(f"has format version {version}; this release reads up to {FORMAT_VERSION}", path)
    return dict(content)


class Record(pydantic.BaseModel):
    """Fields that a record does not know are passed over."""

    model_config = pydantic.ConfigDict(frozen=True, defer_build=True)

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.of(read_json(path), path)

    @classmethod
    def of(cls, content: Any, path: Path) -> Self:
        try:
            return cls.model_validate(content)
        except pydantic.ValidationError as failure:
            problem = failure.errors()[0]
            place = ".".join(map(str, problem["loc"]))
            raise ConfigError(f"is damaged at '{place}': {problem['msg']}", path) from None

    def write(self, path: Path) -> None:
        # Only the keys that were given: a specification tells a stated default from an unstated one.
        write_json(self.model_dump(mode="json", by_alias=True, exclude_unset=True), path)


class StoredFile(Record, Generic[SpecT]):
    """A configuration file's content, as it was checked."""

    name: str
    content: SpecT

    def document(self) -> Document:
        data = self.content.model_dump(mode="json", by_alias=True, exclude_unset=True)
        return Document(
            Path(self.name), json.dumps(data), data
        )  # the limits on a model's size go by its text


class AssumptionSummary(Record):
    rule: str  # in words
    why: str


class ScenarioSummary(Record):
    title: str
    description: str
    assumptions: dict[str, AssumptionSummary]
    changes: list[ChangeSpec]


class MemberSummary(Record):
    title: str
    variables: dict[str, str]  # its own name for each of the pool's


class ForecastRecord(Record):
    """What the report tells of a forecast, and what a later round needs to make it again."""

    # Whether the model's figures for periods before the start are estimates of the past, not forecasts.
    smooths_history: ClassVar[bool] = False

    format_version: int
    kind: str
    title: str
    source: str
    frequency: Frequency
    solved_from: str  # the first period that the model fills
    start: str
    last: str
    anchor: tuple[str, ...]
    horizon: int
    headlines: dict[str, HeadlineSpec]
    made_from: dict[str, list[str]]  # the variables in each headline
    averaged: list[str] = []  # headlines whose years are means only because the model does not say otherwise
    without_years: list[str] = []
    variables: dict[str, VariableSpec]
    scenarios: dict[str, ScenarioSummary]  # the baseline among them
    notes: list[str]
    # The notes that bear on whether the forecast can be trusted. An earlier release did not tell them apart.
    cautions: list[str] | None = None
    recipes: list[StoredFile[RecipeSpec]]  # the most basic first
    baseline: ScenarioSpec  # with the files that it extends merged in
    members: dict[str, MemberSummary] = {}  # the other models whose forecasts it takes
    official: str = (
        ""  # if its baseline is the official forecast: the model onto whose headlines it is steered
    )
    steered: list[str] = []  # those headlines

    @classmethod
    def upgraded(cls, content: dict[str, Any], path: Path) -> dict[str, Any]:
        """The content of a record of format 1, which held configuration files as text, in today's layout."""
        recipes = [_stored_text(name, text, path) for name, text in content["recipe_files"]]
        chain = [parse_yaml(text, path.with_name(name)) for name, text in content["baseline_files"]]
        baseline = build_scenario([(document, document.parse(ScenarioSpec)) for document in chain])
        return content | {"recipes": recipes, "baseline": baseline.spec}

    def definition(self) -> object:
        """What decides the model's estimates, besides the data. It tells whether two rounds have the same model."""
        raise NotImplementedError

    def recipe(self) -> Recipe:
        return build_recipe([(file.document(), file.content) for file in self.recipes])

    def baseline_scenario(self) -> Scenario:
        stored = StoredFile[ScenarioSpec](name="baseline", content=self.baseline)
        return build_scenario([(stored.document(), self.baseline)])

    def parsed_headlines(self, variables: Variables) -> Headlines:
        found = Headlines(variables)
        for name, spec in self.headlines.items():
            found = found.adding(name, found.parse(spec))
        return found


def _stored_text(name: str, text: str, path: Path) -> dict[str, Any]:
    return {"name": name, "content": parse_yaml(text, path.with_name(name)).data}


class DrawsRecord(Record, UncertaintySpec):
    """uncertainty.json: the settings of the draws."""

    failed: int  # draws that had no solution


class ChangesRecord(Record):
    """changes.json"""

    previous_start: str
    notes: list[str]


class BacktestRecord(Record):
    """backtest.json"""

    first_origin: str
    last_origin: str
    most_failed_draws: float  # as a share, at the worst origin
    horizons_without_outturn: list[int] = []
    published_sample_end: str | None = None
