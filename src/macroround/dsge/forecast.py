"""Forecasts, unconditional or conditional on paths, and data simulated from the model."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macroround.dsge.conditions import Conditions, FuturePaths, square_root
from macroround.dsge.kernel.layout import Array
from macroround.dsge.model import Model, Parameters
from macroround.dsge.observations import Data, observe_for
from macroround.dsge.solution import Solution, solutions, solve
from macroround.dsge.steady_path import steady_path
from macroround.dsge.tables import StoredResult, bands, evenly_spaced, long_table
from macroround.errors import ConfigError


@dataclass(frozen=True, eq=False)
class Forecast(StoredResult):
    """In the model's units, with the steady state and without measurement error."""

    forecast: pd.DataFrame  # variable, period, value (expected at the point given), median, lower, upper
    forecast_draws: pd.DataFrame  # draw, variable, period, value
    forecast_shocks: pd.DataFrame  # shock, period, value, standardised: what the conditions imply


def forecast(
    model: Model,
    data: Data,
    parameters: Parameters = None,
    draws: pd.DataFrame | None = None,
    *,
    horizon: int = 8,
    conditions: pd.DataFrame | Sequence[Conditions] | None = None,
    known: pd.DataFrame | None = None,
    shocks: Iterable[str] | None = None,
    variables: Iterable[str] | None = None,
    paths: int = 1000,
    level: float = 0.9,
    seed: int = 0,
) -> Forecast:
    """The `horizon` periods after the last with any observation, for the `variables` named or for all.

    The expected path is at `parameters`. The bands hold the share `level` of the random `paths`, which are shared
    among the parameter `draws`, such as `Posterior.sample` gives.

    `conditions` has a column for each variable and future periods as its index; NaN leaves a value free. With
    `shocks`, only those move to meet the conditions. The same `seed` gives the same random numbers whatever the
    conditions, so scenarios can be compared by draw. `FuturePaths` explains `known`, and several sets of conditions.
    """
    if horizon < 1 or paths < 1:
        raise ConfigError("a forecast needs a horizon and a number of paths of at least 1")
    observations = observe_for(model, data, parameters)
    rows = model.rows_of(variables)
    periods = observations.ahead(horizon)
    if isinstance(conditions, pd.DataFrame):
        moving = None if shocks is None else pd.DataFrame(True, periods, list(shocks))
        conditions = [Conditions(conditions, moving)]
    future = FuturePaths(model, periods, known, conditions or ())

    central = solve(model, parameters)
    expected = future.paths(central, observations, np.zeros((future.size, 1)))[:, :, 0].T  # by periods
    implied_shocks = expected[len(model.form.variables) :]
    deviations = np.linalg.norm(central.shock_root, axis=1)[:, None]
    standardised = implied_shocks / np.where(deviations > 0, deviations, 1)

    drawn_solutions = [central]
    if draws is not None:
        drawn_solutions = list(solutions(model, evenly_spaced(draws, paths)))
    normals = np.random.default_rng(seed).standard_normal((paths, future.size))
    parts = []
    for solution, z in zip(drawn_solutions, np.array_split(normals, len(drawn_solutions)), strict=True):
        parts.append(future.paths(solution, observations, z.T)[:, rows])
    drawn = np.dstack(parts).T  # paths by variables by periods

    axes = {"variable": [model.variables[row] for row in rows], "period": periods}
    return Forecast(
        forecast=long_table(axes, value=expected[rows], **bands(drawn, level)),
        forecast_draws=long_table({"draw": range(1, paths + 1), **axes}, value=drawn),
        forecast_shocks=long_table(
            {"shock": model.shocks, "period": periods}, value=implied_shocks, standardised=standardised
        ),
    )


def simulate_paths(solution: Solution, periods: int, count: int, rng: np.random.Generator) -> Array:
    """Periods by variables by `count` paths, with the steady state and with measurement errors.

    They start from the stationary distribution; with a unit root, from the steady state.
    """
    model = solution.model
    states = solution.states
    variance = np.zeros((len(states), len(states)))
    if solution.stationary:
        variance = solution.covariance()[np.ix_(states, states)]
    start = square_root(variance, solution.units[states]) @ rng.standard_normal((len(states), count))
    shocks = solution.shock_root @ rng.standard_normal((periods, len(model.shocks), count))
    errors = solution.error_root @ rng.standard_normal((periods, len(model.observed), count))
    centre = steady_path(solution, with_drift=False).at(np.arange(1, periods + 1))
    paths = solution.propagate(start, shocks) + centre[:, :, None]
    paths[:, model.program.observed] += errors
    return paths


def simulate(
    model: Model, periods: int | pd.PeriodIndex, parameters: Parameters = None, *, seed: int = 0
) -> pd.DataFrame:
    """Simulated data on every variable, as `estimate` would take it. The observed ones have their measurement error.

    `periods` is the index of the result, or its number of rows.
    """
    index = periods if isinstance(periods, pd.PeriodIndex) else pd.RangeIndex(1, periods + 1)
    paths = simulate_paths(solve(model, parameters), len(index), 1, np.random.default_rng(seed))
    frame = pd.DataFrame(paths[:, : len(model.variables), 0], index, list(model.variables))
    return np.exp(frame) if model.file.options.takes_logs else frame
