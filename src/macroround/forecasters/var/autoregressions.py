"""Six ways to estimate a vector autoregression:

    y(t) = A(1) y(t-1) + ... + A(p) y(t-p) + constant of the season + e(t)

`history` has a row for each period and a column for each series, without gaps.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from macroround.language.evaluate import Array
from macroround.timeseries.robust import robust_mean

TIGHTNESS = 0.2  # Litterman's usual prior standard deviation of a variable's own first lag


class Process(NamedTuple):
    coefficients: Array  # lag by equation by variable
    constants: (
        Array  # season by equation. Season 0 is that of the history's first row; one row means no seasons
    )
    covariance: Array  # of the errors


def is_seasonal(series: Array, per_year: int) -> bool:
    """Whether the same period of last year has been a better guess than last period."""
    if per_year == 1 or len(series) < 3 * per_year:
        return False
    return bool(np.mean((series[per_year:] - series[:-per_year]) ** 2) < np.mean(np.diff(series) ** 2))


def random_walk(history: Array, per_year: int) -> Process:
    """No change; for a seasonal series, no change on a year earlier."""

    def one(series: Array) -> Process:
        lag = per_year if is_seasonal(series[:, 0], per_year) else 1
        coefficients = np.zeros((lag, 1, 1))
        coefficients[-1] = 1.0
        variance = np.mean((series[lag:] - series[:-lag]) ** 2)
        return Process(coefficients, np.zeros((1, 1)), np.full((1, 1), variance))

    return _series_by_series(one, history)


def historical_mean(history: Array, per_year: int) -> Process:
    """Each series at its robust mean; a seasonal one at that of the season."""

    def one(series: Array) -> Process:
        means = _season_means(series[:, 0], per_year)
        variance = np.mean((series[:, 0] - np.resize(means, len(series))) ** 2)
        return Process(np.zeros((1, 1, 1)), means[:, None], np.full((1, 1), variance))

    return _series_by_series(one, history)


def anchored(history: Array, per_year: int) -> Process:
    """Each series on its own last period and last year, returning to that mean."""
    from macroround.timeseries.anchored import anchored_autoregression

    def one(series: Array) -> Process:
        means = _season_means(series[:, 0], per_year)
        fitted = anchored_autoregression(series[:, 0] - np.resize(means, len(series)), 0.0, per_year)
        constants = means.copy()
        for lag, coefficient in enumerate(fitted.coefficients, 1):
            constants -= coefficient * np.roll(means, lag)
        return Process(
            fitted.coefficients[:, None, None], constants[:, None], np.full((1, 1), fitted.deviation**2)
        )

    return _series_by_series(one, history)


def _season_means(series: Array, per_year: int) -> Array:
    """One for each season; a single one if the series has no seasons."""
    if not is_seasonal(series, per_year):
        return np.array([robust_mean(series, per_year)])
    return np.array([robust_mean(series[season::per_year], 1) for season in range(per_year)])


def autoregression(history: Array, per_year: int) -> Process:
    """Each series on its own lags."""
    return _series_by_series(lambda series: vector_autoregression(series, per_year), history)


def vector_autoregression(history: Array, per_year: int, lags: int | None = None) -> Process:
    """Least squares. Without `lags`, Schwarz's criterion chooses them, up to a year and one period."""
    seasons = _season_dummies(history, per_year)
    if lags is None:
        count, width = history.shape
        most = max(1, min(per_year + 1, (count - seasons.shape[1]) // (2 * width + 1)))
        # Every order is judged on the same periods.
        lags = min(
            range(1, most + 1),
            key=lambda order: _schwarz(history[most - order :], seasons[most - order :], order),
        )
    process, _ = _least_squares(history, seasons, lags)
    return process


def bayesian_var(history: Array, per_year: int, tightness: float = TIGHTNESS) -> Process:
    """The posterior mean under a Minnesota prior, with a year of lags and at least two.

    The prior is a random walk. Lag l of variable j in equation i has the standard deviation
    tightness s_i / (l s_j), where s is the standard error of a first-order autoregression. It enters as
    made-up observations.
    """
    from statsmodels.tsa.tsatools import lagmat

    seasons = _season_dummies(history, per_year)
    width = history.shape[1]
    lags = max(2, per_year)
    first_order = _series_by_series(lambda series: vector_autoregression(series, per_year, 1), history)
    weights = np.kron(np.arange(1, lags + 1), np.sqrt(np.diag(first_order.covariance))) / tightness
    observed_x = np.hstack([lagmat(history, lags, trim="both"), seasons[lags:]])
    prior_x = np.hstack([np.diag(weights), np.zeros((len(weights), seasons.shape[1]))])
    prior_y = np.eye(len(weights), width) * weights[:, None]
    x = np.vstack([observed_x, prior_x])
    y = np.vstack([history[lags:], prior_y])
    estimates, *_ = np.linalg.lstsq(x, y)
    errors = y - x @ estimates
    covariance = errors.T @ errors / max(1, len(observed_x) - seasons.shape[1])
    on_lags = estimates[: lags * width].reshape(lags, width, width).swapaxes(1, 2)
    return Process(on_lags, estimates[lags * width :], covariance)


METHODS: dict[str, Callable[[Array, int], Process]] = {
    "random_walk": random_walk,
    "mean": historical_mean,
    "anchored": anchored,
    "ar": autoregression,
    "var": vector_autoregression,
    "bvar": bayesian_var,
}


def _season_dummies(history: Array, per_year: int) -> Array:
    """A constant; or one for each season, if any series is seasonal."""
    seasons = per_year if any(is_seasonal(series, per_year) for series in history.T) else 1
    return np.eye(seasons)[np.arange(len(history)) % seasons]


def _least_squares(history: Array, seasons: Array, lags: int) -> tuple[Process, Array]:
    """The process, and its residuals. statsmodels' VAR takes no single series."""
    from statsmodels.tsa.ar_model import AutoReg
    from statsmodels.tsa.vector_ar.var_model import VAR

    if history.shape[1] == 1:
        single = AutoReg(history[:, 0], lags, trend="n", exog=seasons).fit()
        coefficients = single.params[:lags, None, None]
        constants = single.params[lags:, None]
        errors = single.resid[:, None]
    else:
        several = VAR(history, exog=seasons).fit(lags, trend="n")
        coefficients = several.coefs
        constants = several.params[: seasons.shape[1]]
        errors = several.resid
    freedom = max(1, len(errors) - lags * history.shape[1] - seasons.shape[1])
    return Process(coefficients, constants, errors.T @ errors / freedom), errors


def _schwarz(history: Array, seasons: Array, lags: int) -> float:
    _, errors = _least_squares(history, seasons, lags)
    count, width = errors.shape
    fit = np.linalg.slogdet(errors.T @ errors / count).logabsdet
    return float(fit + lags * width**2 * np.log(count) / count)


def _series_by_series(estimate: Callable[[Array], Process], history: Array) -> Process:
    """One process of several that do not feed each other. Their errors keep the correlation that they have had."""
    singles = [estimate(series[:, None]) for series in history.T]
    width = len(singles)
    lags = max(len(single.coefficients) for single in singles)
    seasons = max(len(single.constants) for single in singles)
    coefficients = np.zeros((lags, width, width))
    constants = np.zeros((seasons, width))
    for number, single in enumerate(singles):
        coefficients[: len(single.coefficients), number, number] = single.coefficients[:, 0, 0]
        constants[:, number] = single.constants[:, 0]
    errors = history[lags:] - constants[np.arange(lags, len(history)) % seasons]
    for lag, matrix in enumerate(coefficients, 1):
        errors -= history[lags - lag : -lag] @ matrix.T
    sizes = np.linalg.norm(errors, axis=0)
    standardised = errors / np.where(sizes > 0, sizes, 1.0)
    deviations = np.sqrt([single.covariance[0, 0] for single in singles])
    return Process(coefficients, constants, standardised.T @ standardised * np.outer(deviations, deviations))
