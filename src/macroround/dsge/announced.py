"""Shocks that agents know of beforehand.

With the shocks of later periods known, the solution is x(t) = A s(t-1) + n(t), where n(t) = B e(t) + M n(t+1).
M = -(F0 + Fp A S)^-1 Fp carries news back by one period, through the variables that have a lead.
"""

from __future__ import annotations

import numpy as np

from macroround.dsge.building.jacobian import blocks_of
from macroround.dsge.kernel.layout import Array
from macroround.dsge.solution import Solution
from macroround.errors import ModelError
from macroround.language.tree import variables


def announced_effects(solution: Solution, shocks: Array, known_from: int = 0) -> Array:
    """Deviations (periods, variables, paths) that `shocks` (periods, shocks, paths) cause.

    All are announced in the period numbered `known_from`. Any before that are surprises.
    """
    _refuse_leads(solution, np.count_nonzero(shocks[known_from + 1 :], axis=(0, 2)) > 0)
    carry = _news_matrix(solution)
    forwards = solution.program.forwards
    paths = solution.impact @ shocks
    for period in reversed(range(known_from, len(paths) - 1)):
        paths[period] += carry @ paths[period + 1, forwards]
    for period in range(1, len(paths)):
        paths[period] += solution.transition @ paths[period - 1, solution.states]
    return paths


def _news_matrix(solution: Solution) -> Array:
    """M: variables by forward-looking variables, in the model's units."""
    program = solution.program
    units = solution.units[: len(solution.steady)]
    blocks = blocks_of(program, solution.jacobian)
    transition = solution.transition * units[program.states] / units[:, None]
    system = blocks.present.copy()
    system[:, program.states] += blocks.future @ transition[program.forwards]
    return -np.linalg.solve(system, blocks.future) * units[:, None] / units[program.forwards]


def _refuse_leads(solution: Solution, is_announced: Array) -> None:
    """The solution takes a shock with a lead to be zero, which an announced one is not."""
    model = solution.model
    announced = {name for name, flag in zip(model.shocks, is_announced, strict=True) if flag}
    for equation in model.file.dynamic_equations:
        for leaf in variables(equation.residual):
            if leaf.name in announced and leaf.lag < 0:
                cause = f"{leaf.name} has a lead here, so it cannot be announced"
                raise ModelError(f"{cause}; give the lead to a variable that equals it", equation.where)
