"""Meet targets by moving instruments as little as possible.

With instruments u in units of their scales and target gaps g(u), minimise |u|^2 subject to g(u) = 0.
Each step solves the linearised problem, u = J+ (J u - g), where J+ is the pseudo-inverse. J comes from
central differences, all computed as one block of draws.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macroround.errors import SolveError, Where
from macroround.language.tree import Expr
from macroround.solve.kernel.layout import Array
from macroround.solve.problem import Problem
from macroround.solve.stochastic import LANES, DrawReader

STEP = 1e-3  # of the central differences, in units of an instrument's scale
STEP_LENGTHS = 0.5 ** np.arange(12)  # the shares of a step that are tried
RANK = 1e-7  # targets that repeat one another to this precision count once
ITERATIONS = 50


@dataclass(frozen=True)
class Target:
    """`expression` must equal `value` in `period`."""

    label: str
    expression: Expr
    period: pd.Period
    value: float
    where: Where = None


@dataclass(frozen=True)
class Instrument:
    """An exogenous variable, or the add-factor of an endogenous one, that may move in `period`.

    `scale` is its usual movement: the larger it is, the more of the work the instrument does.
    `low` and `high` bound the variable's value where a loss is minimised.
    """

    name: str
    period: pd.Period
    scale: float
    low: float = -np.inf
    high: float = np.inf


def as_shocks(
    span: pd.PeriodIndex, names: Sequence[str], instruments: Sequence[Instrument], settings: Array
) -> Array:
    """From `settings` (instruments, trials) in units of the scales, shocks to `names` as `Problem.draws` takes them."""
    shocks = np.zeros((len(span), len(names), settings.shape[1]))
    for instrument, moves in zip(instruments, settings, strict=True):
        shocks[span.get_loc(instrument.period), names.index(instrument.name)] += instrument.scale * moves
    return shocks


def meet_targets(
    problem: Problem, targets: Sequence[Target], instruments: Sequence[Instrument], tolerance: float = 1e-9
) -> pd.DataFrame:
    """What to add to the instruments: a column for each, in its own units, over the problem's span.

    Raises `SolveError` if a target stays further off than `tolerance`, relative to its value and its first gap.
    """
    gaps = _Gaps(problem, targets, instruments)
    moves = np.zeros(len(instruments))
    gap = gaps(moves[:, None])[:, 0]
    for target, distance in zip(targets, gap, strict=True):
        if np.isnan(distance):
            raise SolveError(
                f"the target {target.label} cannot be evaluated in {target.period}", target.where
            )
    sizes = np.array([abs(target.value) for target in targets]) + np.abs(gap)
    if instruments:
        moves, gap = _close_gaps(gaps, gap, sizes)
    missed = np.flatnonzero(np.abs(gap) > tolerance * sizes)
    if len(missed):
        lines = [
            "the instruments cannot meet these targets; they are too few, or act too late or not at all:"
        ]
        for n in missed[:8]:
            target = targets[n]
            reached = target.value + gap[n]
            lines.append(
                f"  {target.label} in {target.period}: wanted {target.value:.8g}, reached {reached:.8g}"
            )
        raise SolveError("\n".join(lines), targets[missed[0]].where)
    return pd.DataFrame(gaps.shocks(moves[:, None])[:, :, 0], index=problem.span, columns=gaps.names)


def _close_gaps(gaps: _Gaps, gap: Array, sizes: Array) -> tuple[Array, Array]:
    """From no move and its `gap`, the moves that come nearest to the targets, and the gaps that remain."""
    count = len(gaps.instruments)
    moves = np.zeros(count)
    for _ in range(ITERATIONS):
        around = gaps(moves[:, None] + STEP * np.hstack([np.eye(count), -np.eye(count)]))
        jacobian = np.nan_to_num(around[:, :count] - around[:, count:]) / (2 * STEP)
        jacobian[np.abs(jacobian) < 1e-9 * sizes[:, None]] = 0.0  # rounding error, not leverage
        leverage = np.linalg.norm(jacobian, axis=1)
        weights = np.divide(1, leverage, out=np.zeros_like(leverage), where=leverage > 0)
        inverse = np.linalg.pinv(weights[:, None] * jacobian, rcond=RANK)
        step = inverse @ (weights * (jacobian @ moves - gap)) - moves

        # Take the longest share of the step that brings the targets nearer, or leaves them near.
        trials = gaps(moves[:, None] + step[:, None] * STEP_LENGTHS)
        acceptable = max(np.linalg.norm(weights * gap), 1e-3 * np.linalg.norm(moves))
        better = np.linalg.norm(weights[:, None] * trials, axis=0) < acceptable
        if not better.any():
            break
        best = int(np.argmax(better))
        moves = moves + STEP_LENGTHS[best] * step
        gap = trials[:, best]
        are_met = np.all(np.abs(gap) <= 1e-12 * sizes)
        negligible = 1e-7 if are_met else 1e-10
        if np.abs(step).max() <= negligible * np.abs(moves).max():
            break
    return moves, gap


class _Gaps:
    """Each target's distance from its value, (targets, trials), for `settings` of (instruments, trials)."""

    def __init__(
        self, problem: Problem, targets: Sequence[Target], instruments: Sequence[Instrument]
    ) -> None:
        self.problem = problem
        self.targets = targets
        self.instruments = instruments
        problem.solve()  # says why, if the model fails before any instrument has moved
        self.names = list(dict.fromkeys(instrument.name for instrument in instruments))
        self.read = DrawReader(problem, self.names, (target.expression for target in targets))

    def shocks(self, settings: Array) -> Array:
        """The settings as `Problem.draws` takes them."""
        return as_shocks(self.problem.span, self.names, self.instruments, settings)

    def __call__(self, settings: Array) -> Array:
        firsts = range(0, settings.shape[1], LANES)
        return np.hstack([self._block(settings[:, first : first + LANES]) for first in firsts])

    def _block(self, settings: Array) -> Array:
        shocks = self.shocks(settings)
        paths = self.problem.draws(self.names, shocks, self.read.wanted, tolerance=1e-14)
        evaluate = self.read(shocks, paths)
        shape = (settings.shape[1], len(evaluate.periods))
        rows = evaluate.periods.get_indexer([target.period for target in self.targets])
        values = {}
        gaps = []
        for target, row in zip(self.targets, rows, strict=True):
            if target.expression not in values:  # a formula without variables has no axis for the trials
                values[target.expression] = np.broadcast_to(evaluate(target.expression), shape)
            gaps.append(values[target.expression][:, row] - target.value)
        return np.array(gaps)
