"""The normal-inverse-Wishart prior of Giannone, Lenza and Primiceri (2015), written as made-up rows of [X Y].

    Sigma ~ IW(diag(psi), n + 2)
    A(l)[i, j] | Sigma ~ N(own_lag[i] if l = 1 and i = j else 0, Sigma[i, i] tightness^2 / (l^(2 lag_decay) psi[j]))

n is the number of variables, and psi the error variances of their first-order autoregressions. The prior of the
constants is almost flat. Each prior on the long run adds rows divided by its hyperparameter, so 1 is worth one
observation and 0.1 a hundred. With m the mean of the first p periods:

    sum_of_coefficients   for each variable with own_lag = 1: if it alone has stood at m, it stays there
    single_unit_root      if all variables have stood at m, they stay there
    mean_tightness        the same at `long_run_mean`, which makes that the mean to which forecasts return
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final, Literal

import numpy as np
from numpy.typing import ArrayLike

from macroround.timeseries.bvar.regression import Array, Regression, robust_means

AUTO: Final = "auto"  # chosen by the marginal likelihood
Setting = float | Literal["auto"]
HYPERPARAMETERS = ("tightness", "lag_decay", "sum_of_coefficients", "single_unit_root", "mean_tightness")
CONSTANT_VARIANCE = 1e7  # as a multiple of the variance of the equation's errors


@dataclass(frozen=True, eq=False, kw_only=True)
class Prior:
    """A smaller hyperparameter is a tighter prior, but for `lag_decay`. None leaves that prior out."""

    own_lag: ArrayLike = 1.0  # one number, or one for each variable: 1 for levels, 0 for growth rates
    tightness: Setting = AUTO
    lag_decay: Setting = 1.0
    sum_of_coefficients: Setting | None = None
    single_unit_root: Setting | None = None
    mean_tightness: Setting | None = None
    long_run_mean: ArrayLike = np.nan  # for `mean_tightness`, by variable; NaN stands for the robust mean
    variances: ArrayLike | None = None  # psi, in place of the autoregressions'
    initial: ArrayLike | None = None  # m, in place of the mean of the first periods

    def __post_init__(self) -> None:
        for name, value in self.settings().items():
            if value != AUTO and not 0 < float(value) < np.inf:
                raise ValueError(f"{name} must be a positive number or AUTO, not {value}")

    def settings(self) -> dict[str, Setting]:
        """The hyperparameters that are in use."""
        every = {name: getattr(self, name) for name in HYPERPARAMETERS}
        return {name: value for name, value in every.items() if value is not None}


class PriorRows:
    """The rows of a prior for one regression. They are built once, and only rescaled during a search."""

    def __init__(self, prior: Prior, regression: Regression) -> None:
        n_variables = regression.n_variables
        own_lag = _by_variable(prior.own_lag, n_variables)
        variances = regression.variances if prior.variances is None else prior.variances
        deviations = np.sqrt(_by_variable(variances, n_variables))
        self._lag_of_row = np.repeat(np.arange(1.0, regression.lags + 1), n_variables)
        self._minnesota = _minnesota_rows(own_lag, deviations, regression)
        self._long_run = _long_run_rows(prior, own_lag, regression)
        n_long_run_rows = sum(len(rows) for rows in self._long_run.values())
        self.degrees_of_freedom = n_variables + 2 + n_long_run_rows

    def at(self, values: dict[str, float]) -> Array:
        """Rows by the columns of [X Y], given a number for each hyperparameter in use."""
        blocks = [self._minnesota]
        for name, long_run in self._long_run.items():
            blocks.append(long_run / values[name])
        rows = np.concatenate(blocks)
        weights = self._lag_of_row ** values["lag_decay"] / values["tightness"]
        rows[: len(weights)] *= weights[:, None]
        return rows


def _by_variable(values: ArrayLike, n_variables: int) -> Array:
    return np.full(n_variables, values, dtype=float)


def _minnesota_rows(own_lag: Array, deviations: Array, regression: Regression) -> Array:
    """A square: a row for each lag coefficient at a tightness of 1, for each constant, and for each error."""
    on_lags = np.tile(deviations, regression.lags)
    on_constants = np.full(regression.seasons, CONSTANT_VARIANCE**-0.5)
    rows = np.diag(np.concatenate([on_lags, on_constants, deviations]))
    rows[: regression.n_variables, regression.n_regressors :] = np.diag(own_lag * deviations)
    return rows


def _long_run_rows(prior: Prior, own_lag: Array, regression: Regression) -> dict[str, Array]:
    """By hyperparameter, at a value of 1."""
    initial = regression.history[: regression.lags].mean(axis=0)
    if prior.initial is not None:
        initial = _by_variable(prior.initial, regression.n_variables)
    rows = {}
    if prior.sum_of_coefficients is not None:
        each_alone = np.diag(initial)[own_lag == 1]
        rows["sum_of_coefficients"] = _rows_at_rest(each_alone, 0.0, regression)
    if prior.single_unit_root is not None:
        rows["single_unit_root"] = _rows_at_rest(initial[None], 1.0, regression)
    if prior.mean_tightness is not None:
        stated = _by_variable(prior.long_run_mean, regression.n_variables)
        historical = robust_means(regression.history, regression.seasons)
        means = np.where(np.isnan(stated), historical, stated)
        rows["mean_tightness"] = _rows_at_rest(means[None], 1.0, regression)
    return rows


def _rows_at_rest(values: Array, constant: float, regression: Regression) -> Array:
    """A row of [X Y] for each row of `values`, in which every lag and the outcome are those values."""
    constants = np.zeros((len(values), regression.seasons))
    constants[:, 0] = constant
    return np.hstack([np.tile(values, regression.lags), constants, values])
