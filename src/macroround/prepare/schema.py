"""The keys of a recipe file."""

from __future__ import annotations

from typing import Annotated, Any, Literal

import pydantic

from macroround.periods import Frequency
from macroround.prepare.step import DateList, Dates, Justified
from macroround.prepare.steps import StepEntry
from macroround.releases.spec import LONGEST_DELAY, Selection, SourceSpec
from macroround.spec import Name, Spec

Rule = Literal[
    "present",
    "dates",
    "duplicates",
    "gaps",
    "steps",
    "year_to_date",
    "year_end",
    "positive",
    "range",
    "growth",
    "jumps",
    "identity",
]
Severity = Literal["error", "warning"]
Tolerance = Annotated[float, pydantic.Field(ge=0)]


def _in_order(bounds: tuple[float | None, float | None]) -> tuple[float | None, float | None]:
    low, high = bounds
    if low is not None and high is not None and low > high:
        raise ValueError("the lower bound comes first")
    return bounds


Bounds = Annotated[tuple[float | None, float | None], pydantic.AfterValidator(_in_order)]


class Excuse(Spec):
    """A known finding. Without `periods` it covers every period, future ones too."""

    periods: DateList = pydantic.Field(
        (),
        description="The periods in which the finding is accepted. Without them it is accepted in every "
        "period, future ones too.",
    )
    why: str = pydantic.Field(min_length=1, description="The reason, which is stored with the finding.")


class Accept(Excuse):
    """A known finding on a series."""

    rule: Rule = pydantic.Field(description="The rule whose finding is accepted, such as `jumps`.")


class Checks(Spec):
    """The recipe's own settings for all series."""

    severity: dict[Rule, Severity] = pydantic.Field(
        {},
        description="`error` or `warning` for each rule that is not to have its default, as in `{jumps: error}`.",
    )
    tolerance: Tolerance | None = pydantic.Field(
        None,
        description="The largest gap in an identity, as a fraction of its largest term. If it is stated "
        "nowhere, it is 0.0001.",
    )


class SeriesChecks(Checks):
    """The checks of one series."""

    range: Bounds | None = pydantic.Field(
        None,
        description="The lowest and the highest value allowed, as in `[0, 100]`. `null` leaves a side open.",
    )
    growth: Bounds | None = pydantic.Field(
        None,
        description="The lowest and the highest growth on a year earlier, in percent, as in `[-30, 30]`. "
        "`null` leaves a side open.",
    )
    accept: tuple[Accept, ...] = pydantic.Field(
        (), description="Findings that are known, and are not to count as failures."
    )


class IdentitySpec(Spec):
    """An entry of `identities`. A plain string is its `equation`."""

    equation: str = pydantic.Field(
        description="An equation or an inequality that the series must satisfy, such as `a = b + c`."
    )
    tolerance: Tolerance | None = pydantic.Field(
        None, description="The largest gap, as a fraction of the largest term. By default it is the recipe's."
    )
    severity: Severity | None = pydantic.Field(
        None, description="`error` or `warning`. By default it is that of the rule `identity`."
    )
    accept: tuple[Excuse, ...] = pydantic.Field(
        (), description="Failures that are known, each with its `periods` and `why`."
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _plain_string(cls, value: Any) -> Any:
        return {"equation": value} if isinstance(value, str) else value


class SeriesSpec(Selection, Justified):
    """An entry of `series`. It has exactly one of `source`, `formula` and `values`."""

    formula: str | None = pydantic.Field(
        None,
        description="An expression over other series, in the model language. It may have leads. The series in "
        "it must all have the same frequency.",
    )
    values: dict[Dates, float] | float | None = pydantic.Field(
        None,
        description="An assumption: one number, or numbers by date. Each holds until the next date, and the "
        "last until the data end. It needs a `why`.",
    )
    steps: tuple[StepEntry, ...] = pydantic.Field(
        (), description="The steps that the series goes through, in order."
    )
    delay: int | None = pydantic.Field(
        None,
        ge=0,
        le=LONGEST_DELAY,
        description="The publication delay of this series in days, in place of its source's.",
    )
    label: str = pydantic.Field(
        "", description="The series' name in the report, unless the model file gives one."
    )
    unit: str = pydantic.Field(
        "", description="The series' unit in the report, unless the model file gives one."
    )
    checks: SeriesChecks = pydantic.Field(
        SeriesChecks(), description="Bounds, severities and accepted findings for this series."
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _plain_string(cls, value: Any) -> Any:
        return {"formula": value} if isinstance(value, str) else value

    @pydantic.model_validator(mode="after")
    def _one_origin(self) -> SeriesSpec:
        if sum(origin is not None for origin in (self.source, self.formula, self.values)) != 1:
            raise ValueError("give exactly one of 'source', 'formula' and 'values'")
        stray = sorted(self.model_fields_set & set(Selection.model_fields) - {"source"})
        if stray and self.source is None:
            raise ValueError(f"'{stray[0]}' picks a series from a file, so it needs 'source'")
        if self.delay is not None and self.source is None:
            raise ValueError("'delay' says when a file's figures are published, so it needs 'source'")
        if self.values == {}:
            raise ValueError("'values' is empty")
        if self.values is not None and not self.why.strip():
            raise ValueError("stated 'values' are an assumption, and need a 'why' that gives the reason")
        return self


class RecipeSpec(Spec):
    """A recipe file."""

    extends: str | None = pydantic.Field(
        None,
        description="Another recipe, as a path from this file. A source, series or identity here replaces the "
        "whole entry of that name there.",
    )
    frequency: Frequency | None = pydantic.Field(
        None,
        description="The databank's frequency: `annual`, `quarterly` or `monthly`. This recipe or one that it "
        "extends must give it.",
    )
    fiscal_year_end: int | None = pydantic.Field(
        None,
        ge=1,
        le=12,
        description="The month in which the recipe's years end, 1 to 12. Without it they end in December.",
    )
    sources: dict[str, SourceSpec] = pydantic.Field(
        {},
        description="The publishers' files, each under a name of your choice. A source that no series uses "
        "needs no file.",
    )
    series: dict[Name, SeriesSpec] = pydantic.Field(
        {}, description="The series, by name, in any order. A plain string is a formula."
    )
    identities: dict[Name, IdentitySpec] = pydantic.Field(
        {},
        description="Equations and inequalities that the data must satisfy, each under a name of your choice.",
    )
    checks: Checks = pydantic.Field(
        Checks(), description="Severities and the tolerance of identities, for all series."
    )
