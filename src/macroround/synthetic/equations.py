"""A structural model's data, from its published equations.

An exogenous variable is its formula times exp(u), where u(t) = persistence u(t-1) + e(t) has the standard
deviation `sd`. Each stochastic equation gets independent normal errors, and the model is solved dynamically.
"""

from __future__ import annotations

import zlib
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pydantic
from pydantic import Field

from macroround.errors import ConfigError, SolveError, listing, suggest
from macroround.estimate.model import fit_model
from macroround.language.equation import Equation
from macroround.language.evaluate import Array, Evaluator
from macroround.language.model import Model, load_model
from macroround.language.parameters import find_label
from macroround.language.parser import parse_expression, source_at
from macroround.language.system import System
from macroround.language.tree import coefficients, variables
from macroround.periods import parse_span
from macroround.solve.problem import MAX_PERIODS, Problem
from macroround.spec import Name, Spec
from macroround.synthetic.schema import SampleSpec, Simulation
from macroround.yamlfile import Document


class PathSpec(Spec):
    """A formula times noise. A plain formula stands for one without noise."""

    formula: str = Field(description="A formula of numbers, dates and the paths above it, without lags.")
    sd: float = Field(
        0, ge=0, description="The standard deviation of the noise in the path's log: 0.05 is about 5%."
    )
    persistence: float = Field(0, gt=-1, lt=1, description="The AR(1) coefficient of that noise.")

    @pydantic.model_validator(mode="before")
    @classmethod
    def _plain_formula(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {"formula": value}


class EquationsSpec(SampleSpec):
    burn_in: int = Field(
        0, ge=0, le=1000, description="The number of periods that are solved before `from`, and dropped."
    )
    paths: dict[Name, PathSpec] = Field(
        description="A path for every exogenous variable. That of an endogenous one gives only its starting values."
    )
    errors: dict[Name, pydantic.NonNegativeFloat] = Field(
        description="The standard deviation of each stochastic equation's errors, which are normal and independent."
    )
    coefficients: dict[Name, dict[str, float]] = Field(
        {},
        description="Values in place of published ones, by equation: `{u_gap: {c(2): 0.005}}`. "
        "A dummy that is published as `null` is zero. An equation without published values needs them all here.",
    )


def simulate(document: Document, model_file: Path) -> Simulation:
    """The endogenous variables and the paths of the sample file `document`."""
    spec = document.parse(EquationsSpec, ConfigError)
    model = load_model(model_file)
    first, _ = parse_span(spec.first, model.frequency, document.locate("from"))
    _, last = parse_span(spec.last, model.frequency, document.locate("to"))
    if not 0 <= last.ordinal - first.ordinal < MAX_PERIODS:
        raise ConfigError(
            f"'to' must not be before 'from', nor {MAX_PERIODS:,} periods after", document.locate("to")
        )
    system = generating_system(document, model)
    if system.leads:
        raise ConfigError(
            f"a sample cannot be simulated from a model with a lead ({min(system.leads)})", document.path
        )
    stochastic = [name for name in system.endogenous if system.relations[name].stochastic]
    _require(document, "errors", spec.errors, needed=stochastic, allowed=stochastic)
    _require(
        document, "paths", spec.paths, needed=system.exogenous, allowed=[*model.series, *model.endogenous]
    )

    start = first - spec.burn_in
    longest_lag = max(node.lag for node in variables(*system.sides))
    data = _paths(document, spec, model, pd.period_range(start - longest_lag, last, name="period"))
    data.loc[start + 1 :, data.columns.intersection(system.endogenous)] = np.nan
    errors = {name: sd * _noise(spec.seed, name, len(data)) for name, sd in spec.errors.items()}
    try:
        solved = Problem(system, data, start, last, add_factors=pd.DataFrame(errors, data.index)).solve()
    except SolveError as error:
        raise SolveError(f"the sample cannot be simulated: {error}", document.path) from None
    names = list(dict.fromkeys([*system.endogenous, *spec.paths]))
    return Simulation(spec, solved.loc[first:, names], {name: model.describe(name) for name in names})


def generating_system(document: Document, model: Model) -> System:
    """The published equations, with the values that the sample file puts in their place."""
    spec = document.parse(EquationsSpec)
    equations = {**model.long_run, **model.equations}
    _require(document, "coefficients", spec.coefficients, needed=[], allowed=list(equations))
    model = replace(
        model,
        long_run={name: _with_numbers(each, spec) for name, each in model.long_run.items()},
        equations={name: _with_numbers(each, spec) for name, each in model.equations.items()},
    )
    span = pd.period_range(*parse_span(spec.first, model.frequency, document.locate("from")))
    blank = pd.DataFrame(np.nan, span, model.series)
    system = fit_model(model, blank, mode="fixed", diagnostics=False).system
    true_values = dict(system.coefficients)
    for name, values in spec.coefficients.items():
        for label, value in values.items():
            where = document.locate("coefficients", name, label)
            true_values[find_label(label, equations[name].parameters, where)] = value
    return replace(system, coefficients=true_values, past_errors={})


def _with_numbers(equation: Equation, spec: EquationsSpec) -> Equation:
    """An equation without published values gets zeros, if the sample file has a value in place of each."""
    if not equation.estimable or equation.spec.published is not None:
        return equation
    count = len(equation.parameters)
    if not 0 < count <= len(spec.coefficients.get(equation.variable, {})):
        cause = f"{equation.variable} has no 'published' values to simulate from"
        raise ConfigError(f"{cause}, nor does the sample file give all its 'coefficients'", equation.where)
    return replace(equation, spec=equation.spec.model_copy(update={"published": [0.0] * count}))


def _require(
    document: Document, key: str, given: Collection[str], needed: list[str], allowed: list[str]
) -> None:
    """Check the names that are `given` under this key of the sample file."""
    for name in given:
        if name not in allowed:
            cause = f"the model has no '{name}' that takes an entry here{suggest(name, allowed)}"
            raise ConfigError(cause, document.locate(key, name))
    if lacking := [name for name in needed if name not in given]:
        raise ConfigError(f"'{key}' lacks {listing(lacking, 20)}", document.locate(key))


def _paths(document: Document, spec: EquationsSpec, model: Model, periods: pd.PeriodIndex) -> pd.DataFrame:
    made: dict[str, Array] = {}
    for name, path in spec.paths.items():
        source = source_at(document, ("paths", name, "formula"), path.formula)
        formula = parse_expression(source, model.frequency)
        if coefficients(formula) or any(node.name not in made or node.lag for node in variables(formula)):
            raise ConfigError(
                "a path is made of numbers, dates and the paths above it, without lags", source.where()
            )
        noise = _noise(spec.seed, name, len(periods))
        for row in range(1, len(noise)):
            noise[row] = path.persistence * noise[row - 1] + np.sqrt(1 - path.persistence**2) * noise[row]
        made[name] = Evaluator(dict(made), periods)(formula) * np.exp(path.sd * noise)
    return pd.DataFrame(made, periods)


def _noise(seed: int, name: str, count: int) -> Array:
    """Each name has its own stream, so adding or moving an entry leaves the others as they were."""
    return np.random.default_rng([seed, zlib.crc32(name.encode())]).standard_normal(count)
