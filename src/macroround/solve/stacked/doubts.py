"""Two reasons to doubt a path under perfect foresight: the model has no single stable one, or the end decides it.

The stacked equations can have one solution in both cases, so nothing else would show them.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from macroround.errors import SolveError, listing
from macroround.language.tree import Call, Expr, rewrite, variables
from macroround.periods import PER_YEAR
from macroround.solve.kernel.layout import Array
from macroround.solve.stacked.equations import Equations
from macroround.solve.stacked.foresight import Foresight
from macroround.solve.stacked.linear import Linearisation, SingularError
from macroround.solve.stacked.roots import Group, groups_of, linearised
from macroround.solve.stacked.stack import Stack

MATERIAL = 0.1  # the share of a change in a terminal value that must not reach the first half of the span
FASTEST_GROWTH = 1.25  # a year; a smaller root may be the steady growth of a level, so it is only noted


def doubts(method: Foresight, x: Array) -> list[str]:
    """Warnings on the solved path `x`, (periods, variables, 1). Raises if the model has no single stable path."""
    system = method.inputs.system
    notes = []
    for group in stability_groups(method, x):
        if group.roots is None:
            cause = "its roots are too many to compute, or its equations are singular at the end of the span"
            notes.append(f"it is not known whether the model has a single stable path: {cause}")
        if not group.fault:
            continue
        is_clear = _is_clear(group, method)
        if is_clear and system.require_stable:
            advice = "To solve it all the same, write 'require_stable: false' in the model file"
            raise SolveError(f"{group.fault}. {advice}", system.relations[group.forward[0]].source.where())
        notes.append(group.fault if is_clear else f"{group.fault}, unless that root is the growth of a level")
    return notes + on_terminal_values(method.stack, x, method.inputs.span)


def _trend_growth(method: Foresight, x: Array) -> float:
    """The factor by which the fastest variable under a log has grown in a period of the last year, or 1.

    A level that stands under no log, such as a stock of debt, has a root as large as its growth.
    """
    system = method.inputs.system
    equations = method.stack.equations
    per_year = PER_YEAR[system.frequency]
    last = equations.lag + len(x) - 1
    periods = min(per_year, last)
    logged = [equations.columns[name] for name in system.logged]
    ends = method.stack.filled(x)[[last - periods, last]][:, logged, 0]
    earlier, latest = ends[:, (ends > 0).all(axis=0)]
    fastest = np.max(latest / earlier, initial=1.0) ** (1 / max(periods, 1))
    return float(min(fastest, FASTEST_GROWTH ** (1 / per_year)))


def fault_at_start(method: Foresight) -> str:
    """For a solve that failed: why the model has no single stable path, if that is so at the starting values."""
    guess = method.guess()
    if not np.isfinite(method.stack.residuals(guess)).all():
        return ""
    return next((group.fault for group in stability_groups(method, guess) if _is_clear(group, method)), "")


def _is_clear(group: Group, method: Foresight) -> bool:
    """Whether the group has a fault that no steady growth could explain."""
    if not group.fault:
        return False
    return bool(
        group.missing or group.surplus[0] ** PER_YEAR[method.inputs.system.frequency] > FASTEST_GROWTH
    )


def stability_groups(method: Foresight, x: Array, in_full: bool = False) -> list[Group]:
    """The roots over the last year of `x`.

    A rule that is at its floor does not respond, and looks indeterminate. So a model that fails is tried again
    without its bounds.
    """
    system = method.inputs.system
    growth = _trend_growth(method, x)

    def groups(stack: Stack) -> list[Group]:
        model = linearised(stack, x, PER_YEAR[system.frequency], system.logged)
        return [
            replace(group, growth=growth) for group in groups_of(model, stack.equations.unknowns, in_full)
        ]

    found = groups(method.stack)
    if method.stack.equations.has_kinks and any(group.fault for group in found):
        unbounded = groups(_without_bounds(method.stack))
        if not any(group.fault or group.roots is None for group in unbounded):
            return unbounded
    return found


def _without_bounds(stack: Stack) -> Stack:
    """With max(a, b) and min(a, b) replaced by a, wherever b has no endogenous variable."""
    old = stack.equations
    unknowns = set(old.unknowns)

    def unbounded(node: Expr) -> Expr:
        if not isinstance(node, Call) or node.op not in ("min", "max"):
            return node
        moving = [arg for arg in node.args if any(leaf.name in unknowns for leaf in variables(arg))]
        return moving[0] if len(moving) == 1 else node

    residuals = [each._replace(expression=rewrite(each.expression, unbounded)) for each in old.residuals]
    new = Equations(residuals, old.unknowns, old.coefficients)
    rows = slice(old.lag - new.lag, old.lag + stack.count + new.lead)
    values = stack.values[rows][:, [old.columns[key] for key in new.columns]]
    return replace(stack, equations=new, values=values, carried=stack.carried[: new.lead])


def terminal_shares(stack: Stack, x: Array) -> dict[str, Array]:
    """For each variable with a lead, how far it moves in each period when its terminal values rise by one."""
    entries = stack.equations.slopes
    at = stack.evaluate(x)
    forward = np.unique(entries.unknown[entries.lag < 0])
    entry, period = np.nonzero(np.arange(stack.count) - entries.lag[:, None] >= stack.count)
    pushes = np.zeros((*stack.fixed.shape, len(forward)))
    lane = np.searchsorted(forward, entries.unknown[entry])
    np.add.at(pushes, (period, entries.equation[entry], lane), at.slopes[entry, period, 0])
    moves = -Linearisation(stack, x, at).solve(pushes)
    return {stack.equations.unknowns[own]: moves[:, own, lane] for lane, own in enumerate(forward)}


def on_terminal_values(stack: Stack, x: Array, span: pd.Index) -> list[str]:
    """A warning if they drive the path `x`. `span` names its periods."""
    if not (stack.equations.slopes.lag < 0).any():
        return []
    try:
        shares = terminal_shares(stack, x)
    except SingularError:
        return ["the path may not be the only one: the equations are singular on it"]
    half = (len(span) + 1) // 2
    largest = {name: np.abs(moves[:half]).max() for name, moves in shares.items()}
    driven = sorted((name for name in shares if largest[name] > MATERIAL), key=lambda name: -largest[name])
    if not driven:
        return []
    name = driven[0]
    period = int(np.argmax(np.abs(shares[name][:half])))
    effect = f"1 more in {name} after {span[-1]} moves it by {shares[name][period]:.2g} in {span[period]}"
    advice = "Solve over a longer span, or check those values"
    return [f"the terminal values of {listing(driven)} drive the result: {effect}. {advice}"]
