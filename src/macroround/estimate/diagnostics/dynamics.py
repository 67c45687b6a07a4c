"""What an equation implies on its own, with every other variable held.

Linearised at the sample means it is a(L) y + b(L) x = 0, so the long-run effect of x is -b(1)/a(1).
Differences that a(L) contains are divided out first. The half-life is log(0.5)/log(r), with r the
largest remaining root, those of AR errors included.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from macroround.estimate.regression.arma import AR, MA
from macroround.estimate.regression.fit import Diagnostic, EstimatedEquation
from macroround.language.derivative import derivative
from macroround.language.evaluate import Array, Evaluator
from macroround.language.functions import logged_variables
from macroround.language.size import MAX_SLOPE_TERMS, extent_of
from macroround.language.tree import Expr, Variable, rewrite, variables
from macroround.periods import PER_YEAR

GROUP = "dynamics"
MOST_LAGS = 500  # the roots take a time that grows with the cube of this
UNIT_ROOT = 1 - 1e-9  # a root from here up does not die out
# What an effect is, by whether the equation's own variable and the other one are in logs.
_UNIT = {
    (True, True): "elasticity",
    (True, False): "semi-elasticity: change in the log per unit",
    (False, True): "change per unit of the log",
    (False, False): "change per unit",
}


def dynamics(estimated: EstimatedEquation) -> Iterator[Diagnostic]:
    """The equation's largest root and half-life, in periods, and the long-run effect of each other variable."""
    design = estimated.design
    values = estimated.fit.values
    own = design.equation.variable
    gap = design.left - design.right
    logged = logged_variables(gap)
    if design.equation.leads:
        yield Diagnostic(
            GROUP, "half_life", reason="the equation has a lead, so only the whole model has dynamics"
        )
        return
    extent = extent_of(gap)
    if extent.reach > MOST_LAGS or extent.terms * len(variables(gap)) > MAX_SLOPE_TERMS // 10:
        yield Diagnostic(GROUP, "half_life", reason="the equation has too many lags")
        return
    polynomials = _linearise(estimated, gap, logged)
    lags = polynomials.pop(own, np.zeros(1))  # a condition such as demand = supply lacks it
    if not all(np.isfinite(each).all() for each in (lags, *polynomials.values())) or not lags[0]:
        yield Diagnostic(GROUP, "half_life", reason="the equation has no slope at the sample means")
        return
    differences = []
    for step in (PER_YEAR[design.evaluator.frequency], 1):
        while (rest := _undo_difference(lags, step)) is not None:
            lags = rest
            differences.append(step)
    root = _largest_root(np.convolve(lags, design.arma.polynomial(values, *AR)))
    yield from _persistence(root, "of the differences" if differences else "")
    ma_root = _largest_root(design.arma.polynomial(values, *MA))
    if ma_root > 0.999:
        note = f"an MA root of modulus {ma_root:.3f}: the errors are not invertible, or barely"
        yield Diagnostic("flag", "ma_root", ma_root, note=note)

    for name, polynomial in polynomials.items():
        if _largest_root(lags) >= UNIT_ROOT:
            yield Diagnostic(GROUP, "long_run_effect", subject=name, reason="the equation is not stable")
            continue
        effect = _long_run_effect(lags, polynomial, differences)
        if effect is None:
            reason = f"the level of {name} moves the growth of {own}, so the effect has no limit"
            yield Diagnostic(GROUP, "long_run_effect", subject=name, reason=reason)
        else:
            unit = _UNIT[own in logged, name in logged]
            yield Diagnostic(GROUP, "long_run_effect", effect, subject=name, note=unit)


def _persistence(root: float, what: str) -> Iterator[Diagnostic]:
    yield Diagnostic(GROUP, "largest_root", root, note=what)
    if root >= UNIT_ROOT:
        yield Diagnostic(GROUP, "half_life", reason="the equation is not stable")
        note = f"a root of modulus {root:.3f}: shocks do not die out"
        yield Diagnostic("flag", "unstable_root", root, note=note)
    else:
        half_life = np.log(0.5) / np.log(root) if root > 1e-9 else 0.0
        yield Diagnostic(GROUP, "half_life", half_life, note=f"periods {what}".strip())


def _long_run_effect(own: Array, other: Array, differences: list[int]) -> float | None:
    """-b(1)/a(1), with `differences` divided out of b as they were out of a. None if b lacks one of them."""
    reduced = other
    for step in differences:  # only the value at L = 1 must hold
        if abs(reduced.sum()) > 1e-10 * np.abs(reduced).sum():
            return None
        reduced = np.cumsum(reduced) / step
    if abs(reduced.sum()) < 1e-10 * np.abs(other).sum():
        return 0.0
    return -reduced.sum() / own.sum()


def _without_lag(node: Expr) -> Expr:
    return Variable(node.name, 0) if isinstance(node, Variable) else node


def _linearise(estimated: EstimatedEquation, gap: Expr, logged: set[str]) -> dict[str, Array]:
    """Each variable's lag polynomial; for one under a log, in its log."""
    design = estimated.design
    rows = estimated.rows
    nodes = variables(gap)
    end = int(rows[-1]) + 1
    means = {}
    for name in dict.fromkeys(node.name for node in nodes):
        seen = np.concatenate([design.column(node)[rows] for node in nodes if node.name == name])
        seen = seen[np.isfinite(seen)]
        means[name] = np.full(end, seen.mean() if len(seen) else np.nan)
    steady = Evaluator(means, design.periods[:end])
    mapping = design.mapping(estimated.fit.values)
    longest = max(node.lag for node in nodes)
    found = {name: np.zeros(longest + 1) for name in means}
    for node in nodes:
        slope = rewrite(derivative(gap, node), _without_lag)
        scale = means[node.name][0] if node.name in logged else 1.0
        found[node.name][node.lag] = steady.expanded(slope, mapping)[-1] * scale
    return found


def _undo_difference(polynomial: Array, step: int) -> Array | None:
    """The polynomial over 1 - L^step, or None if that does not divide it."""
    size = np.abs(polynomial).sum()
    quotient = polynomial.copy()
    for start in range(step):
        quotient[start::step] = np.cumsum(polynomial[start::step])
    divides = len(polynomial) > step and np.abs(quotient[-step:]).max() <= 1e-10 * size
    return quotient[:-step] if divides else None


def _largest_root(polynomial: Array) -> float:
    cleaned = np.where(np.abs(polynomial) > 1e-13 * np.abs(polynomial).max(), polynomial, 0.0)
    return float(np.abs(np.roots(cleaned)).max(initial=0.0))
