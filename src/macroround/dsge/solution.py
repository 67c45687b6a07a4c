"""The solution x(t) - steady = A (s(t-1) - steady) + B e(t), and the Blanchard-Kahn verdict."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg

from macroround.dsge.building.failures import WITH_ROOTS, blanchard_kahn_words, failure_words
from macroround.dsge.building.growth import growing_program
from macroround.dsge.building.jacobian import jacobian_at
from macroround.dsge.building.refinement import refined
from macroround.dsge.building.steady import explain_failure, fit_program
from macroround.dsge.kernel import layout
from macroround.dsge.kernel.algebra import covariance_root
from macroround.dsge.kernel.layout import UNIT, Array, Program
from macroround.dsge.kernel.rule import decision_rule, scale_jacobian
from macroround.dsge.kernel.steady import steady_state
from macroround.dsge.kernel.tape import run
from macroround.dsge.model import Model, Parameters, find
from macroround.errors import ConfigError, SolveError

LARGEST = 1e60  # the square of a product of two such numbers is still a number


@dataclass(frozen=True)
class Verdict:
    """Whether the model has exactly one stable solution, and why."""

    unique: bool
    words: str
    roots: tuple[float, ...]  # moduli, in rising order; empty if the solver did not get so far


class StablePart(NamedTuple):
    """The transition, split by the Schur decomposition into unit roots and stable ones."""

    transition: Array  # A, in typical movements
    form: Array  # the Schur form of the stable roots
    vectors: Array  # states by stable roots
    drifting: Array  # whether a unit root reaches each variable


@dataclass(frozen=True, eq=False)
class Solution:
    """The solution at one set of values. Rows are the declared variables, then the auxiliary ones.

    Variables are in the model's units, or in logs under `loglinear`.
    """

    model: Model
    values: Array  # one for each of `model.names`
    steady: Array
    rule: Array  # [A B]
    root: Array  # the lower Cholesky factor of the covariance of the shocks, then of the measurement errors
    verdict: Verdict
    program: Program  # the model's, fitted to these values
    grows: bool = False  # no steady state is constant, and `steady` is one point of a path: see `steady_path`
    jacobian: Array = field(default_factory=lambda: np.zeros((0, 0)))  # [Fm F0 Fp Fe], in typical movements

    @property
    def states(self) -> Array:
        """The rows of the variables that have a lag."""
        return self.model.program.states

    @property
    def transition(self) -> Array:
        """A: variables by states."""
        return self.rule[:, : len(self.states)]

    @property
    def impact(self) -> Array:
        """B: variables by shocks, per unit of a shock."""
        return self.rule[:, len(self.states) :]

    @property
    def shock_root(self) -> Array:
        """Shocks by shocks: the lower Cholesky factor of their covariance."""
        return self.root[: len(self.model.shocks), : len(self.model.shocks)]

    @property
    def error_root(self) -> Array:
        """The same for the measurement errors, with a row for each observed variable."""
        return self.root[len(self.model.shocks) :, len(self.model.shocks) :]

    @property
    def units(self) -> Array:
        """The typical movement of each variable, then of each shock. What is small is judged against these."""
        units = self.program.units.copy()
        logged = np.flatnonzero(self.program.logged)
        units[logged] /= np.exp(self.steady[logged])
        return units

    @property
    def stationary(self) -> bool:
        """Whether there is no unit root."""
        return not any(UNIT < root < self.model.program.criterion for root in self.verdict.roots)

    def decision_rules(self) -> pd.DataFrame:
        """One row for each declared variable: its steady state, A, and B per unit of each shock."""
        model = self.model
        lags = [_dated(model.form.variables[row], -1) for row in self.states]
        numbers = np.column_stack([self.steady, self.rule])[: len(model.variables)]
        index = pd.Index(model.variables, name="variable")
        rules = pd.DataFrame(numbers, index, ["steady_state", *lags, *model.shocks])
        if self.grows:  # a level that grows has none
            rules.loc[self.drifting(), "steady_state"] = np.nan
        return rules

    def propagate(self, state: Array, shocks: Array) -> Array:
        """Deviations (periods, variables, paths) from a `state` (states, paths) and `shocks` (periods, shocks, paths).

        The state is a deviation too, and is that of the period before the first.
        """
        paths = self.impact @ shocks
        for now in paths:
            now += self.transition @ state
            state = now[self.states]
        return paths

    def covariance(self, loading: Array | None = None) -> Array:
        """The unconditional covariance of all variables. NaN where a unit root reaches.

        The shocks are `loading` (shocks by any number) times standard normals; by default, the model's own.
        """
        if loading is None:
            loading = self.shock_root
        impact = self.impact @ loading
        if not len(self.states):
            return impact @ impact.T
        units = self.units[: len(impact)]
        impact = impact / units[:, None]
        stable = self.stable_part()
        noise = stable.vectors.T @ impact[self.states]
        inner = np.zeros((0, 0))
        if stable.vectors.size:
            inner = linalg.solve_discrete_lyapunov(stable.form, noise @ noise.T, "bilinear")
        loads = stable.transition @ stable.vectors
        covariance = (loads @ inner @ loads.T + impact @ impact.T) * np.outer(units, units)
        covariance[stable.drifting] = np.nan
        covariance[:, stable.drifting] = np.nan
        return (covariance + covariance.T) / 2

    def drifting(self) -> list[str]:
        """The declared variables that a unit root reaches, the states first."""
        if not len(self.states):
            return []
        names = self.model.variables
        rows = np.flatnonzero(self.stable_part().drifting[: len(names)])
        return [names[row] for row in sorted(rows, key=lambda row: row not in self.states)]

    def stable_part(self) -> StablePart:
        """The model must have states."""
        units = self.units
        transition = self.transition * units[self.states] / units[: len(self.rule), None]
        form, vectors, unit_roots = linalg.schur(
            transition[self.states], sort=lambda real, imaginary: np.hypot(real, imaginary) > UNIT
        )
        drifting = (np.abs(transition @ vectors[:, :unit_roots]) > 1e-9).any(axis=1)
        return StablePart(transition, form[unit_roots:, unit_roots:], vectors[:, unit_roots:], drifting)


def solve(model: Model, parameters: Parameters = None) -> Solution:
    """The solution at the file's values, with any `parameters` in their place.

    Raises SolveError, with the verdict, unless there is exactly one stable solution.
    """
    solution = _attempt(model, model.values(parameters))
    if not solution.verdict.unique:
        raise SolveError(solution.verdict.words, model.file.path)
    return solution


def solutions(model: Model, draws: pd.DataFrame) -> Iterator[Solution]:
    """The solution at each row of `draws`, which has a column for each parameter."""
    for row in draws.to_dict("records"):
        yield solve(model, row)


def check(model: Model, parameters: Parameters = None) -> Verdict:
    """The verdict that `solve` would reach, without raising for a bad one."""
    return _attempt(model, model.values(parameters)).verdict


def slopes_of(model: Model, equation: str, parameters: Parameters = None) -> pd.Series:
    """The coefficients of the equation with this name tag, linearised as left side minus right side.

    The index has the terms, such as `pi(-1)`.
    """
    values = model.values(parameters)
    program = growing_program(model.file, model.form, model.program, values) or fit_program(
        model.program, values
    )
    names = tuple(each.tags.get("name", "") for each in model.file.dynamic_equations)
    name = find(equation, names, "equation named")
    if names.count(name) > 1:
        raise ConfigError(f"more than one equation is named '{equation}'", model.file.path)
    registers = program.registers.copy()
    if not steady_state(program, values, registers):
        raise SolveError(explain_failure(model.form, program, registers), model.file.path)
    run(program.code, program.sections[layout.DYNAMIC], program.sections[layout.STATIC], registers)
    row = names.index(name)
    rows, _, slope_registers = program.dynamic.T
    terms = [_dated(leaf.name, -leaf.lag) for leaf in model.form.dynamic[row]]
    return pd.Series(registers[slope_registers[rows == row]], terms)


def _dated(name: str, offset: int) -> str:
    """`x(-2)`, for the auxiliary variable `x(-1)` one period earlier."""
    name, _, own_offset = name.rstrip(")").partition("(")
    offset += int(own_offset or 0)
    return f"{name}({offset:+d})" if offset else name


def _attempt(model: Model, values: Array) -> Solution:
    """Its arrays mean nothing unless its verdict is `unique`."""
    growing = growing_program(model.file, model.form, model.program, values)
    program = growing or fit_program(model.program, values)
    n_variables = len(program.start)
    n_sources = program.shocks + len(program.observed)
    registers = program.registers.copy()
    steady = np.zeros(n_variables)
    rule = np.zeros((n_variables, len(program.states) + program.shocks))
    roots = np.zeros(len(program.states) + len(program.forwards))
    root = np.zeros((n_sources, n_sources))

    status = decision_rule(program, values, registers, steady, rule, roots)
    if status == layout.UNIT_ROOT:  # only the filter minds
        status = layout.OK
    if status == layout.OK and not covariance_root(values, program.parameters, program.pairs, root):
        status = layout.BAD_COVARIANCE

    if status in WITH_ROOTS:
        words = blanchard_kahn_words(status, program, roots)
        verdict = Verdict(status == layout.OK, words, tuple(np.sort(roots).tolist()))
    else:
        verdict = Verdict(False, failure_words(status, model.file, model.form, program, registers), ())
    largest = max(np.abs(rule).max(initial=0), np.abs(root).max(initial=0))
    if verdict.unique and not largest < LARGEST:
        words = f"a standard deviation or a response is above {LARGEST:g}, so variances cannot be computed"
        verdict = Verdict(False, words, verdict.roots)

    solution = Solution(model, values, steady, rule, root, verdict, program, grows=growing is not None)
    if not verdict.unique:
        return solution
    jacobian = jacobian_at(program, registers)
    scale_jacobian(program, jacobian)
    return replace(solution, rule=_refined_rule(solution, jacobian), jacobian=jacobian)


def _refined_rule(solution: Solution, jacobian: Array) -> Array:
    """`refined` works in typical movements, so the rule goes there and back."""
    program = solution.program
    variable_units, shock_units = np.split(solution.units, [len(program.start)])
    ratios = variable_units[:, None] / np.concatenate([variable_units[program.states], shock_units])
    return np.ascontiguousarray(refined(program, jacobian, solution.rule / ratios) * ratios)
