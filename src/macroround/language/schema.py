"""The keys of a model file."""

from __future__ import annotations

from typing import Annotated, Any, Literal

import pydantic
from pydantic import Field

from macroround.periods import Frequency
from macroround.spec import Name, Spec

Mode = Literal["estimated", "published", "prior", "fixed"]
Covariance = Literal["ordinary", "white", "hac"]
Criterion = Literal["aic", "sic", "hq"]
Order = Annotated[int, Field(ge=0, le=60)]
Lag = Annotated[int, Field(ge=1, le=60)]


class PdlSpec(Spec):
    """Lags 0 to `length` - 1 of a term, with coefficients on a polynomial."""

    length: int = Field(ge=2, le=200)
    degree: int = Field(ge=0, le=10)
    zero: tuple[Literal["near", "far"], ...] = ()


class SelectSpec(Spec):
    """What a search may add to the equation. The terms written in the equation always stay."""

    level: float = Field(0.01, gt=0, le=0.5)
    candidates: tuple[str, ...] = ()
    saturate: tuple[Literal["impulse", "step"], ...] = ()


class FrozenSpec(Spec):
    """The terms that a search chose on a sample that ended in `through`."""

    through: str
    terms: tuple[str, ...]


class ChecksSpec(Spec):
    """Settings of an equation's tests."""

    lags: Lag | None = None
    chow_break: str | None = None
    chow_forecast: str | None = None


class _Estimated(Spec):
    """The keys that equations and long-run relations share."""

    equation: str
    description: str = ""
    mode: Mode | None = None
    covariance: Covariance = "ordinary"
    bandwidth: int | None = Field(None, ge=0, le=1000)
    sample: str | None = None
    restrictions: tuple[str, ...] = ()
    signs: dict[str, Literal["positive", "negative"]] = {}
    start: tuple[float, ...] | None = None
    published: tuple[float | None, ...] | None = None
    published_se: tuple[Annotated[float, Field(ge=0)] | None, ...] | None = None
    prior_constant: bool = False

    @pydantic.model_validator(mode="before")
    @classmethod
    def _plain_string(cls, value: Any) -> Any:
        return {"equation": value} if isinstance(value, str) else value


class EquationSpec(_Estimated):
    stochastic: bool | None = None
    method: Literal["ols", "2sls", "nls", "tobit", "fmols", "dols"] = "ols"
    instruments: tuple[str, ...] = ()
    instrument_constant: bool = True
    limits: tuple[float | None, float | None] | None = None
    leads: Order = 1
    lags: Order = 1
    pdl: dict[str, PdlSpec] = {}
    ar: Order | tuple[Lag, ...] = 0
    sar: int = Field(0, ge=0, le=4)
    ma: Order = 0
    sma: int = Field(0, ge=0, le=4)
    select: SelectSpec | None = None
    frozen: FrozenSpec | None = None
    tests: ChecksSpec | None = None


class LongRunSpec(_Estimated):
    """A relation in levels. In other equations its name stands for its left side less its right."""

    method: Literal["ols", "fmols", "dols", "johansen"] = "ols"
    leads: Order = 1
    lags: Order | Criterion | None = None
    max_lags: Lag | None = None
    case: Literal[1, 2, 3, 4, 5] | None = None
    seasonal: bool = False
    dummies: tuple[str, ...] = ()


class VariableSpec(Spec):
    """How a variable is shown, and how its periods make a year."""

    label: str = ""
    unit: str = ""
    annual: Literal["sum", "mean", "last"] = "mean"


class ModelSpec(Spec):
    extends: str | None = None
    name: str | None = None
    title: str = ""
    source: str = ""
    frequency: Frequency
    sample: str | None = None
    mode: Mode = "estimated"
    unit_root_lags: Order | None = None
    variables: dict[Name, VariableSpec] = {}
    blocks: dict[str, tuple[Name, ...]] = {}  # equations by subject, for the diagram
    shocks: dict[Name, Annotated[float, Field(ge=0)]] = {}
    long_run: dict[Name, LongRunSpec] = {}
    equations: dict[Name, EquationSpec] = {}

    @pydantic.model_validator(mode="after")
    def _has_equations(self) -> ModelSpec:
        if not self.equations and not self.extends:
            raise ValueError("the key 'equations' is missing or empty")
        return self
