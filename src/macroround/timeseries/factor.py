"""The nowcast of a quarterly target by a dynamic factor model, on statsmodels' `DynamicFactorMQ`.

    f(t) = a f(t-1) + u(t)                                                 each factor, by month
    x(t) = l f(t) + e(t)                                                   a monthly series
    y(t) = x(t) + 2 x(t-1) + 3 x(t-2) + 2 x(t-3) + x(t-4)                  a quarterly one, whose x is not seen

The weights are Mariano and Murasawa's, by which monthly growth adds up to quarterly. If the target has seasons,
every series of `factor_data` is a change of three months on a year earlier, and all take the monthly equation.
Each e is white noise. The EM algorithm estimates the model without the outliers. The Kalman smoother then gives the
target's expected change in the quarters that it lacks, from whatever months are out.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from macroround.errors import EstimationError
from macroround.timeseries.bridge import Nowcast
from macroround.timeseries.factor_data import (
    OUTLIER_DEVIATIONS,
    Column,
    chosen_columns,
    standardised,
    without_lone_outliers,
)
from macroround.timeseries.indicators import Indicator
from macroround.timeseries.targets import Target

MOST_ITERATIONS = 50
TOLERANCE = 1e-4  # of the relative change in the log likelihood
LEAST_VARIANCE = 1e-3  # of a standardised series' own error, so that no two series both give a factor exactly
LARGEST_ROOT = 0.98


class FactorModel(NamedTuple):
    columns: list[Column]  # the monthly ones, then the quarterly ones, and last of all the target
    factors: int
    parameters: dict[str, float]  # by their names in statsmodels

    def loadings(self, name: str) -> list[float]:
        """Of a standardised series, on each factor."""
        return [self.parameters[f"loading.{factor}->{name}"] for factor in range(self.factors)]


def estimate_factors(
    target: Target, indicators: Sequence[Indicator], factors: int, notes: list[str]
) -> FactorModel | None:
    """With at most this many factors. None if no monthly indicator can be used; `notes` gets the reasons."""
    columns = chosen_columns(target, indicators, notes)
    n_monthly = sum(column.is_monthly for column in columns)
    if not n_monthly:
        return None
    factors = min(factors, n_monthly)
    data = standardised(columns, target, indicators, steps=0)
    model = _state_space(data.mask(data.abs() > OUTLIER_DEVIATIONS), columns, factors, target)
    try:
        # EM warns if it stops before its tolerance. The nowcast has then long stopped moving.
        with warnings.catch_warnings(action="ignore"):
            estimates = model.fit_em(maxiter=MOST_ITERATIONS, tolerance=TOLERANCE, return_params=True)
    except ValueError as error:  # LinAlgError is one
        raise _failure(target, str(error)) from None
    if not np.isfinite(estimates).all():
        raise _failure(target, "its estimates are not finite")
    parameters = dict(zip(model.param_names, map(float, estimates), strict=True))
    return FactorModel(columns, factors, _within_bounds(parameters))


def factor_nowcast(model: FactorModel, target: Target, indicators: Sequence[Indicator]) -> Nowcast:
    """Of the quarters for which one of its indicators has a figure, and a year's at most.

    The data may be other than those of the estimation. The changes are those of `bridged_changes`.
    """
    steps = _quarters_reached(model, target, indicators)
    if not steps:
        return Nowcast(np.empty(0), np.empty(0), np.empty(0), {})
    data = without_lone_outliers(standardised(model.columns, target, indicators, steps))
    state_space = _state_space(data, model.columns, model.factors, target)
    parameters = np.array([model.parameters[name] for name in state_space.param_names])
    smoothed = state_space.smooth(parameters, return_ssm=True)
    last_months = len(data) - 1 - 3 * np.arange(steps)[::-1]
    on_states = smoothed.design[-1, :, 0]
    expected = on_states @ smoothed.smoothed_state[:, last_months]
    common_variance = np.einsum(
        "i,ijt,j->t", on_states, smoothed.smoothed_state_cov[..., last_months], on_states
    )
    own = model.columns[-1]
    changes = own.mean + own.deviation * expected
    deviations = own.deviation * np.sqrt(common_variance + smoothed.obs_cov[-1, -1, 0])
    logs = target.logs_from_yearly(changes) if target.is_seasonal else target.logs[-1] + np.cumsum(changes)
    return Nowcast(logs, changes, deviations, {})


def _quarters_reached(model: FactorModel, target: Target, indicators: Sequence[Indicator]) -> int:
    used = {column.name for column in model.columns[:-1]}
    last_month = target.last.asfreq("M", "end").ordinal
    months = 0
    for indicator in indicators:
        if indicator.name in used:
            months = max(months, indicator.periods[-1].asfreq("M", "end").ordinal - last_month)
    return min(math.ceil(months / 3), target.per_year)


def _state_space(data: pd.DataFrame, columns: Sequence[Column], factors: int, target: Target) -> Any:
    from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

    n_monthly = sum(column.is_monthly or target.is_seasonal for column in columns)
    return DynamicFactorMQ(
        data, k_endog_monthly=n_monthly, factors=factors, idiosyncratic_ar1=False, standardize=False
    )


def _within_bounds(parameters: dict[str, float]) -> dict[str, float]:
    """EM does not keep the factors stationary, nor the errors' variances away from zero."""
    bounded = dict(parameters)
    for name, value in parameters.items():
        if name.startswith("L1."):
            bounded[name] = float(np.clip(value, -LARGEST_ROOT, LARGEST_ROOT))
        elif name.startswith("sigma2."):
            bounded[name] = max(value, LEAST_VARIANCE)
    return bounded


def _failure(target: Target, cause: str) -> EstimationError:
    advice = "try fewer factors, or bridge equations"
    return EstimationError(f"the factor model of '{target.name}' cannot be estimated: {cause}; {advice}")
