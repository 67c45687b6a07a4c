"""An autoregression that returns to a given mean.

    z(t) - mean = a (z(t-1) - mean) + b (the mean of z over the year to t-1, less the mean) + e(t)

Two coefficients give it a year's memory at any frequency. They are shrunk a little towards zero, and scaled down if
the process would not return to the mean.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from macroround.language.evaluate import Array
from macroround.timeseries.robust import MEAN_YEARS, winsorised

PRIOR_PERIODS = 4.0  # the shrinkage is worth this many observations
MOST_KEPT = 0.8  # the share of a deviation that may be left after a year


class Autoregression(NamedTuple):
    mean: float
    coefficients: Array  # by lag, from 1
    deviation: float  # the standard deviation of its errors

    def path(self, history: Array, steps: int) -> Array:
        """The expected values after the history."""
        recent = history[-len(self.coefficients) :] - self.mean
        return self.mean + self._carried_on(recent, np.zeros(steps))

    def errors(self, normal: Array) -> Array:
        """The errors of such a path, from standard normal shocks. The last axis is the steps."""
        return self._carried_on(np.zeros(0), self.deviation * normal)

    def _carried_on(self, recent: Array, shocks: Array) -> Array:
        """Deviations from the mean, after the `recent` ones. A loop, since `scipy.signal` is slow to import."""
        lags = len(self.coefficients)
        values = np.zeros((*shocks.shape[:-1], lags + shocks.shape[-1]))
        values[..., lags - len(recent) : lags] = recent
        values[..., lags:] = shocks
        for step in range(shocks.shape[-1]):
            values[..., lags + step] += np.sum(
                values[..., step : lags + step] * self.coefficients[::-1], axis=-1
            )
        return values[..., lags:]


def anchored_autoregression(history: Array, mean: float, per_year: int) -> Autoregression:
    """Estimated on the last 20 years, with outliers pulled in."""
    gaps = winsorised(history[-MEAN_YEARS * per_year :]) - mean
    last_period = gaps[per_year - 1 : -1]
    last_year = np.convolve(gaps[:-1], np.full(per_year, 1 / per_year), "valid")
    regressors = np.column_stack([last_period, last_year])
    moments = regressors.T @ regressors
    shrinkage = PRIOR_PERIODS * np.diag(moments) / len(regressors) + 1e-300
    on_period, on_year = np.linalg.solve(moments + np.diag(shrinkage), regressors.T @ gaps[per_year:])
    coefficients = np.full(per_year, on_year / per_year)
    coefficients[0] += on_period
    largest_root = np.abs(np.roots(np.concatenate([[1.0], -coefficients]))).max(initial=0.0)
    limit = MOST_KEPT ** (1 / per_year)
    if largest_root > limit:
        coefficients *= (limit / largest_root) ** np.arange(1, per_year + 1)
    errors = gaps[per_year:] - np.convolve(gaps[:-1], coefficients, "valid")
    return Autoregression(mean, coefficients, float(np.sqrt(np.mean(errors**2))))
