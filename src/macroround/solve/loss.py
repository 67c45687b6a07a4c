"""A loss, L = sum over t of w(t) f(t), as a function of the moves of instruments.

f is a formula in variables v. Their responses S = dv/du to the moves u come from central differences, all in blocks of
draws, and the derivatives of f are exact:

    gradient = sum w S' f'        curvature = sum w S' f'' S

The curvature leaves out that of the model, so it is exact in a linear one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from macroround.errors import SolveError, Where
from macroround.language.derivative import derivative
from macroround.language.evaluate import Evaluator
from macroround.language.tree import Expr, Variable, variables
from macroround.solve.kernel.layout import Array
from macroround.solve.problem import Problem
from macroround.solve.stochastic import LANES, DrawReader
from macroround.solve.targets import Instrument, as_shocks

STEP = 1e-4  # of the central differences, in units of an instrument's scale
LEAST_MOVE = 1e-5  # of the instrument's own variable in such a step, as a share of its level


@dataclass(frozen=True, eq=False)
class Loss:
    """`expression` is in primitives, and `weights` are by period."""

    label: str
    expression: Expr
    weights: pd.Series
    where: Where = None


class Point(NamedTuple):
    value: float  # NaN if the model has no solution
    size: float  # the sum of |w f|
    levels: Array  # of each instrument's own variable, in its period


class Slopes(NamedTuple):
    gradient: Array  # (instruments,)
    curvature: Array  # (instruments, instruments)
    levels: Array  # (instruments, instruments): of each level, in each move


class LossFunction:
    """The `moves` in its methods are counted in `steps`, one for each instrument."""

    def __init__(self, problem: Problem, loss: Loss, instruments: Sequence[Instrument]) -> None:
        self.problem = problem
        self.loss = loss
        self.instruments = instruments
        self.names = list(dict.fromkeys(instrument.name for instrument in instruments))
        self._leaves = variables(loss.expression)
        self._read = DrawReader(problem, self.names, [*self._leaves, *(Variable(n, 0) for n in self.names)])
        self._rows = problem.data.index.get_indexer(loss.weights.index)
        self._weights = loss.weights.to_numpy(float)
        self.steps = np.full(len(instruments), STEP)  # in units of the instruments' scales
        still = np.zeros(len(instruments))
        start = self.at(still)
        if np.isnan(start.value):
            terms = self._in_periods(self._evaluator(still[:, None]), loss.expression)[0]
            period = loss.weights.index[np.argmax(np.isnan(terms))]
            raise SolveError(f"the loss {loss.label} cannot be evaluated in {period}", loss.where)
        self._per_step = np.abs(np.diag(self.slopes(still).levels))  # the move of each one's own variable

    def refit(self, moves: Array) -> Array:
        """Lengthen the steps that would be lost in rounding at `moves`. Returns the same point in the new steps."""
        wanted = LEAST_MOVE * np.abs(self.at(moves).levels)
        is_short = (self._per_step > 0) & (self._per_step < wanted)
        factors = np.divide(wanted, self._per_step, out=np.ones(len(moves)), where=is_short)
        self.steps *= factors
        self._per_step *= factors
        return np.asarray(moves / factors)

    def shocks(self, moves: Array) -> Array:
        """From moves (instruments, trials), the shocks as `Problem.draws` takes them."""
        return as_shocks(self.problem.span, self.names, self.instruments, moves * self.steps[:, None])

    def at(self, moves: Array) -> Point:
        evaluate = self._evaluator(moves[:, None])
        terms = self._in_periods(evaluate, self.loss.expression)[0] * self._weights
        return Point(float(terms.sum()), float(np.abs(terms).sum()), self._levels(evaluate)[0])

    def slopes(self, moves: Array) -> Slopes:
        count = len(moves)
        leaves = []
        levels = []
        for evaluate in self._evaluators(moves[:, None] + np.hstack([np.eye(count), -np.eye(count)])):
            leaves.append([self._in_periods(evaluate, leaf) for leaf in self._leaves])
            levels.append(self._levels(evaluate))
        responses = [_central(np.vstack(blocks)) for blocks in zip(*leaves, strict=True)]
        here = self._evaluator(moves[:, None])
        gradient = np.zeros(count)
        curvature = np.zeros((count, count))
        for leaf, response in zip(self._leaves, responses, strict=True):
            slope = derivative(self.loss.expression, leaf)
            gradient += response @ self._weighted(here, slope)
            for other, other_response in zip(self._leaves, responses, strict=True):
                curvature += (response * self._weighted(here, derivative(slope, other))) @ other_response.T
        return Slopes(gradient, curvature, _central(np.vstack(levels)).T)

    def _evaluators(self, moves: Array) -> Iterator[Evaluator]:
        for first in range(0, moves.shape[1], LANES):
            yield self._evaluator(moves[:, first : first + LANES])

    def _evaluator(self, moves: Array) -> Evaluator:
        shocks = self.shocks(moves)
        return self._read(shocks, self.problem.draws(self.names, shocks, self._read.wanted, tolerance=1e-14))

    def _in_periods(self, evaluate: Evaluator, expression: Expr) -> Array:
        """(trials, periods of the loss)"""
        return np.atleast_2d(evaluate.expanded(expression))[:, self._rows]

    def _weighted(self, evaluate: Evaluator, expression: Expr) -> Array:
        return np.asarray(np.nan_to_num(self._in_periods(evaluate, expression)[0]) * self._weights)

    def _levels(self, evaluate: Evaluator) -> Array:
        """(trials, instruments)"""
        rows = evaluate.periods.get_indexer([instrument.period for instrument in self.instruments])
        levels = [
            evaluate.columns[each.name][:, row] for each, row in zip(self.instruments, rows, strict=True)
        ]
        return np.column_stack(levels)


def _central(values: Array) -> Array:
    """From rows for a step up in each instrument and then for a step down, a row of derivatives for each."""
    up, down = np.split(values, 2)
    return np.asarray(np.nan_to_num(up - down) / 2)
