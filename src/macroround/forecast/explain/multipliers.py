"""Multipliers: how every variable responds to one unit of an instrument."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from macroround.errors import SolveError, require_name
from macroround.forecast.baseline.structural_setup import StructuralForecast

STEP = 1e-3  # of the instrument's usual size
# The five-point formula of a derivative: its steps, and the weight of the value at each.
OFFSETS = np.array([1, -1, 2, -2])
WEIGHTS = np.array([8, -8, -1, 1]) / 12
COLUMNS = ["instrument", "variable", "period", "horizon", "pulse", "sustained"]


def multipliers(forecast: StructuralForecast, instruments: list[str]) -> pd.DataFrame:
    """The response of each endogenous variable per unit of an exogenous variable, or of an add-factor.

    `pulse` is for a change in the first period with no actual, `sustained` for one kept from then on; at horizon
    0 both are the impact multiplier. They are derivatives along the forecast. With leads, the change is
    learnt in that period, and its course is foreseen.
    """
    setup = forecast.setup
    start = _first_without_actuals(forecast)
    if setup.system.forward:  # or the periods before would foresee the change
        setup = replace(setup, span=setup.span[setup.span >= start])
    problem = setup.problem(forecast.values, forecast.add_factors)
    is_ahead = np.asarray(setup.span >= start)
    shapes = np.stack([setup.reach == start, setup.reach >= start], axis=1)  # by period: a pulse, and a step
    index = pd.MultiIndex.from_product([setup.span[is_ahead].astype(str), setup.endogenous])
    rows = index.to_frame(index=False, name=["period", "variable"])
    rows["horizon"] = np.repeat(np.arange(is_ahead.sum()), len(setup.endogenous))
    tables = []
    for name in instruments:
        require_name(name, [*setup.exogenous, *setup.endogenous], "multipliers")
        size = setup.scales.get(name) or float(forecast.values.loc[start:, name].abs().min()) or 1.0
        # One simulation for each shape and offset.
        shocks = (shapes[:, :, None] * OFFSETS * STEP * size).reshape(len(shapes), 1, -1)
        paths = problem.draws([name], shocks, setup.endogenous, tolerance=1e-14)[is_ahead]
        if np.isnan(paths).any():
            raise SolveError(f"the model has no solution when {name} moves by {2 * STEP * size:.3g}")
        pulse, sustained = (paths.reshape(-1, 2, len(OFFSETS)) @ WEIGHTS / (STEP * size)).T
        tables.append(rows.assign(instrument=name, pulse=pulse, sustained=sustained))
    return pd.concat(tables, ignore_index=True)[COLUMNS] if tables else pd.DataFrame(columns=COLUMNS)


def _first_without_actuals(forecast: StructuralForecast) -> pd.Period:
    """A series that is given to the end of the forecast, such as a dummy, does not count."""
    setup = forecast.setup
    start = setup.start
    if setup.actuals is not None:
        for _, series in setup.actuals.items():
            end = series.last_valid_index()
            if end is not None and end < setup.span[-1]:
                start = max(start, end + 1)
    return start
