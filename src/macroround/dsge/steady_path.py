"""The path around which a model moves: its steady state, the growth that its equations imply, and its trends."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from itertools import compress

import numpy as np

from macroround.dsge.building.growth import Growth, growth_from, value_at
from macroround.dsge.kernel.layout import Array
from macroround.dsge.observations import Observations
from macroround.dsge.solution import Solution
from macroround.errors import ModelError, Note, listing


@dataclass(frozen=True, eq=False)
class SteadyPath:
    """level + slope t, with a number for each variable. The first row of the data is t = 1."""

    level: Array
    slope: Array

    def at(self, times: Array) -> Array:
        """Periods by variables."""
        return self.level + np.outer(times, self.slope)


def steady_path(solution: Solution, with_drift: bool = True) -> SteadyPath:
    """A slope under `observation_trends` replaces the one that the equations give to that variable.

    Without `with_drift`, a steady state that the file states is taken as constant, whatever the equations say.
    """
    model = solution.model
    level = solution.steady
    slope = np.zeros(len(level))
    if solution.grows or (with_drift and not solution.stationary):
        growth = _growth(solution)
        if growth is not None:
            level = growth.level
            slope = growth.slope.copy()
    parameters = dict(zip(model.file.names("parameters"), solution.values, strict=False))
    for name, formula in model.form.trends.items():
        where = model.file.option_places["observation_trends"]
        row = model.variables.index(name)
        stated = value_at(formula, parameters)
        if not np.isfinite(stated):
            raise ModelError(f"the trend of {name} is not a finite number", where)
        if slope[row] and not np.isclose(stated, slope[row], rtol=1e-6, atol=0):
            note = f"{name} follows its trend of {stated:g} a period, though the equations give it {slope[row]:g}"
            warnings.warn(f"{where}: {note}", Note, stacklevel=2)
        slope[row] = stated
    return SteadyPath(level, slope)


def centres(solution: Solution, observations: Observations, ahead: int = 0) -> Array:
    """Periods by variables: the path in the sample and in `ahead` more periods, as the data have it."""
    model = solution.model
    data = observations.filter_data
    path = steady_path(solution, with_drift=not data.wide)
    times = observations.first_row + np.arange(len(observations.frame) + ahead)
    own_growth = set(compress(model.variables, path.slope)) - set(model.form.trends)
    if own_growth and not data.constant:
        cause = f"prefilter and noconstant do not go with the steady growth of {listing(sorted(own_growth))}"
        raise ModelError(cause, model.file.path)
    level = observations.centre(model, path.level)
    if observations.basis.means:  # they include the mean of the trend
        level = level - path.slope * times[: len(observations.frame)].mean()
    return SteadyPath(level, path.slope).at(times)


def _growth(solution: Solution) -> Growth | None:
    """None if the steady state is constant, or if the file's trends must stand for its growth."""
    model = solution.model
    file = model.file
    point = solution.steady.copy()
    logged = np.flatnonzero(solution.program.logged)
    point[logged] = np.exp(point[logged])
    growth = growth_from(file, model.form, solution.program, solution.values, point)
    if growth is None:
        return None
    if np.isnan(growth.slope).any():
        drifting = solution.drifting()
        if not file.trends:
            raise ModelError(
                f"the equations make some of {listing(drifting)} grow, but not by a fixed amount each period. "
                "Write the levels in logs, or give the growth of the observed ones under observation_trends",
                file.path,
            )
        if without := [name for name in drifting if name not in file.trends]:
            note = f"any steady growth of {listing(without)} is left out, since observation_trends gives none"
            warnings.warn(f"{file.path}: {note}", Note, stacklevel=3)
        return None
    for row in np.flatnonzero(growth.misstated):
        cause = f"the steady state has {model.form.variables[row]} = {point[row]:g}"
        raise ModelError(f"{cause}, but as the levels grow it is {growth.level[row]:g}", file.path)
    return growth
