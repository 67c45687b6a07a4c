"""Forecasts, given some of their own future values (Waggoner and Zha, 1999).

A path is linear in its standard normal shocks u, so the conditions say R u = r. Any shocks become shocks that meet
the conditions by the smallest change:

    u + R' (R R')^-1 (r - R u)

From u = 0 this is the conditional mean, and from random u a conditional draw. Every shock may move, so a condition
is news about the whole economy, and not a policy that is imposed on it. It does not revise the parameters.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from macroround.errors import EstimationError, counted
from macroround.timeseries.bvar.parameters import Parameters
from macroround.timeseries.bvar.regression import Array


def forecast_mean(
    parameters: Parameters,
    history: ArrayLike,
    conditions: ArrayLike,
    *,
    first_season: int = 0,
    scales: ArrayLike = 1.0,
) -> Array:
    """Steps by variables: the expected path after `history`, averaged over the draws if there are several.

    `conditions` is steps by variables, with NaN where free. `scales` has s(t) for each step.
    """
    conditions = np.asarray(conditions, dtype=float)
    shocks = np.zeros((len(parameters.coefficients), *conditions.shape))
    return _paths(parameters, history, conditions, shocks, first_season, scales).mean(axis=0)


def forecast_draws(
    parameters: Parameters,
    history: ArrayLike,
    conditions: ArrayLike,
    generator: np.random.Generator,
    *,
    first_season: int = 0,
    scales: ArrayLike = 1.0,
) -> Array:
    """Draws by steps by variables: a random path for each draw of the parameters.

    The arguments are those of `forecast_mean`, but `scales` may also be draws by steps.
    """
    conditions = np.asarray(conditions, dtype=float)
    shocks = generator.standard_normal((len(parameters.coefficients), *conditions.shape))
    return _paths(parameters, history, conditions, shocks, first_season, scales)


def _paths(
    parameters: Parameters,
    history: ArrayLike,
    conditions: Array,
    shocks: Array,
    first_season: int,
    scales: ArrayLike,
) -> Array:
    history = np.asarray(history, dtype=float)
    _require_inputs(parameters, history, conditions)
    steps = len(conditions)
    step_scales = np.full(shocks.shape[:2], scales, dtype=float)
    season_of_step = (first_season + len(history) + np.arange(steps)) % parameters.constants.shape[1]
    initial = history[-parameters.lags :, :, None]

    def simulate(shocks: Array) -> Array:
        errors = step_scales[..., None] * shocks @ parameters.error_root.swapaxes(1, 2)
        impulses = parameters.constants[:, season_of_step] + errors
        return _propagate(parameters, initial, impulses[..., None])[..., 0]

    paths = simulate(shocks)
    is_given = ~np.isnan(conditions)
    if is_given.any():
        misses = conditions[is_given] - paths[:, is_given]
        correction = _smallest_shocks(parameters, is_given, misses, step_scales)
        paths = simulate(shocks + correction)
        paths[:, is_given] = conditions[is_given]  # to the last digit
    return paths


def _require_inputs(parameters: Parameters, history: Array, conditions: Array) -> None:
    n_variables = parameters.constants.shape[2]
    if history.shape[1:] != (n_variables,) or conditions.shape[1:] != (n_variables,):
        raise ValueError(f"the history and the conditions must each be periods by {n_variables} variables")
    if np.isinf(conditions).any():
        raise EstimationError("a condition of the VAR's forecast is infinite")
    if len(history) < parameters.lags or not np.isfinite(history[-parameters.lags :]).all():
        raise EstimationError(f"the VAR needs every series in the last {counted(parameters.lags, 'period')}")


def _propagate(parameters: Parameters, initial: Array, impulses: Array) -> Array:
    """x(t) = A(1) x(t-1) + ... + A(p) x(t-p) + impulse(t), for several columns x at once.

    `impulses` and the result are draw by step by variable by column. `initial` is p periods by variable by column.
    """
    n_draws, steps, n_variables, n_columns = impulses.shape
    lags = parameters.lags
    oldest_first = parameters.coefficients[:, ::-1].swapaxes(1, 2).reshape(n_draws, n_variables, -1)
    values = np.empty((n_draws, lags + steps, n_variables, n_columns))
    values[:, :lags] = initial
    values[:, lags:] = impulses
    for step in range(steps):
        recent = values[:, step : step + lags].reshape(n_draws, -1, n_columns)
        values[:, lags + step] += oldest_first @ recent
    return values[:, lags:]


def _smallest_shocks(parameters: Parameters, is_given: Array, misses: Array, scales: Array) -> Array:
    """Draw by step by shock: those that move the given cells by `misses`, which is draw by condition."""
    given_step, given_variable = np.nonzero(is_given)
    reach = given_step.max() + 1  # later shocks move no condition
    n_draws, n_variables, _ = parameters.error_root.shape
    impulses = np.zeros((n_draws, reach, n_variables, n_variables))
    impulses[:, 0] = parameters.error_root
    responses = _propagate(parameters, np.zeros((parameters.lags, 1, 1)), impulses)
    delays = given_step[:, None] - np.arange(reach)  # condition by step of the shock
    weights = np.where(delays >= 0, scales[:, None, :reach], 0.0)
    effects = responses[:, np.maximum(delays, 0), given_variable[:, None]] * weights[..., None]
    restrictions = effects.reshape(n_draws, len(given_step), -1)
    basis, triangle = np.linalg.qr(restrictions.swapaxes(1, 2))
    smallest = basis @ np.linalg.solve(triangle.swapaxes(1, 2), misses[..., None])
    shocks = np.zeros((n_draws, *is_given.shape))
    shocks[:, :reach] = smallest.reshape(n_draws, reach, n_variables)
    return shocks
