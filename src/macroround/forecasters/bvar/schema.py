"""A Bayesian VAR's keys in a round file, and what it stores."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal

import pydantic
from pydantic import Field

from macroround.forecasters.record import ForecastRecord, Record
from macroround.forecasters.schema import EntrySpec
from macroround.language.schema import VariableSpec
from macroround.spec import Name, Spec

POSTERIOR_RECORD = "system.json"
TransformName = Literal["level", "log", "change", "growth", "growth_on_year"]
SMALLEST_HYPERPARAMETER = 1e-6
LARGEST_HYPERPARAMETER = 1e6


def _number_or(*words: str, largest: float = LARGEST_HYPERPARAMETER) -> pydantic.AfterValidator:
    """One message for a hyperparameter, in place of one for each member of a union."""

    def check(value: float | str) -> float | str:
        if value in words:
            return value
        try:
            number = float(value)
        except ValueError:
            number = math.nan
        if not SMALLEST_HYPERPARAMETER <= number <= largest:
            allowed = f"a number from {SMALLEST_HYPERPARAMETER:g} to {largest:g}, or {' or '.join(words)}"
            raise ValueError(f"should be {allowed}, not '{value}'")
        return number

    return pydantic.AfterValidator(check)


Tightness = Annotated[float | str, _number_or("auto")]
LagDecay = Annotated[float | str, _number_or("auto", largest=10)]
LongRunTightness = Annotated[float | str, _number_or("auto", "none")]


class SeriesSpec(VariableSpec):
    """How one series of the databank enters the model."""

    transform: TransformName = Field(
        description="`level`, `log`, `change`, `growth` or `growth_on_year`. The word alone stands for this key."
    )
    own_lag: float | None = Field(
        None,
        ge=-1,
        le=1,
        description="The prior mean of the coefficient on its own first lag. By default it goes by `transform`.",
    )
    long_run: float | None = Field(
        None,
        description="What it returns to: percent a year for a growth rate, an amount a year for a `change`, "
        "and otherwise a value in the databank's units.",
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _plain_transform(cls, value: Any) -> Any:
        return {"transform": value} if isinstance(value, str) else value


class ShrinkageSpec(Spec):
    """The hyperparameters. `auto` lets the marginal likelihood choose one."""

    tightness: Tightness = Field(
        "auto", description="The prior standard deviation of the coefficient on a series' own first lag."
    )
    lag_decay: LagDecay = Field(1.0, description="That of lag l is smaller by l to this power.")
    sum_of_coefficients: LongRunTightness | None = Field(
        None, description="How loosely each series with `own_lag: 1` is held to a unit root of its own."
    )
    single_unit_root: LongRunTightness | None = Field(
        None, description="How loosely the series are held to a shared trend, or else to their first values."
    )
    mean_tightness: LongRunTightness | None = Field(
        None, description="How loosely each series is held to its `long_run`, or else to its median."
    )


class BvarSettings(Spec):
    """The keys that decide the estimates."""

    series: dict[Name, SeriesSpec] = Field(
        {}, description="For a Bayesian VAR: the databank's series, each with the form in which it enters."
    )
    lags: int | None = Field(
        None, ge=1, le=60, description="The number of lags; by default those of a year, and at least two."
    )
    prior: ShrinkageSpec = Field(ShrinkageSpec(), description="How tight the priors are.")
    seasonal: bool | None = Field(
        None, description="Whether each season has its own constants; by default, if any series is seasonal."
    )
    outliers: tuple[str, ...] | None = Field(
        None,
        description="The periods or years to scale down, such as `[2020Q2, 2020Q3]`, or `[]` for none. "
        "By default they are found from the data.",
    )
    estimate_from: str | None = Field(
        None, description="The first period of data to use; by default the first that has every series."
    )


class BvarSpec(EntrySpec, BvarSettings):
    """A Bayesian VAR of some series of the databank."""

    title: str = Field("", description="The model's name in the report.")

    @property
    def settings(self) -> BvarSettings:
        return BvarSettings(**{key: getattr(self, key) for key in BvarSettings.model_fields})


class BvarRecord(ForecastRecord):
    settings: BvarSettings

    def definition(self) -> object:
        for_display = {"series": {"__all__": set(VariableSpec.model_fields)}}
        return list(self.settings.series), self.settings.model_dump(exclude=for_display)


class PosteriorRecord(Record):
    """system.json. The matrices are those of `timeseries.bvar.Posterior`."""

    first: str  # of the transformed series, whose first `lags` periods serve only as regressors
    last: str
    lags: int
    seasons: int
    hyperparameters: dict[str, float]
    chosen: list[str]  # those of them that the marginal likelihood chose
    log_marginal_likelihood: float
    degrees_of_freedom: int
    coefficients: list[list[float]]
    coefficient_root: list[list[float]]
    scale_root: list[list[float]]
    scales: dict[str, float]  # of the errors, by period, where they are not 1
    drifting: list[str]  # the series whose seasonal pattern is not fixed
    largest_root: float  # at the posterior mean
    long_run: dict[str, float]  # in the units of the key `long_run`; empty if the model has no mean
    notes: list[str]
