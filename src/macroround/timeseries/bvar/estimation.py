"""Fit the VAR. Each hyperparameter that is AUTO takes its value at the mode of

    p(hyperparameters | Y)  ~  p(Y | hyperparameters) p(hyperparameters)

The hyperpriors are wide gamma densities. They decide only where the marginal likelihood is flat.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize, minimize_scalar

from macroround.timeseries.bvar.posterior import Posterior, log_marginal_likelihood, posterior_at
from macroround.timeseries.bvar.prior import AUTO, Prior, PriorRows
from macroround.timeseries.bvar.regression import Array, Regression, build_regression

GRID_POINTS = 9  # tried along each hyperparameter first, since there may be two peaks
LOG_TOLERANCE = 1e-3
LOG_STEP = 1e-5  # of a numerical derivative


class Hyperprior(NamedTuple):
    """A gamma density, and the bounds of the search."""

    mode: float
    deviation: float
    lowest: float
    highest: float

    def log_density(self, value: float) -> float:
        """Up to a constant. With shape k and scale s, the mode is (k - 1) s and the variance k s^2."""
        scale = (math.hypot(self.mode, 2 * self.deviation) - self.mode) / 2
        return (self.mode * math.log(value) - value) / scale


# Those of the tightness, the sum of coefficients and the single unit root are Giannone, Lenza and Primiceri's.
HYPERPRIORS = {
    "tightness": Hyperprior(0.2, 0.4, 1e-3, 5.0),
    "lag_decay": Hyperprior(1.0, 0.5, 0.1, 5.0),
    "sum_of_coefficients": Hyperprior(1.0, 1.0, 1e-3, 50.0),
    "single_unit_root": Hyperprior(1.0, 1.0, 1e-3, 50.0),
    "mean_tightness": Hyperprior(1.0, 1.0, 1e-3, 50.0),
}


def fit(
    history: ArrayLike,
    lags: int,
    prior: Prior,
    *,
    seasons: int = 1,
    first_season: int = 0,
    scales: ArrayLike | None = None,
) -> Posterior:
    """The posterior, given the first `lags` rows of `history`, which is periods by variables.

    `seasons` is the number of constants: 4 for unadjusted quarters. `scales` has s(t) for each period: a row
    with s(t) = 10 has errors ten times the usual size, and a hundredth of the usual weight.
    """
    history = np.asarray(history, dtype=float)
    row_scales = np.ones(len(history)) if scales is None else np.asarray(scales, dtype=float)
    regression = build_regression(history, lags, seasons, first_season, row_scales)
    rows = PriorRows(prior, regression)
    settings = prior.settings()
    values = {name: float(value) for name, value in settings.items() if value != AUTO}
    free = [name for name in settings if name not in values]
    if free:
        chosen: dict[str, Any] = _choose(free, values, rows, regression)
        values |= chosen
        prior = replace(prior, **chosen)
    return posterior_at(values, prior, rows, regression)


def _choose(
    free: Sequence[str], fixed: dict[str, float], rows: PriorRows, regression: Regression
) -> dict[str, float]:
    """The hyperparameters named in `free`, at their mode. The search runs over their logarithms."""

    def named(logs: Array) -> dict[str, float]:
        return dict(zip(free, map(math.exp, logs), strict=True))

    def loss(logs: Array) -> float:
        trial = named(logs)
        log_hyperprior = sum(HYPERPRIORS[name].log_density(value) for name, value in trial.items())
        return -log_marginal_likelihood(fixed | trial, rows, regression) - log_hyperprior

    bounds = np.log([(HYPERPRIORS[name].lowest, HYPERPRIORS[name].highest) for name in free])
    best = np.log([HYPERPRIORS[name].mode for name in free])
    for axis, (lowest, highest) in enumerate(bounds):
        best[axis] = _best_along(loss, best, axis, np.linspace(lowest, highest, GRID_POINTS))
    if len(free) > 1:
        best = minimize(loss, best, method="L-BFGS-B", bounds=bounds, options={"eps": LOG_STEP}).x
    return named(best)


def _best_along(loss: Callable[[Array], float], point: Array, axis: int, grid: Array) -> float:
    """The coordinate with the least loss, the others held: the best of the grid, refined between its neighbours."""

    def loss_at(coordinate: float) -> float:
        moved = point.copy()
        moved[axis] = coordinate
        return loss(moved)

    nearest = int(np.argmin([loss_at(coordinate) for coordinate in grid]))
    bracket = (grid[max(nearest - 1, 0)], grid[min(nearest + 1, len(grid) - 1)])
    return float(minimize_scalar(loss_at, bounds=bracket, options={"xatol": LOG_TOLERANCE}).x)
