"""The posterior, from one QR decomposition of the prior's rows stacked on the data's.

With that triangle in blocks [[U, V], [0, W]], for the columns of X and of Y, and d the degrees of freedom:

    Sigma ~ IW(W'W, d)        B | Sigma ~ N(U^-1 V, Sigma (x) (U'U)^-1)

The marginal likelihood of T rows of n variables is a ratio of normalising constants:

    log p(Y) = Z(posterior) - Z(prior) - n T log(pi) / 2 - n sum(log s(t))
    Z = log Gamma_n(d / 2) - n log|U| - d log|W|
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgeqrf

from macroround.timeseries.bvar.parameters import Parameters
from macroround.timeseries.bvar.prior import Prior, PriorRows
from macroround.timeseries.bvar.regression import Array, Regression, seasonal_terms, triangle_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Posterior:
    """Given the hyperparameters. The regressors are in the order of `regression`."""

    prior: Prior  # with a number in place of each AUTO
    lags: int
    coefficients: Array  # regressor by equation: the mean of B
    coefficient_root: Array  # regressor by regressor: U^-1
    scale_root: Array  # equation by equation: W', which is lower triangular
    degrees_of_freedom: int
    log_marginal_likelihood: float

    @property
    def covariance(self) -> Array:
        """The mean of Sigma."""
        root = self._mean_error_root()
        return root @ root.T

    @property
    def standard_errors(self) -> Array:
        """Regressor by equation: the standard deviation of each coefficient."""
        by_regressor = (self.coefficient_root**2).sum(axis=1)
        return np.sqrt(np.outer(by_regressor, np.diag(self.covariance)))

    def mean(self) -> Parameters:
        """The means of B and Sigma, as a single draw."""
        return self._parameters(self.coefficients[None], self._mean_error_root()[None])

    def draw(self, count: int, generator: np.random.Generator) -> Parameters:
        """Independent draws. By Bartlett's decomposition G G' ~ Wishart(I, d), and then Sigma = W' (G G')^-1 W."""
        n_regressors, n_variables = self.coefficients.shape
        diagonal = np.arange(n_variables)
        bartlett = np.tril(generator.standard_normal((count, n_variables, n_variables)), -1)
        chi_squares = generator.chisquare(self.degrees_of_freedom - diagonal, (count, n_variables))
        bartlett[:, diagonal, diagonal] = np.sqrt(chi_squares)
        error_root = self.scale_root @ np.linalg.inv(bartlett).swapaxes(1, 2)
        normal = generator.standard_normal((count, n_regressors, n_variables))
        deviations = self.coefficient_root @ normal @ error_root.swapaxes(1, 2)
        return self._parameters(self.coefficients + deviations, error_root)

    def _mean_error_root(self) -> Array:
        return self.scale_root / math.sqrt(self.degrees_of_freedom - len(self.scale_root) - 1)

    def _parameters(self, stacked: Array, error_root: Array) -> Parameters:
        """`stacked` is draw by regressor by equation."""
        count, n_regressors, n_variables = stacked.shape
        n_lagged = self.lags * n_variables
        on_lags = stacked[:, :n_lagged].reshape(count, self.lags, n_variables, n_variables)
        constants = seasonal_terms(n_regressors - n_lagged) @ stacked[:, n_lagged:]
        return Parameters(on_lags.swapaxes(2, 3), constants, error_root)


def posterior_at(
    values: dict[str, float], prior: Prior, rows: PriorRows, regression: Regression
) -> Posterior:
    """`values` has a number for each hyperparameter of `prior`, whose rows are `rows`."""
    triangle = triangle_of(np.concatenate([rows.at(values), regression.triangle]))
    triangle *= np.sign(np.diag(triangle))[:, None]  # so that a seed gives the same draws with any LAPACK
    split = regression.n_regressors
    coefficient_root = np.linalg.inv(triangle[:split, :split]).astype(float)
    return Posterior(
        prior=prior,
        lags=regression.lags,
        coefficients=coefficient_root @ triangle[:split, split:],
        coefficient_root=coefficient_root,
        scale_root=triangle[split:, split:].T,
        degrees_of_freedom=rows.degrees_of_freedom + regression.n_rows,
        log_marginal_likelihood=log_marginal_likelihood(values, rows, regression),
    )


def log_marginal_likelihood(values: dict[str, float], rows: PriorRows, regression: Regression) -> float:
    """Of the data in their own units, given their first p periods."""
    n_variables = regression.n_variables
    prior_rows = rows.at(values)
    all_rows = np.concatenate([prior_rows, regression.triangle])
    before = _log_normaliser(prior_rows, rows.degrees_of_freedom, n_variables)
    after = _log_normaliser(all_rows, rows.degrees_of_freedom + regression.n_rows, n_variables)
    per_variable = regression.n_rows * math.log(math.pi) / 2 + regression.log_scales
    return after - before - n_variables * per_variable


def _log_normaliser(rows: Array, freedom: int, n_variables: int) -> float:
    """Z, less the factor of Gamma_n that the prior and the posterior share."""
    packed, *_ = dgeqrf(rows)
    logs = np.log(np.abs(packed.diagonal()))
    gammas = sum(math.lgamma((freedom - number) / 2) for number in range(n_variables))
    return float(gammas - n_variables * logs[:-n_variables].sum() - freedom * logs[-n_variables:].sum())
