"""The keys of a model file."""

from __future__ import annotations

from typing import Any, Literal

import pydantic

from macroround.periods import Frequency
from macroround.yamlfile import Name, Spec

Mode = Literal["estimated", "published", "prior", "fixed"]


class EquationSpec(Spec):
    equation: str
    description: str = ""
    stochastic: bool | None = None
    method: Literal["ols", "2sls", "nls"] = "ols"
    mode: Mode | None = None
    covariance: Literal["ordinary", "white", "hac"] = "ordinary"
    sample: str | None = None
    instruments: tuple[str, ...] = ()
    published: tuple[float, ...] | None = None
    published_se: tuple[float | None, ...] | None = None

    @pydantic.model_validator(mode="before")
    @classmethod
    def _plain_string(cls, value: Any) -> Any:
        return {"equation": value} if isinstance(value, str) else value


class VariableSpec(Spec):
    """How a variable is shown, and how its periods make a year."""

    label: str = ""
    unit: str = ""
    annual: Literal["sum", "mean", "last"] = "mean"


class ModelSpec(Spec):
    name: str | None = None
    title: str = ""
    source: str = ""
    frequency: Frequency
    sample: str | None = None
    mode: Mode = "estimated"
    variables: dict[Name, VariableSpec] = {}
    equations: dict[Name, EquationSpec] = pydantic.Field(min_length=1)
