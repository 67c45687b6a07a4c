"""The solution x(t) - steady = A (s(t-1) - steady) + B e(t), and the Blanchard-Kahn verdict."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg

from macroround.dsge.kernel import layout as at
from macroround.dsge.kernel.algebra import covariance_root
from macroround.dsge.kernel.layout import UNIT, Array
from macroround.dsge.kernel.rule import decision_rule
from macroround.dsge.kernel.steady import run, steady_state
from macroround.dsge.model import Model, Parameters, find
from macroround.dsge.steady import explain_failure, with_guess
from macroround.errors import SolveError, counted, listing


@dataclass(frozen=True)
class Verdict:
    unique: bool
    words: str
    roots: tuple[float, ...]  # moduli, in rising order; empty if the solver did not get so far


@dataclass(frozen=True, eq=False)
class Solution:
    """Rows are the declared variables, then the auxiliary ones."""

    model: Model
    values: Array
    steady: Array
    rule: Array  # [A B]
    root: Array  # the lower Cholesky factor of the covariance of the shocks, then of the measurement errors
    verdict: Verdict

    @property
    def states(self) -> Array:
        return self.model.program.states

    @property
    def transition(self) -> Array:
        return self.rule[:, : len(self.states)]

    @property
    def impact(self) -> Array:
        return self.rule[:, len(self.states) :]

    @property
    def shock_root(self) -> Array:
        return self.root[: len(self.model.shocks), : len(self.model.shocks)]

    @property
    def error_root(self) -> Array:
        return self.root[len(self.model.shocks) :, len(self.model.shocks) :]

    @property
    def stationary(self) -> bool:
        return not any(UNIT < root < self.model.program.criterion for root in self.verdict.roots)

    def decision_rules(self) -> pd.DataFrame:
        """One row for each variable. The columns of the shocks are per unit."""
        model = self.model
        lags = [_dated(model.form.variables[i], -1) for i in self.states]
        table = pd.DataFrame(
            np.column_stack([self.steady, self.rule]), columns=["steady_state", *lags, *model.shocks]
        )
        return table[: len(model.variables)].set_axis(pd.Index(model.variables, name="variable"))

    def propagate(self, state: Array, shocks: Array) -> Array:
        """Deviations (periods, variables, paths) from a state (states, paths) and (periods, shocks, paths)."""
        paths = self.impact @ shocks
        for now in paths:
            now += self.transition @ state
            state = now[self.states]
        return paths

    def covariance(self, loading: Array | None = None) -> Array:
        """Of all variables, under shocks `loading` times standard normals. NaN where a unit root reaches."""
        impact = self.impact @ (self.shock_root if loading is None else loading)
        if not len(self.states):
            return impact @ impact.T
        form, basis, units = linalg.schur(
            self.transition[self.states], sort=lambda a, b: np.hypot(a, b) > UNIT
        )
        unit, rest = basis[:, :units], basis[:, units:]
        noise = rest.T @ impact[self.states]
        inner = np.zeros((0, 0))
        if rest.size:
            inner = linalg.solve_discrete_lyapunov(form[units:, units:], noise @ noise.T, "bilinear")
        loads = self.transition @ rest
        covariance = loads @ inner @ loads.T + impact @ impact.T
        drifting = (np.abs(self.transition @ unit) > 1e-9).any(axis=1)
        covariance[drifting], covariance[:, drifting] = np.nan, np.nan
        return (covariance + covariance.T) / 2


def solve(model: Model, parameters: Parameters = None) -> Solution:
    """Raises SolveError, with the verdict, unless there is exactly one stable solution."""
    solution = _attempt(model, model.values(parameters))
    if not solution.verdict.unique:
        raise SolveError(solution.verdict.words, model.file.path)
    return solution


def solutions(model: Model, draws: pd.DataFrame) -> Iterator[Solution]:
    """The solution at each row."""
    return (solve(model, row) for row in draws.to_dict("records"))


def check(model: Model, parameters: Parameters = None) -> Verdict:
    return _attempt(model, model.values(parameters)).verdict


def slopes_of(model: Model, equation: str, parameters: Parameters = None) -> pd.Series:
    """The coefficients of the equation with this name tag, linearised as left side minus right side."""
    p, values = model.program, model.values(parameters)
    names = tuple(e.tags.get("name", "") for e in model.file.equations if "static" not in e.tags)
    row, registers = names.index(find(equation, names, "equation named")), p.registers.copy()
    if not steady_state(with_guess(model, values), values, registers):
        raise SolveError(explain_failure(model, registers), model.file.path)
    run(p.code, p.sections[at.DYNAMIC], p.sections[at.STATIC], registers)
    terms = [_dated(leaf.name, -leaf.lag) for leaf in model.form.dynamic[row]]
    return pd.Series(registers[p.dynamic[p.dynamic[:, 0] == row, 2]], terms)


def _dated(name: str, offset: int) -> str:
    """`x(-2)`, for the auxiliary variable `x(-1)` one period earlier."""
    name, _, own = name.rstrip(")").partition("(")
    offset += int(own or 0)
    return f"{name}({offset:+d})" if offset else name


def _attempt(model: Model, values: Array) -> Solution:
    p = model.program
    n, ns, nf, random = len(p.start), len(p.states), len(p.forwards), p.shocks + len(p.observed)
    registers, steady, rule, roots = (
        p.registers.copy(),
        np.zeros(n),
        np.zeros((n, ns + p.shocks)),
        np.zeros(ns + nf),
    )
    status = decision_rule(p, values, registers, steady, rule, roots)
    if status == at.NO_STEADY_STATE:
        status = decision_rule(with_guess(model, values), values, registers, steady, rule, roots)
    status = at.OK if status == at.UNIT_ROOT else status
    root = np.zeros((random, random))
    if status == at.OK and not covariance_root(values, p.parameters, p.pairs, root):
        status = at.BAD_COVARIANCE
    counted = status in (at.OK, at.INDETERMINATE, at.EXPLOSIVE, at.RANK)
    words = _words(model, status, int((roots >= p.criterion).sum()), registers)
    verdict = Verdict(status == at.OK, words, tuple(np.sort(roots).tolist()) if counted else ())
    return Solution(model, values, steady, rule, root, verdict)


def _words(model: Model, status: int, unstable: int, registers: Array) -> str:
    p = model.program
    forward = counted(len(p.forwards), "forward-looking variable")
    count = f"{counted(unstable, 'root')} outside the unit circle for {forward}"
    match status:
        case at.OK:
            return f"the model has one stable solution: {count}"
        case at.INDETERMINATE:
            return (
                f"the model has many stable solutions (indeterminacy): only {count}. "
                "Look for a policy rule that responds too weakly, or a stock that is dated as a lead"
            )
        case at.EXPLOSIVE:
            return (
                f"the model has no stable solution: {count}. "
                "Look for a process or a stock that grows without bound, or a wrong date"
            )
        case at.RANK:
            return f"the model has no stable solution: there are {count}, but those cannot offset them (rank condition)"
        case at.NO_STEADY_STATE:
            return explain_failure(model, registers)
        case at.NOT_POSITIVE:
            levels = zip(model.variables, registers[1 + p.parameters :], strict=False)
            return f"loglinear needs a positive steady state, which {listing(n for n, x in levels if not x > 0)} lacks"
        case at.NO_DERIVATIVE:
            row = p.dynamic[~np.isfinite(registers[p.dynamic[:, 2]]), 0][0]
            equations = [*(e for e in model.file.equations if "static" not in e.tags)]
            label = (equations[row] if row < len(equations) else model.form.equations[row]).label
            return f"{label} has no finite derivative at the steady state"
        case at.BAD_COVARIANCE:
            return "a standard deviation is negative, or the correlations of the shocks contradict each other"
    return "the equations do not determine every variable: one of them follows from the others"
