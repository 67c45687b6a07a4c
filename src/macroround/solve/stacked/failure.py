"""Say why a stack has no solution."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from macroround.errors import SolveError
from macroround.solve.failure import WORST, undefined_in
from macroround.solve.kernel.layout import Array
from macroround.solve.stacked.linear import Linearisation, SingularError
from macroround.solve.stacked.stack import Stack


def explain_stack(stack: Stack, guess: Array, periods: Sequence[str]) -> SolveError:
    """The error to raise for a stack of one lane, whose search began at `guess`. `periods` name its periods."""
    equations = stack.equations
    opening = f"no solution from {periods[0]} to {periods[-1]}"
    with np.errstate(all="ignore"):
        at = stack.evaluate(guess)
        residuals = at.residuals[:, :, 0]
        if not np.isfinite(residuals).all():
            period, number = np.argwhere(~np.isfinite(residuals))[0]
            registers = equations.evaluate(stack.filled(guess), stack.count, {}, with_slopes=True)
            broken = equations.residuals[number]
            cause = undefined_in(broken.expression, equations.leaves, registers[:, period, 0])
            place = f"{broken.label} cannot be evaluated in {periods[period]} at the starting values"
            return SolveError(f"{opening}: {place}: {cause}", broken.where)
        try:
            Linearisation(stack, guess, at)
            cause = "Newton's method did not converge on all periods together"
            if equations.bounded:
                cause += "; with a bound that binds for long, there may be no solution"
        except SingularError:
            cause = "the equations have no solution, or no single one (singular Jacobian)"
        misses = np.nan_to_num(np.abs(residuals) / at.sizes[:, :, 0])
    worst = np.argsort(-misses.max(axis=0), kind="stable")[:WORST]
    lines = [f"{opening}: {cause}. The worst equations, at the starting values:"]
    for number in worst:
        period = int(np.argmax(misses[:, number]))
        label = equations.residuals[number].label
        lines.append(f"  {label}: residual {residuals[period, number]:.6g} in {periods[period]}")
    return SolveError("\n".join(lines), equations.residuals[worst[0]].where)
