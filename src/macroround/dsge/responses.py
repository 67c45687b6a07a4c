"""Impulse responses and variance decompositions.

Correlated shocks are made orthogonal by a Cholesky factor in the order of `varexo`, as in Dynare.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macroround.dsge.announced import announced_effects
from macroround.dsge.kernel.layout import Array
from macroround.dsge.model import Model, Parameters
from macroround.dsge.solution import Solution, solutions, solve
from macroround.dsge.tables import Axes, StoredResult, bands, long_table
from macroround.errors import ConfigError

HORIZONS = (1, 4, 8, 20, math.inf)


@dataclass(frozen=True, eq=False)
class Responses(StoredResult):
    responses: pd.DataFrame  # shock, variable, horizon (1 is the impact), value; median, lower, upper


@dataclass(frozen=True, eq=False)
class VarianceDecomposition(StoredResult):
    variance_decomposition: pd.DataFrame  # horizon (infinite for the unconditional), variable, shock, percent


def _paths(solution: Solution, horizon: int, size: float | None = None, ahead: int = 0) -> Array:
    """Horizons by variables by shocks, after one standard deviation or `size`, announced `ahead` periods early."""
    if horizon < 1:
        raise ConfigError(f"a horizon must be at least 1, not {horizon}")
    if ahead < 0:
        raise ConfigError(f"a shock cannot be announced {ahead} periods ahead")
    n_shocks = len(solution.shock_root)
    shocks = np.zeros((max(horizon, ahead + 1), n_shocks, n_shocks))
    shocks[ahead] = solution.shock_root if size is None else size * np.eye(n_shocks)
    if ahead:
        return announced_effects(solution, shocks)[:horizon]
    return solution.propagate(np.zeros((len(solution.states), n_shocks)), shocks)


def _responses(solution: Solution, horizon: int, size: float | None, rows: list[int], ahead: int) -> Array:
    """Shocks by the variables in `rows` by horizons. Under `relative_irf` each shock's own impulse is 100."""
    paths = _paths(solution, horizon, size, ahead)
    if size is None and solution.model.file.options.relative_irf:
        own = np.diag(solution.shock_root)
        paths *= np.divide(100, own, out=np.zeros(len(own)), where=own > 0)
    return paths[:, rows].T


def impulse_responses(
    model: Model,
    parameters: Parameters = None,
    draws: pd.DataFrame | None = None,
    *,
    horizon: int = 40,
    variables: Iterable[str] | None = None,
    size: float | None = None,
    level: float = 0.9,
    ahead: int = 0,
) -> Responses:
    """Deviations from the steady state after one standard deviation, or after `size` of one shock alone.

    `value` is at `parameters`. The bands hold the share `level` of the `draws`, such as `Posterior.sample` gives.
    If the file says `relative_irf`, responses without a `size` are 100 times those to one unit.
    With `ahead`, the shock is announced at horizon 1 and comes that many periods later.
    A shock with `periods` and `values` in the file also has the response to that path, without a band.
    """
    rows = model.rows_of(variables)
    value = _responses(solve(model, parameters), horizon, size, rows, ahead)
    drawn = [value]
    if draws is not None:
        drawn = [_responses(solution, horizon, size, rows, ahead) for solution in solutions(model, draws)]
    names = [model.variables[row] for row in rows]
    axes: Axes = {"shock": model.shocks, "variable": names, "horizon": range(1, horizon + 1)}
    table = long_table(axes, value=value, **bands(np.array(drawn), level))
    if model.file.shock_paths and size is None and not ahead:
        table = _with_stated_paths(table, solve(model, parameters), horizon, rows)
    return Responses(table)


def _with_stated_paths(
    table: pd.DataFrame, solution: Solution, horizon: int, rows: list[int]
) -> pd.DataFrame:
    """With the response to each deterministic shock of the file, whose whole path is known at horizon 1.

    It has the shock's name, or `e (announced)` if the shock has a variance too.
    """
    model = solution.model
    parts = []
    for name, path in model.file.shock_paths.items():
        column = model.shocks.index(name)
        shocks = np.zeros((max(horizon, *path), len(model.shocks), 1))
        for period, level in path.items():
            shocks[period - 1, column] = level - model.file.initval.get(name, 0.0)
        value = announced_effects(solution, shocks)[:horizon, rows].T
        label = f"{name} (announced)" if solution.shock_root[column].any() else name
        names = [model.variables[row] for row in rows]
        axes: Axes = {"shock": [label], "variable": names, "horizon": range(1, horizon + 1)}
        parts.append(long_table(axes, value=value, median=value, lower=value, upper=value))
        table = table[table["shock"] != label]
    return pd.concat([table, *parts], ignore_index=True)


def variance_decomposition(
    model: Model, parameters: Parameters = None, horizons: Sequence[float] = HORIZONS
) -> VarianceDecomposition:
    """Each shock's share in the variance of the forecast error, in per cent, measurement error aside.

    NaN for a variable that does not move, and at an infinite horizon for one with a unit root.
    """
    solution = solve(model, parameters)
    declared = len(model.variables)
    parts = np.array([_variance_by_shock(solution, horizon) for horizon in horizons])
    parts = parts[:, :declared].clip(0)
    total = parts.sum(axis=2, keepdims=True)
    moves = total > (1e-12 * solution.units[:declared, None]) ** 2
    percent = np.divide(100 * parts, total, out=np.full(parts.shape, np.nan), where=moves)
    axes: Axes = {"horizon": map(float, horizons), "variable": model.variables, "shock": model.shocks}
    return VarianceDecomposition(long_table(axes, percent=percent))


def _variance_by_shock(solution: Solution, horizon: float) -> Array:
    """Variables by shocks."""
    if horizon < math.inf:
        return (_paths(solution, int(horizon)) ** 2).sum(axis=0)
    variances = [np.diag(solution.covariance(loading[:, None])) for loading in solution.shock_root.T]
    return np.array(variances).reshape(-1, len(solution.steady)).T  # also if there is no shock
