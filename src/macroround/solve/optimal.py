"""Minimise a loss over instruments with bounds, by SciPy's SLSQP.

The bounds are on the values of variables. That of an endogenous instrument depends on all earlier moves, so they are
constraints, not a box. SLSQP starts from a unit Hessian. It therefore works in coordinates z, with moves = W z, in
which the loss has unit curvature: a quadratic loss in a linear model then takes one step.

SLSQP's own verdict is not used. A point is a minimum if it is within the bounds, and the gradient there is a
non-negative mix of the gradients of the bounds that bind (Karush, Kuhn and Tucker).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from macroround.errors import SolveError
from macroround.solve.kernel.layout import Array
from macroround.solve.loss import Loss, LossFunction, Point, Slopes
from macroround.solve.problem import Problem
from macroround.solve.targets import Instrument

SEARCHES = 8  # each with the curvature at its start
ITERATIONS = 100  # in one search
STATIONARY = 1e-6  # the unexplained gradient in z, where 1 would remove about the whole loss
AT_BOUND = 1e-8  # a distance in z
STALLED = 1e-11  # a gain in one search, as a share of the loss
FLAT = 1e-13  # a curvature beside the largest
UNSOLVED = 1e6  # stands for the loss where the model has no solution, so that the search steps back


def minimise_loss(
    problem: Problem, loss: Loss, instruments: Sequence[Instrument]
) -> tuple[pd.DataFrame, list[str]]:
    """What to add to the instruments, as in `meet_targets`, and any doubts. Raises `SolveError` without a minimum."""
    problem.solve()  # says why, if the model fails before any instrument has moved
    function = LossFunction(problem, loss, instruments)
    search = _Search(function, np.zeros(len(instruments)), least_size=0.0)
    is_convex = search.is_convex
    doubts = []
    for _ in range(SEARCHES):
        before = search
        search = _Search(function, before.run(), before.size)
        is_convex &= search.is_convex
        if not np.isfinite(search.start.value):
            break
        if search.is_minimum():
            break
        gain = before.start.value - search.start.value
        if before.is_feasible() and search.is_feasible() and abs(gain) <= STALLED * search.size:
            doubts.append("the search stopped at a kink of the loss or the model, so a lower loss may exist")
            break
    if not np.isfinite(search.start.value) or not (doubts or search.is_minimum()):
        cause = "the loss may fall without limit, or the model may have no solution where it is least"
        if np.isfinite(search.start.value) and not search.is_feasible():
            cause = "the instruments could not be brought within their bounds"
        raise SolveError(f"no minimum of {loss.label} was found: {cause}", loss.where)
    if not is_convex:
        doubts.append("the loss is not convex, so the minimum that was found may be a local one")
    moves = function.shocks(search.moves[:, None])[:, :, 0]
    return pd.DataFrame(moves, index=problem.span, columns=function.names), doubts


class _Search:
    """The problem in coordinates z around `moves`. The loss is counted in units of `size`."""

    def __init__(self, function: LossFunction, moves: Array, least_size: float) -> None:
        self.function = function
        moves = function.refit(moves)
        self.moves = moves
        self.start = function.at(moves)
        slopes = function.slopes(moves)
        self.size = max(least_size, self.start.size, np.abs(slopes.curvature).max()) or 1.0
        self.basis, curvatures = _whitening(slopes, self.size)
        self.is_convex = bool(curvatures.min() >= -1e-8 * np.abs(curvatures).max())
        self.gradient = slopes.gradient @ self.basis / self.size

        # Each bound is sign x (level - limit) >= 0, and is divided by the length of its gradient.
        limits = np.array([[each.low, each.high] for each in function.instruments])
        self._bounded, is_upper = np.nonzero(np.isfinite(limits))
        self._limits = limits[self._bounded, is_upper]
        lengths = np.linalg.norm(slopes.levels[self._bounded] @ self.basis, axis=1)
        self._weights = np.where(is_upper, -1.0, 1.0) / np.where(lengths > 0, lengths, 1.0)
        self.normals = self._normals(slopes)

    def is_feasible(self) -> bool:
        return bool((self._slack(self.start) >= -AT_BOUND).all())

    def is_minimum(self) -> bool:
        from scipy.optimize import nnls

        binding = self.normals[self._slack(self.start) <= AT_BOUND]
        unexplained = nnls(binding.T, self.gradient)[1] if len(binding) else np.linalg.norm(self.gradient)
        return self.is_feasible() and bool(unexplained <= STATIONARY)

    def run(self) -> Array:
        """The moves at which SLSQP ends."""
        from scipy.optimize import minimize

        @lru_cache(maxsize=2)
        def point(*z: float) -> Point:
            return self.function.at(self.moves + self.basis @ z)

        @lru_cache(maxsize=2)
        def slopes(*z: float) -> Slopes:
            return self.function.slopes(self.moves + self.basis @ z)

        def value(z: Array) -> float:
            return float(np.nan_to_num((point(*z).value - self.start.value) / self.size, nan=UNSOLVED))

        def gradient(z: Array) -> Array:
            return np.asarray(slopes(*z).gradient @ self.basis / self.size)

        bounds = {
            "type": "ineq",
            "fun": lambda z: np.nan_to_num(self._slack(point(*z))),
            "jac": lambda z: self._normals(slopes(*z)),
        }
        first = np.zeros(len(self.moves))
        if not self.is_convex:  # leave a saddle by the direction that curves down most
            first[0] = -np.copysign(1e-3, self.gradient[0])
        with np.errstate(all="ignore"):
            found = minimize(
                value,
                first,
                jac=gradient,
                method="SLSQP",
                constraints=[bounds] if len(self._bounded) else [],
                options={"ftol": 1e-14, "maxiter": ITERATIONS},
            )
        return np.asarray(self.moves + self.basis @ found.x)

    def _slack(self, point: Point) -> Array:
        return np.asarray(self._weights * (point.levels[self._bounded] - self._limits))

    def _normals(self, slopes: Slopes) -> Array:
        return np.asarray(self._weights[:, None] * (slopes.levels[self._bounded] @ self.basis))


def _whitening(slopes: Slopes, size: float) -> tuple[Array, Array]:
    """W, and the curvature along each of its columns, the lowest first."""
    own = np.maximum(np.abs(np.diag(slopes.curvature)), slopes.gradient**2 / size)
    units = 1 / np.sqrt(np.where(own > FLAT**1.5 * own.max(), own, own.max() or size))
    curvatures, directions = np.linalg.eigh(np.nan_to_num(slopes.curvature * units * units[:, None]))
    directions = units[:, None] * directions
    # Where the loss is straight, a unit of z is the distance at which it would be gone. Where it is flat, any will do.
    assumed = np.maximum(np.abs(curvatures), (slopes.gradient @ directions) ** 2 / (2 * size))
    assumed = np.where(assumed > FLAT * assumed.max(), assumed, assumed.max() or 1.0)
    return directions * np.sqrt(size / assumed), curvatures
