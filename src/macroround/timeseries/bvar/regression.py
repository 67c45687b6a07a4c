"""The VAR as a regression, Y = X B + E, with each row divided by the scale of its errors.

The columns of X are lag 1 of every variable, then lag 2 and so on, the constant, and the seasonal contrasts.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.linalg.lapack import dgeqrf

from macroround.errors import EstimationError, counted

Array = NDArray[np.float64]

FEWEST_SPARE_ROWS = 4  # beyond those that the lags and the constants use up
ROUNDING = 1e-10  # errors below this share of a series' size are those of arithmetic


@dataclass(frozen=True, eq=False)
class Regression:
    history: Array  # periods by variables
    lags: int
    seasons: int
    triangle: Array  # R, where R'R = [X Y]'[X Y]
    log_scales: float  # the sum of log s(t)
    variances: Array  # by variable: of the errors of a first-order autoregression

    @property
    def n_rows(self) -> int:
        return len(self.history) - self.lags

    @property
    def n_variables(self) -> int:
        return self.history.shape[1]

    @property
    def n_regressors(self) -> int:
        return self.lags * self.n_variables + self.seasons


def build_regression(history: Array, lags: int, seasons: int, first_season: int, scales: Array) -> Regression:
    """`scales` has s(t) for each row of `history`. The first `lags` rows serve only as regressors."""
    require_history(history, lags, seasons)
    if scales.shape != (len(history),) or not np.all(np.isfinite(scales) & (scales > 0)):
        raise ValueError("scales must hold a positive number for each row of the history")
    weights = 1 / scales[lags:, None]
    season_of_row = (first_season + np.arange(lags, len(history))) % seasons
    constants = seasonal_terms(seasons)[season_of_row] * weights
    lagged = [history[lags - lag : -lag] * weights for lag in range(1, lags + 1)]
    current = history[lags:] * weights
    rows = np.hstack([*lagged, constants, current])
    variances = _first_order_variances(current, lagged[0], constants)
    log_scales = float(np.log(scales[lags:]).sum())
    return Regression(history, lags, seasons, triangle_of(rows), log_scales, variances)


def require_history(history: Array, lags: int, seasons: int) -> None:
    if history.ndim != 2 or lags < 1 or seasons < 1:
        raise ValueError("the history must be periods by variables, and lags and seasons at least 1")
    fewest = fewest_periods(lags, seasons)
    if len(history) < fewest:
        raise EstimationError(
            f"a VAR with {counted(lags, 'lag')} needs {fewest} periods, and has {len(history)}"
        )
    if not np.isfinite(history).all():
        row, column = np.argwhere(~np.isfinite(history))[0]
        raise EstimationError(f"series {column + 1} of the VAR has no value in its period {row + 1}")


def fewest_periods(lags: int, seasons: int) -> int:
    """The shortest history that can be fitted."""
    return lags + seasons + FEWEST_SPARE_ROWS


def seasonal_terms(seasons: int) -> Array:
    """Season by term: a one, then contrasts that sum to zero over a year. So the constant is the year's mean."""
    terms = np.eye(seasons) - 1 / seasons
    terms[:, 0] = 1.0
    return terms


def triangle_of(rows: Array) -> Array:
    """The R of rows = Q R. It keeps the digits that the cross products of trending series would lose."""
    packed, *_ = dgeqrf(rows)
    return np.triu(packed[: rows.shape[1]])


def robust_means(history: Array, seasons: int) -> Array:
    """By variable: the median. With seasons it is that of the means over a year, which have no seasonal pattern."""
    yearly_means = sliding_window_view(history, seasons, axis=0).mean(axis=-1)
    return np.median(yearly_means, axis=0)


class ExactSeriesError(EstimationError):
    """A series has no errors, so nothing gives the prior its units."""

    cause_in_words = "is constant, or follows exactly from its own last value"
    column = 0  # of the history


def _first_order_variances(current: Array, previous: Array, constants: Array) -> Array:
    """Of each series on its own first lag and the constants, with divisor rows - coefficients."""
    n_variables = current.shape[1]
    both = np.hstack([current, previous])
    both -= constants @ np.linalg.solve(constants.T @ constants, constants.T @ both)
    left = both[:, :n_variables]
    right = both[:, n_variables:]
    spread = np.maximum((right**2).sum(axis=0), np.finfo(float).tiny)
    slopes = (left * right).sum(axis=0) / spread
    squares = ((left - slopes * right) ** 2).sum(axis=0)
    is_exact = squares <= ROUNDING**2 * (current**2).sum(axis=0)
    if is_exact.any():
        column = int(is_exact.argmax())
        error = ExactSeriesError(f"series {column + 1} of the VAR {ExactSeriesError.cause_in_words}")
        error.column = column
        raise error
    return squares / (len(current) - constants.shape[1] - 1)
