"""The seasonal part of a series' changes from period to period.

A season's factor is a weighted mean of its own changes in nearby years, less the trend. The data choose how fast
the weights fall: by how well each year's change is told from the other years'. This takes a fraction of a
millisecond, so it can be done again at every past origin. For published figures, a recipe has X-13 and STL.
"""

from __future__ import annotations

import numpy as np
from scipy.special import fdtrc

from macroround.language.evaluate import Array
from macroround.timeseries.robust import median, robust_deviation, winsorised

HALF_LIVES = (1.0, 2.0, 4.0, 100.0)  # years
SIGNIFICANCE = 1e-4
OUTLIER_DEVIATIONS = 2.5
YEARS_TESTED = 12


def has_seasons(changes: Array, per_year: int) -> bool:
    """An F test of equal means in all seasons. It needs nearly two years."""
    changes = changes[-YEARS_TESTED * per_year :]
    freedom = len(changes) - per_year
    if per_year == 1 or freedom < per_year - 1 or np.ptp(changes) < 1e-9 * np.abs(changes).max():
        return False
    season = np.arange(len(changes)) % per_year
    cleaned = _without_outliers(changes, per_year)
    means = np.bincount(season, cleaned) / np.bincount(season)
    between = np.sum((means[season] - cleaned.mean()) ** 2) / (per_year - 1)
    within = np.sum((cleaned - means[season]) ** 2) / freedom
    if within == 0:
        return bool(between > 0)
    return bool(fdtrc(per_year - 1, freedom, between / within) < SIGNIFICANCE)


def seasonal_changes(changes: Array, per_year: int, steps: int = 0) -> Array:
    """The seasonal part of each of the changes, and of `steps` more. Those ahead add up to zero over a year."""
    detrended = _without_outliers(changes - _trend(changes, per_year), per_year)
    n_years = -(-len(changes) // per_year)
    padding = n_years * per_year - len(changes)
    by_year = np.concatenate([np.zeros(padding), detrended]).reshape(n_years, per_year)
    is_known = (np.arange(by_year.size) >= padding).reshape(by_year.shape)
    years_apart = np.abs(np.subtract.outer(np.arange(n_years), np.arange(n_years)))

    def smoothed(weights: Array) -> Array:
        return np.asarray(weights @ by_year / np.maximum(weights @ is_known, 1e-12))

    def loss(half_life: float) -> float:
        from_other_years = smoothed(0.5 ** (years_apart / half_life) * (years_apart > 0))
        return float(np.sum((by_year - from_other_years)[is_known] ** 2))

    factors = smoothed(0.5 ** (years_apart / min(HALF_LIVES, key=loss)))
    factors -= factors.mean(axis=1, keepdims=True)
    return np.concatenate([factors.ravel()[padding:], np.resize(factors[-1], steps)])


def _trend(changes: Array, per_year: int) -> Array:
    """The mean of the year around each period; at the ends, that of the first or the last year."""
    means = np.convolve(changes, np.full(per_year, 1 / per_year), "valid")
    before = per_year // 2
    return np.pad(winsorised(means), (before, per_year - 1 - before), "edge")


def _without_outliers(changes: Array, per_year: int) -> Array:
    """With no change far from its own season's median."""
    medians = [median(changes[season::per_year]) for season in range(per_year)]
    usual = np.resize(medians, len(changes))
    reach = OUTLIER_DEVIATIONS * robust_deviation(changes - usual)
    return np.asarray(usual + np.clip(changes - usual, -reach, reach))
