"""The seasonal part of a series' changes from period to period.

A season's factor is smoothed exponentially from its own changes in past years, less the trend. The data choose the
gain: by how well each year's changes would have been foreseen. So a fixed pattern is the mean of all the years, and
one that drifts, as in a series chained from growth on a year earlier, is that of the last year.
This takes under a millisecond, so it is done again at every past origin. For published figures, a recipe has X-13.
"""

from __future__ import annotations

import numpy as np
from scipy.special import fdtrc

from macroround.language.evaluate import Array
from macroround.timeseries.robust import median, robust_deviation, winsorised

GAINS = np.array([0.0, 0.2, 0.4, 0.7, 1.0])  # the share of a surprise that stays in the factor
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
    n_years = len(changes) // per_year
    detrended = changes - _trend(changes, per_year)
    by_year = detrended[len(changes) - n_years * per_year :].reshape(n_years, per_year)
    factors = _smoothed(by_year)
    factors -= factors.mean(axis=1, keepdims=True)
    before = factors[0, per_year - len(changes) % per_year :]
    return np.concatenate([before, factors.ravel(), np.resize(factors[-1], steps)])


def _smoothed(by_year: Array) -> Array:
    """Year by season, with the best of the `GAINS`. A crisis moves a factor no more than a large surprise does."""
    n_years = len(by_year)
    if n_years < 3:
        return np.tile(by_year.mean(axis=0), (n_years, 1))
    reach = OUTLIER_DEVIATIONS * robust_deviation(np.diff(by_year, axis=0).ravel())
    gains = np.maximum.outer(1 / np.arange(1, n_years + 1), GAINS)[:, :, None]
    filtered = np.empty((n_years, len(GAINS), by_year.shape[1]))
    start = np.sort(by_year[:3], axis=0)[1]  # the median, since the first year may be a crisis
    filtered[0] = start + np.clip(by_year[0] - start, -reach, reach)
    losses = np.zeros(len(GAINS))
    for year in range(1, n_years):
        surprises = np.clip(by_year[year] - filtered[year - 1], -reach, reach)
        filtered[year] = filtered[year - 1] + gains[year] * surprises
        losses += np.sum(surprises**2, axis=1)
    best = int(losses.argmin())
    factors = filtered[:, best]
    for year in range(n_years - 2, -1, -1):
        factors[year] += (1 - GAINS[best]) * (factors[year + 1] - factors[year])
    return factors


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
