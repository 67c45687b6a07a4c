"""Forecasts, unconditional or conditional on paths, and data simulated from the model.

Every future value is linear in independent standard normals z: the error in the last state, and the future
shocks. Conditions are then R z = gap, and z + R^+ (gap - R z) is a draw from the distribution given them
(Waggoner and Zha 1999). Each shock is a surprise when it comes: agents do not know the paths beforehand.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macroround.dsge.kernel.layout import Array
from macroround.dsge.likelihood import Data, run_filter
from macroround.dsge.model import Model, Parameters, find
from macroround.dsge.observations import Observations, observe
from macroround.dsge.solution import Solution, solutions, solve
from macroround.dsge.tables import Stored, bands, long
from macroround.errors import ConfigError, SolveError, listing


@dataclass(frozen=True, eq=False)
class Forecast(Stored):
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
    conditions: pd.DataFrame | None = None,
    shocks: Iterable[str] | None = None,
    variables: Iterable[str] | None = None,
    paths: int = 1000,
    level: float = 0.9,
    seed: int = 0,
) -> Forecast:
    """From the last period with any observation.

    `conditions` has a column for each variable and future periods as its index; NaN leaves a value free. With
    `shocks`, only those move to meet the conditions. The `paths` are shared among the parameter `draws`, and
    the same seed gives the same random numbers whatever the conditions, so scenarios can be compared by draw.
    """
    if horizon < 1 or paths < 1:
        raise ConfigError("a forecast needs a horizon and a number of paths of at least 1")
    observations, rows = observe(model, data), model.choose(variables)
    periods = observations.ahead(horizon)
    wanted = _wanted(model, conditions, periods)
    chosen = (
        None if shocks is None else [model.shocks.index(find(name, model.shocks, "shock")) for name in shocks]
    )
    point = solve(model, parameters)
    size = len(point.states) + horizon * len(model.shocks)
    value, implied = _project(point, observations, wanted, chosen, np.zeros((size, 1)))
    normals = np.random.default_rng(seed).standard_normal((paths, size))
    if draws is not None and len(draws) > paths:
        draws = draws.iloc[np.linspace(0, len(draws) - 1, paths).round().astype(int)]
    each = [point] if draws is None else list(solutions(model, draws))
    shares = zip(each, np.array_split(normals, len(each)), strict=True)
    drawn = np.dstack([_project(s, observations, wanted, chosen, z.T)[0][:, rows] for s, z in shares]).T
    axes = {"variable": [model.variables[row] for row in rows], "period": periods}
    deviations = np.linalg.norm(point.shock_root, axis=1)[:, None]
    return Forecast(
        long({**axes}, value=value[:, rows, 0].T, **bands(drawn, level)),
        long({"draw": range(1, paths + 1), **axes}, value=drawn),
        long(
            {"shock": model.shocks, "period": periods},
            value=implied[:, :, 0].T,
            standardised=implied[:, :, 0].T / np.where(deviations > 0, deviations, 1),
        ),
    )


def _wanted(model: Model, conditions: pd.DataFrame | None, periods: list[str]) -> Array:
    wanted = np.full((len(periods), len(model.form.variables)), np.nan)
    if conditions is not None:
        given = conditions.dropna(how="all")
        labels, columns = [str(label) for label in given.index], model.choose(map(str, given.columns))
        if outside := [label for label in labels if label not in periods]:
            raise ConfigError(
                f"there are conditions for {listing(outside)}, outside {periods[0]} to {periods[-1]}"
            )
        if (
            len(set(labels)) < len(labels)
            or len(set(columns)) < len(columns)
            or np.isinf(given.to_numpy(float)).any()
        ):
            raise ConfigError("the conditions must give one finite value for a variable in a period")
        wanted[np.ix_([periods.index(label) for label in labels], columns)] = given.to_numpy(float)
    return wanted


def _square_root(variance: Array) -> Array:
    """The symmetric root, which exists for a singular covariance and varies smoothly with it."""
    roots, vectors = np.linalg.eigh(variance)
    return (vectors * np.sqrt(np.where(roots > 1e-14 * roots.max(initial=0), roots, 0))) @ vectors.T


def _project(
    solution: Solution, observations: Observations, wanted: Array, chosen: list[int] | None, z: Array
) -> tuple[Array, Array]:
    """Variables and shocks, as periods by names by paths, for each column of `z`."""
    model, horizon, ns = solution.model, len(wanted), len(solution.states)
    _, state, variance = run_filter(solution, observations)
    centre, spread, count = (
        observations.centre(model, solution.steady),
        _square_root(variance),
        len(model.shocks),
    )
    start = state[:, None] + spread @ z[:ns]
    shocks = solution.shock_root @ z[ns:].reshape(horizon, count, -1)
    paths = solution.propagate(start, shocks) + centre[:, None]
    fixed = ~np.isnan(wanted)
    if not fixed.any():
        return paths, shocks
    root = solution.shock_root
    if chosen is not None:  # their covariance given the other shocks, which stay as they are
        others = np.delete(root, chosen, axis=0)
        root = np.isin(np.arange(count), chosen)[:, None] * (root - root @ np.linalg.pinv(others) @ others)
    basis = np.eye(len(z))
    moved = spread @ basis[:ns] * (chosen is None), root @ basis[ns:].reshape(horizon, count, -1)
    effects = solution.propagate(*moved)
    scale = np.linalg.norm(effects[fixed], axis=1, keepdims=True)
    scale[scale <= 1e-10 * np.abs(effects).max()] = np.inf  # rounding error is no way to meet a condition
    gap = wanted[fixed][:, None] - paths[fixed]
    change = np.linalg.pinv(effects[fixed] / scale, rtol=1e-10) @ (gap / scale)
    paths = paths + effects @ change
    missed = np.abs(paths[fixed] - wanted[fixed][:, None]).max(axis=1) > 1e-8 * (1 + np.abs(wanted[fixed]))
    if missed.any():
        names = dict.fromkeys(model.variables[i] for i in np.nonzero(fixed)[1][missed])
        which = "the shocks" if chosen is None else "the chosen shocks"
        raise SolveError(f"{which} cannot meet the conditions on {listing(names)}", model.file.path)
    return paths, shocks + moved[1] @ change


def simulate_paths(solution: Solution, periods: int, count: int, rng: np.random.Generator) -> Array:
    """Periods by variables by paths, from the stationary distribution; with a unit root, from the steady state."""
    states, model = solution.states, solution.model
    variance = (
        solution.covariance()[np.ix_(states, states)] if solution.stationary else np.zeros((len(states),) * 2)
    )
    start = _square_root(variance) @ rng.standard_normal((len(states), count))
    shocks = solution.shock_root @ rng.standard_normal((periods, len(model.shocks), count))
    paths = solution.propagate(start, shocks) + solution.steady[:, None]
    paths[:, model.program.observed] += solution.error_root @ rng.standard_normal(
        (periods, len(model.observed), count)
    )
    return paths


def simulate(
    model: Model, periods: int | pd.PeriodIndex, parameters: Parameters = None, *, seed: int = 0
) -> pd.DataFrame:
    """Simulated data on every variable, as `estimate` would take it. The observed ones have their measurement error."""
    index = periods if isinstance(periods, pd.PeriodIndex) else pd.RangeIndex(1, periods + 1)
    paths = simulate_paths(solve(model, parameters), len(index), 1, np.random.default_rng(seed))
    frame = pd.DataFrame(paths[:, : len(model.variables), 0], index, list(model.variables))
    return np.exp(frame) if model.file.options.loglinear and not model.file.options.logdata else frame
