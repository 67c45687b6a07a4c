"""A pool's keys in a round file, and its fields in forecast.json."""

from __future__ import annotations

from typing import Annotated, Any, Literal

import pydantic
from pydantic import Field

from macroround.forecasters.indicator_models import SeriesKeys
from macroround.forecasters.record import ForecastRecord
from macroround.forecasters.schema import EntrySpec
from macroround.spec import Name

MethodName = Literal["mean", "anchored", "typical", "bvar"]
ModelName = Annotated[str, pydantic.StringConstraints(to_lower=True)]


def _from_a_list(value: Any) -> Any:
    if isinstance(value, list) and all(isinstance(name, str) for name in value):
        return {name: {} for name in value}
    return value


MemberNames = Annotated[
    dict[ModelName, dict[Name, Name]],
    pydantic.BeforeValidator(_from_a_list, json_schema_input_type=list[str] | dict[str, dict[str, str]]),
]


class PoolSettings(SeriesKeys):
    """The keys that decide what it makes of the data."""

    methods: tuple[MethodName, ...] = Field(
        (), description="For a pool: its own methods. By default, those that suit each target."
    )


class PoolSpec(EntrySpec, PoolSettings):
    """A pool of time-series methods and of other models of the round."""

    title: str = Field("", description="The model's name in the report.")
    members: MemberNames = Field(
        {},
        description="For a pool: other models of the round. Where a model has another name for a target, give it, "
        "as in `{core: {}, small: {cpi: p}}`.",
    )


class PoolRecord(ForecastRecord):
    settings: PoolSettings
    weights: dict[str, dict[str, float]]  # by target and member

    def definition(self) -> object:
        return self.settings.model_dump(), {name: member.variables for name, member in self.members.items()}
