"""How a kind of forecaster takes part in a round: its keys, its jobs, its record and its parts of the report.

A kind's own `kind.py` is imported whenever a round is planned, so it imports the heavy packages only in its methods.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Generic, Literal, NamedTuple

import pandas as pd

from macroround.errors import ConfigError
from macroround.forecast.setup import Forecast
from macroround.forecasters.entry import ModelEntry, SpecT
from macroround.forecasters.interface import Fitted, Forecaster
from macroround.forecasters.record import FORECAST_RECORD, DrawsRecord, ForecastRecord
from macroround.forecasters.results import Results
from macroround.forecasters.schema import EntrySpec
from macroround.periods import Frequency
from macroround.presentation.blocks import Block

FORECAST_OUTPUTS = (FORECAST_RECORD, "values.parquet", "headlines.parquet", "deviations.parquet")


@dataclass(frozen=True)
class Stage:
    """A rule of the workflow. It inherits the packages and keys of the stages before it."""

    rule: str
    outputs: tuple[str, ...]  # those that it always writes, in the model's folder; {job} is the job's number
    packages: tuple[str, ...] = ()  # of macroround, whose code it runs
    keys: tuple[str, ...] = ()  # of the model's entry, on which its results depend
    is_local: bool = False  # too quick to be sent to a cluster
    mem_mb: int = 2000
    minutes: int = 30


class JobsOf(NamedTuple):
    """The jobs of one rule of another model of the same round.

    Two rules stand for the job of any model: "validate" for the one that gives its checked databank, and "forecast"
    for its kind's `forecast_stage`.
    """

    model: str
    rule: str


@dataclass(frozen=True)
class Task:
    """One job of a stage, for one model."""

    stage: Stage
    run: Callable[[], None]
    after: tuple[str, ...] = ()  # the rules whose jobs for this model come first
    number: int | None = None  # where the stage is split into several jobs
    # `estimation` comes before the forecast, and `backtest` runs only with one.
    role: Literal["estimation", "analysis", "backtest"] = "estimation"
    files: Callable[[], list[Path]] = list  # the user's files that no earlier job has read
    facts: Callable[[], list[Any]] = list  # anything else on which its results depend, as JSON values
    after_others: tuple[JobsOf, ...] = ()  # the jobs of other models that come first


class Sections:
    """What a kind adds to the report. Each method gives blocks or sentences for one place in it."""

    def model(self, results: Results[Any]) -> list[Block]:
        """The section Model."""
        return []

    def outlook(self, results: Results[Any]) -> list[Block]:
        """Under Outlook, after the risks."""
        return []

    def scenario(self, results: Results[Any], name: str) -> list[Block]:
        """Beside what one scenario states."""
        return []

    def after_scenarios(self, results: Results[Any]) -> list[Block]:
        return []

    def in_sample(self, results: Results[Any]) -> list[Block]:
        """Under Track record, besides the backtest."""
        return []

    def on_backtest(self, results: Results[Any]) -> list[Block]:
        """What a reader of the backtest's scores should know."""
        return []

    def sources_of_risk(self, results: Results[Any], drawn: DrawsRecord) -> list[str]:
        """What the fans are drawn from, as the items of a list."""
        return []

    def warnings(self, results: Results[Any]) -> list[str]:
        """Sentences on the model that are a reason to distrust its forecast, for the first screen."""
        return []

    def notes(self, results: Results[Any]) -> list[str]:
        """Sentences for the modeller, at the head of the section Model."""
        return []

    def indicators(self, results: Results[Any]) -> list[str]:
        """The series that give its first periods, so that the first screen can say how new they are."""
        return []

    def behind_official(self, results: Results[Any]) -> list[Block]:
        """In the section Official forecast, if that takes its headlines from this model."""
        return []


class Kind(ABC, Generic[SpecT]):
    name: ClassVar[str]  # under `kind` in a round file
    label: ClassVar[str]  # for messages: "a structural model"
    spec: ClassVar[type[EntrySpec]]  # its keys
    required_keys: ClassVar[tuple[str, ...]] = ()
    inner_keys: ClassVar[tuple[str, ...]] = ()  # keys such as "uncertainty.block" that not every kind honours
    suffixes: ClassVar[tuple[str, ...]] = ()  # of model files that need no `kind`
    can_be_steered: ClassVar[bool] = False  # its `Fitted` has `steered`, so it can give the official forecast
    record: ClassVar[type[ForecastRecord]]
    stages: ClassVar[tuple[Stage, ...]]  # of its tasks
    forecast_stage: ClassVar[Stage]  # its outputs are FORECAST_OUTPUTS and the `tables` of its Fitted

    @abstractmethod
    def open(self, entry: ModelEntry[SpecT]) -> Forecaster:
        """Read and check the model that the entry describes."""

    @abstractmethod
    def tasks(self, entry: ModelEntry[SpecT]) -> Sequence[Task]:
        """Its jobs, each after those that it needs. The first comes after "validate"."""

    @abstractmethod
    def load(self, entry: ModelEntry[SpecT]) -> Fitted:
        """The model as its tasks of estimation have stored it."""

    @abstractmethod
    def describe(
        self, entry: ModelEntry[SpecT], fitted: Any, forecasts: Mapping[str, Forecast], shared: ForecastRecord
    ) -> ForecastRecord:
        """The `shared` record with its own fields and notes added. `fitted` came from `load`."""

    @abstractmethod
    def restore(self, results: Results[Any]) -> Fitted:
        """The model of a finished round from its results alone, whatever has become of its files."""

    @abstractmethod
    def sections(self) -> Sections: ...

    def check_keys(self, entry: ModelEntry[SpecT]) -> None:
        """Raise if a key that `open` does not read is at odds with the model. Its fault then hides no other."""

    def members(self, entry: ModelEntry[SpecT]) -> dict[str, dict[str, str]]:
        """The other models whose forecasts its information set holds; for each, its names for our variables."""
        return {}

    def files(self, entry: ModelEntry[SpecT]) -> list[Path]:
        """The user's files that define the model."""
        return []

    def seeds(self, entry: ModelEntry[SpecT]) -> dict[str, int]:
        """Of its estimation, for the manifest."""
        return {}

    def notes(self, entry: ModelEntry[SpecT]) -> Iterable[str]:
        """What its files and keys say to no effect, as far as that can be told without data."""
        return ()

    def comparisons(self, earlier: Results[Any], later: Results[Any]) -> dict[str, pd.DataFrame]:
        """Its own tables on the change since the previous round, by the names of their files. Both are of this kind."""
        return {}

    def simulate(self, entry: ModelEntry[SpecT], folder: Path) -> None:
        """Write simulated releases and their recipe into the folder, for `--sample`."""
        raise ConfigError(f"{self.label} cannot simulate its releases", entry.where("sample"))


@dataclass(frozen=True)
class Benchmark:
    """A forecaster that every backtest holds the model against. It sees only the headlines' history."""

    method: str  # in the tables of the backtest
    label: str
    make: Callable[[Sequence[str], Frequency], Forecaster]  # from the names of the headlines
    is_combined: bool = True  # a member of the combined forecast
