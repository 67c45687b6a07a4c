"""Draws of a DSGE model's headlines. The trends are the same in every draw."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macroround.dsge.forecast import forecast
from macroround.dsge.formulas import fill_levels
from macroround.dsge.solution import solve
from macroround.errors import ConfigError
from macroround.forecast.headlines import Headline, expressions_of, readings
from macroround.forecasters.dsge.projection import DsgeForecast
from macroround.language.calendar import bare_trends
from macroround.language.evaluate import Array, Evaluator
from macroround.language.tree import Expr, variables


def draw_headlines(
    around: DsgeForecast,
    headlines: Mapping[str, Headline],
    parameters: pd.DataFrame | None,
    count: int,
    seed: int,
) -> pd.DataFrame:
    """A row for each draw, a column for each (headline, period). `parameters` are draws from the posterior."""
    observed = around.setup.observed_model
    span = around.setup.span
    formulas = expressions_of(headlines)
    used = {*observed.names.observed, *(node.name for node in variables(*formulas))}
    if shocks := used & observed.names.shocks.keys():
        raise ConfigError(f"{min(shocks)} is a shock, so it has no fan", observed.where("headlines"))
    drawn = [name for name in observed.names.own if name in used]
    paths = _paths(around, drawn, parameters, count, seed) + _measurement_errors(around, drawn, count, seed)
    if observed.in_logs:
        paths = np.exp(paths)
    keys, values = readings(headlines, _on_paths(around, formulas, drawn, paths), span)
    values = np.broadcast_to(values, (count, len(keys)))
    _, central = readings(headlines, Evaluator.on(around.values), span)
    failed = np.isnan(values[:, np.isfinite(central)]).any(axis=1, keepdims=True)
    columns = pd.MultiIndex.from_tuples(keys, names=["variable", "period"])
    return pd.DataFrame(np.where(failed, np.nan, values), columns=columns)


def _paths(
    around: DsgeForecast, names: list[str], parameters: pd.DataFrame | None, count: int, seed: int
) -> Array:
    """By draw, variable and period, in the model's units."""
    setup = around.setup
    observed = setup.observed_model
    found = forecast(
        observed.model,
        setup.observations,
        setup.parameters,
        parameters,
        horizon=len(setup.span),
        conditions=around.conditions,
        known=setup.known_ahead(around.given),
        variables=[observed.names.own[name] for name in names],
        paths=count,
        seed=seed,
    )
    return np.asarray(found.forecast_draws["value"].to_numpy().reshape(count, len(names), len(setup.span)))


def _measurement_errors(around: DsgeForecast, names: list[str], count: int, seed: int) -> Array:
    """Future releases will have measurement error too. A value that is fixed has none."""
    observed = around.setup.observed_model
    horizon = len(around.setup.span)
    root = solve(observed.model, around.setup.parameters).error_root
    normal = np.random.default_rng([seed, 1]).standard_normal((count, len(root), horizon))
    errors = np.zeros((count, len(names), horizon))
    errors[:, [names.index(name) for name in observed.names.observed]] = root @ normal
    spelled = [observed.names.own[name] for name in names]
    for conditions in around.conditions:
        is_fixed = conditions.values.reindex(columns=spelled).notna().to_numpy()
        errors[:, is_fixed.T] = 0
    return errors


def _on_paths(around: DsgeForecast, formulas: list[Expr], names: list[str], paths: Array) -> Evaluator:
    """An evaluator on as much history as the formulas need, followed by each draw with its levels."""
    levels = around.setup.observed_model.names.levels
    span = around.setup.span
    reach = max(node.lag for node in variables(*formulas, *levels.values()))
    if bare_trends(*formulas, *levels.values()):  # these count from the first period
        reach = around.values.index.get_loc(span[0])
    past = around.values.loc[span[0] - reach : span[0] - 1]
    recent = pd.concat([past, around.given.loc[span]])
    columns = {name: recent[name].to_numpy(float) for name in recent}
    for number, name in enumerate(names):
        padded = np.pad(paths[:, number], ((0, 0), (len(past), 0)), constant_values=np.nan)
        columns[name] = np.where(np.isnan(columns[name]), padded, columns[name])
    for name in levels:
        columns[name] = np.tile(columns[name], (len(paths), 1))
    return Evaluator(fill_levels(levels, columns, recent.index), recent.index)
