"""The weights of a pool, and the width of its bands, from past errors.

Errors are those of the change on a year earlier. They are laid out as member by origin by step, with NaN where a
member made no forecast or the outcome is not known yet. `spacing` is the years from one origin to the next.
"""

from __future__ import annotations

from statistics import NormalDist

import numpy as np

from macroround.language.evaluate import Array
from macroround.timeseries.robust import MAD_TO_DEVIATION, median

EQUAL_YEARS = 10.0  # with this many years of errors, a weight is half way from equal to what the errors say
CRISIS = 3.0  # an error beyond this many usual ones counts as that many
CRISIS_IN_BANDS = 2.0  # likewise, for the width of a band that is to hold nine outcomes in ten
MOST_ABOVE_RECORD = 1.5  # the members' own spread counts as at most this many times that of a long record
DENSITY_YEARS = 3.0  # the members' own densities count as much as this many independent errors
# Below and above the path. Growth surprises more on the way down, and inflation on the way up.
WIDENING = {"volume": (1.07, 0.92), "price": (1.0, 1.25), "rate": (1.1, 1.1)}
NORMAL_BAND = 2 * NormalDist().inv_cdf(0.95)  # the width of a 90% band, in standard deviations


def relative_losses(errors: Array) -> Array:
    """By member: its squared errors over the members' mean in the same cases. It is 1 without any.

    Each step counts alike, and a crisis, which all members miss, counts no more than a bad year.
    """
    is_known = np.isfinite(errors)
    squares = np.where(is_known, errors, 0.0) ** 2
    counts = is_known.sum(axis=0)
    common = squares.sum(axis=0) / np.maximum(counts, 1)
    usual = _column_medians(np.where(counts > 0, common, np.nan))
    sizes = np.maximum(np.maximum(usual, common / CRISIS**2), 1e-24)
    own = (squares / sizes).sum(axis=(1, 2))
    all_members = (is_known * common / sizes).sum(axis=(1, 2))
    return np.asarray((own + 1e-6) / (all_members + 1e-6))


def pool_weights(errors: Array, spacing: float) -> Array:
    """By member: in inverse proportion to its loss, and the nearer to equal the shorter its record."""
    precisions = 1 / relative_losses(errors)
    has_begun = np.logical_or.accumulate(np.isfinite(errors).any(axis=2), axis=1)
    is_judged = np.isfinite(errors).any(axis=(0, 2))
    years = spacing * (has_begun & is_judged).sum(axis=1)
    trust = years / (years + EQUAL_YEARS)
    weights = trust * precisions / precisions.mean() + (1 - trust)
    return np.asarray(weights / weights.sum())


def weighted_path(paths: Array, weights: Array) -> Array:
    """`paths` is member by step. Where a member has none, the others share its weight."""
    shares = weights[:, None] * np.isfinite(paths)
    return np.asarray((shares * np.nan_to_num(paths)).sum(axis=0) / shares.sum(axis=0))


def calibrated(deviations: Array, errors: Array, spacing: float, per_year: int) -> Array:
    """The pooled draws' `deviations` from the pool's path, draw by step, scaled to the pool's past `errors`.

    The errors are origin by step. At each step the variance is a mean of the draws' own and the errors', which count
    for less the more they overlap. Beyond the errors' last step, the last scale goes on.
    """
    lower, upper = np.quantile(deviations, [0.05, 0.95], axis=0)
    own = np.maximum((upper - lower) / NORMAL_BAND, 1e-15)
    factors = np.ones(len(own))
    for step in range(min(len(own), errors.shape[1])):
        sizes = np.abs(errors[np.isfinite(errors[:, step]), step])
        if not len(sizes):
            break
        usual = max(MAD_TO_DEVIATION * median(sizes), own[step])
        variance = np.mean(np.minimum(sizes, CRISIS_IN_BANDS * usual) ** 2)
        independent = len(sizes) * min(1.0, spacing * per_year / (step + 1))
        trust = independent / (independent + DENSITY_YEARS)
        of_members = own[step] ** 2
        if trust >= 0.5:  # the members may have been estimated on wilder times than the record's
            of_members = min(of_members, MOST_ABOVE_RECORD**2 * variance)
        factors[step:] = np.sqrt(trust * variance + (1 - trust) * of_members) / own[step]
    return np.asarray(factors * deviations)


def skewed(deviations: Array, nature: str) -> Array:
    """The deviations, with each side as wide as such forecasts' errors have been in a panel of economies."""
    below, above = WIDENING[nature]
    return np.asarray(deviations * np.where(deviations < 0, below, above))


def _column_medians(table: Array) -> Array:
    """Of the known values; zero for a column without any."""
    if not len(table):
        return np.zeros(table.shape[1])
    counts = np.isfinite(table).sum(axis=0)
    ordered = np.sort(table, axis=0)  # NaN comes last
    return np.nan_to_num(ordered[counts // 2 % len(table), np.arange(table.shape[1])])
