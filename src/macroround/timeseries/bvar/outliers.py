"""The scale s(t) of each period's errors, after Lenza and Primiceri (2022).

A pandemic or a devaluation would otherwise decide the coefficients. In an outlier, s(t) is the root mean square
of the variables' errors, each in its own usual standard deviations. It then returns to 1:

    s(t + j) = 1 + (s(t) - 1) decay^j

which also lightens the rows that have the outlier among their lags. The errors are those of a first-order
autoregression of each series, fitted so that outliers have little say in it.
"""

from __future__ import annotations

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from macroround.timeseries.bvar.regression import ROUNDING, Array, require_history

THRESHOLD = 4.0  # standard deviations
DECAY = 0.5  # per period; it suits quarters
USUAL_SHARE = 0.8  # of the errors. Above a half, because a policy rate stands still most of the time
USUAL_BOUND = NormalDist().inv_cdf((1 + USUAL_SHARE) / 2)
LEAST_DEVIATION = 0.2  # of the ordinary standard deviation, for a series that moves only in a few steps
FULL_WEIGHT_WITHIN = 2.0  # standard deviations
REWEIGHTINGS = 3


def outlier_scales(
    history: ArrayLike,
    *,
    seasons: int = 1,
    rows: Sequence[int] | None = None,
    threshold: float = THRESHOLD,
    decay: float = DECAY,
) -> Array:
    """s(t) for each row of `history`, which is periods by variables. None is below 1.

    The outliers are the stated `rows`, or else those in which some error is beyond `threshold` deviations.
    """
    history = np.asarray(history, dtype=float)
    require_history(history, 1, seasons)
    errors = np.zeros_like(history)
    errors[1:] = _standardised_errors(history, seasons)
    sizes = np.sqrt((errors**2).mean(axis=1))
    outliers = np.flatnonzero(np.abs(errors).max(axis=1) > threshold) if rows is None else rows
    scales = np.ones(len(history))
    for row in outliers:
        fading = 1 + (sizes[row] - 1) * decay ** np.arange(len(history) - row)
        scales[row:] = np.maximum(scales[row:], fading)
    return scales


def scales_ahead(last_scale: float, steps: int, decay: float = DECAY) -> Array:
    """s(t) for the periods after one whose scale is `last_scale`."""
    return 1 + (last_scale - 1) * decay ** np.arange(1.0, steps + 1)


def _standardised_errors(history: Array, seasons: int) -> Array:
    """By period after the first, and variable. Least squares, reweighted against large errors and their successors."""
    current = history[1:]
    previous = history[:-1]
    dummies = np.eye(seasons)[np.arange(len(current)) % seasons]
    negligible = np.maximum(ROUNDING * np.abs(history).max(axis=0), np.finfo(float).tiny)
    changes = current - previous
    errors = _standardised(changes - dummies @ _season_medians(changes, seasons), negligible)
    for _ in range(REWEIGHTINGS):
        sizes = np.maximum(np.abs(errors), FULL_WEIGHT_WITHIN)
        sizes[1:] = np.maximum(sizes[1:], sizes[:-1])
        weights = (FULL_WEIGHT_WITHIN / sizes) ** 4
        totals = dummies.T @ weights
        left = current - dummies @ (dummies.T @ (weights * current) / totals)
        right = previous - dummies @ (dummies.T @ (weights * previous) / totals)
        spread = np.maximum((weights * right**2).sum(axis=0), np.finfo(float).tiny)
        slopes = (weights * left * right).sum(axis=0) / spread
        errors = _standardised(left - slopes * right, negligible)
    return errors


def _season_medians(values: Array, seasons: int) -> Array:
    return np.array([np.median(values[season::seasons], axis=0) for season in range(seasons)])


def _standardised(errors: Array, negligible: Array) -> Array:
    """In robust standard deviations of each column."""
    ranked = np.sort(np.abs(errors), axis=0)
    robust = ranked[int(USUAL_SHARE * len(ranked))] / USUAL_BOUND
    ordinary = np.sqrt((errors**2).mean(axis=0))
    deviations = np.maximum(robust, LEAST_DEVIATION * ordinary)
    return errors / np.maximum(deviations, negligible)
