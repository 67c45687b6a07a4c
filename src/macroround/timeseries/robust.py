"""Means that a few extreme periods, such as a pandemic's, do not decide."""

from __future__ import annotations

import numpy as np

from macroround.language.evaluate import Array

MAD_TO_DEVIATION = 1.4826  # in a normal distribution
OUTLIER_DEVIATIONS = 4.0
MEAN_YEARS = 20  # the longest history that any method uses
MEAN_HALF_LIFE = 8.0  # years


def median(values: Array) -> float:
    """As `np.median`, which takes ten times as long on a short series."""
    ordered = np.sort(values)
    count = len(ordered)
    return float(ordered[(count - 1) // 2] + ordered[count // 2]) / 2


def robust_deviation(values: Array) -> float:
    """The standard deviation, from the median absolute deviation; from the mean one if most values are equal."""
    distances = np.abs(values - median(values))
    typical = median(distances)
    if typical <= 1e-6 * distances.mean():
        typical = float(distances.mean())
    return MAD_TO_DEVIATION * typical


def winsorised(values: Array, deviations: float = OUTLIER_DEVIATIONS) -> Array:
    """The values, with none further from their median than this many robust standard deviations."""
    centre = median(values)
    reach = deviations * robust_deviation(values)
    return np.clip(values, centre - reach, centre + reach)


def recent_mean(values: Array, half_life: float) -> float:
    """The mean, with weights that halve every `half_life` periods back from the last value."""
    weights = 0.5 ** (np.arange(len(values))[::-1] / half_life)
    return float(weights @ values / weights.sum())


def robust_mean(values: Array, per_year: int) -> float:
    """The historical mean: of the last 20 years, with outliers pulled in and weights that halve every 8 years."""
    return recent_mean(winsorised(values[-MEAN_YEARS * per_year :]), MEAN_HALF_LIFE * per_year)


def correlation(first: Array, second: Array) -> float:
    """Zero if either is constant."""
    first = first - first.mean()
    second = second - second.mean()
    size = np.sqrt((first @ first) * (second @ second))
    return float(first @ second / size) if size > 0 else 0.0
