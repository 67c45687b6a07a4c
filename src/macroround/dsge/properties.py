"""What a model implies at given values, without data: its decision rules, responses and moments."""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg

from macroround.dsge.kernel.layout import Array
from macroround.dsge.model import Model, Parameters
from macroround.dsge.responses import HORIZONS, impulse_responses, variance_decomposition
from macroround.dsge.solution import Solution, solve
from macroround.dsge.steady_path import SteadyPath, steady_path
from macroround.dsge.tables import StoredResult, long_table
from macroround.errors import ModelError, Note

DEFAULT_HORIZON = 40
LAGS = 5  # of the autocorrelations, as in Dynare
STILL = 1e-12  # a standard deviation below this share of a typical movement is zero


@dataclass(frozen=True, eq=False)
class Properties(StoredResult):
    """Moments leave out measurement error. They are NaN for a variable that a unit root reaches."""

    decision_rules: pd.DataFrame  # variable, term, value
    responses: pd.DataFrame  # shock, variable, horizon (1 is the first period), value
    variance_decomposition: pd.DataFrame  # horizon, variable, shock, percent
    theoretical_moments: pd.DataFrame  # variable, mean, growth (a period), std_dev, autocorrelation_1 to _5
    correlations: pd.DataFrame  # variable, other, value


def properties(
    model: Model, parameters: Parameters = None, *, horizon: int | None = None, ahead: int = 0
) -> Properties:
    """At the file's values, with any `parameters` in their place. `impulse_responses` explains the others."""
    options = model.file.options
    solution = solve(model, parameters)
    if horizon is None:
        horizon = options.irf or DEFAULT_HORIZON
    responses = impulse_responses(model, parameters, horizon=horizon, ahead=ahead).responses
    horizons = sorted({*HORIZONS, *options.conditional_variance_decomposition})
    rules = solution.decision_rules().rename_axis(columns="term").stack().rename("value")

    declared = len(model.variables)
    covariance = solution.covariance()[:declared, :declared]
    deviations = np.sqrt(np.diag(covariance).clip(0))
    is_still = deviations <= STILL * solution.units[:declared]
    divisors = np.where(is_still, np.nan, deviations)
    path = _path(solution)
    columns = {
        "mean": np.where(np.isnan(deviations), np.nan, path.level[:declared]),
        "growth": path.slope[:declared],
        "std_dev": np.where(is_still, 0.0, deviations),
    }
    for lag, autocovariance in enumerate(_autocovariances(solution), 1):
        columns[f"autocorrelation_{lag}"] = autocovariance[:declared] / divisors**2
    pairs = {"variable": model.variables, "other": model.variables}
    return Properties(
        decision_rules=rules.reset_index(),
        responses=responses.drop(columns=["median", "lower", "upper"]),
        variance_decomposition=variance_decomposition(model, parameters, horizons).variance_decomposition,
        theoretical_moments=long_table({"variable": model.variables}, **columns),
        correlations=long_table(pairs, value=covariance / np.outer(divisors, divisors)),
    )


def _path(solution: Solution) -> SteadyPath:
    """Responses do not depend on the growth, so a fault in that is no reason to withhold them."""
    try:
        return steady_path(solution)
    except ModelError as error:
        warnings.warn(f"{error}. The growth is left empty", Note, stacklevel=3)
        return SteadyPath(solution.steady, np.full(len(solution.steady), np.nan))


def _autocovariances(solution: Solution) -> Array:
    """`LAGS` by variables, for those that no unit root reaches.

    With w the stable part of the states, x(t) = L w(t-1) + B e(t) and w(t) = T w(t-1) + N e(t), so
    cov(x(t+k), x(t)) = L T^(k-1) cov(w(t), x(t)).
    """
    units = solution.units[: len(solution.steady)]
    found = np.zeros((LAGS, len(units)))
    if not len(solution.states):
        return found
    stable = solution.stable_part()
    if not stable.vectors.size:
        return found
    impact = solution.impact @ solution.shock_root / units[:, None]
    noise = stable.vectors.T @ impact[solution.states]
    loads = stable.transition @ stable.vectors
    inner = linalg.solve_discrete_lyapunov(stable.form, noise @ noise.T, "bilinear")
    with_past = stable.form @ inner @ loads.T + noise @ impact.T
    for lag in range(LAGS):
        found[lag] = np.einsum("ij,ji->i", loads, with_past) * units**2
        with_past = stable.form @ with_past
    return found
