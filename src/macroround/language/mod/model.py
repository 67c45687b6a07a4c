"""What a `.mod` file says. Names keep their letter case, as in Dynare."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from macroround.errors import Location
from macroround.language.tree import Expr


@dataclass(frozen=True, eq=False)
class Parameter(Expr):
    name: str


@dataclass(frozen=True, eq=False)
class Steady(Expr):
    """`steady_state(of)`: a constant when the model is differentiated."""

    of: Expr


@dataclass(frozen=True)
class Symbol:
    name: str
    kind: str  # var, varexo or parameters
    tex: str
    long_name: str
    where: Location


@dataclass(frozen=True)
class Equation:
    residual: Expr  # left side minus right side, with local variables written out
    tags: Mapping[str, str]
    where: Location

    @property
    def label(self) -> str:
        name = self.tags.get("name")
        return f"the equation '{name}'" if name else f"the equation on line {self.where.line}"


@dataclass(frozen=True)
class Estimated:
    """A line of `estimated_params`. A field that was left empty is NaN.

    A shock's name means its standard deviation, and an observed variable's that of its measurement
    error. A correlation is named `corr a,b`.
    """

    name: str
    where: Location
    start: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    shape: str = ""  # empty for maximum likelihood
    mean: float = math.nan
    sd: float = math.nan
    third: float = math.nan
    fourth: float = math.nan


@dataclass(frozen=True)
class Options:
    """The options of `estimation` that are used, under Dynare's names and with its defaults."""

    first_obs: int = 1
    nobs: int | None = None
    presample: int = 0
    prefilter: bool = False
    noconstant: bool = False
    lik_init: int = 1
    loglinear: bool = False
    logdata: bool = False
    nocheck: bool = False
    mh_replic: int = 50_000  # Dynare has 20,000, which is seldom enough
    mh_nblocks: int = 2
    mh_drop: float = 0.5
    mh_conf_sig: float = 0.9
    prior_trunc: float = 1e-10
    qz_criterium: float = 1.000001
    irf: int = 40


@dataclass(frozen=True, eq=False)
class ModFile:
    """`values` holds parameters, standard deviations, `corr a,b` and `cov a,b`, named as in `Estimated`."""

    path: Path
    symbols: Mapping[str, Symbol]
    equations: tuple[Equation, ...]
    linear: bool
    values: Mapping[str, float]
    steady_state: Mapping[str, Expr] | None  # variables and parameters, in terms of the parameters
    initval: Mapping[str, float]
    estimated: tuple[Estimated, ...]
    observed: tuple[str, ...]
    options: Options
    notes: tuple[str, ...]

    def names(self, kind: str) -> tuple[str, ...]:
        return tuple(name for name, symbol in self.symbols.items() if symbol.kind == kind)
