"""Future paths that meet conditions.

Every future value is linear in independent standard normals z: the error in the last state, the future shocks,
and the measurement errors of figures that are out already. Conditions are then R z = gap, and z + R^+ (gap - R z)
is a draw from the distribution given them (Waggoner and Zha 1999). A shock is a surprise when it comes,
unless it is announced. What is announced is what the expected path needs; in a draw, surprises do the rest.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd

from macroround.dsge.announced import announced_effects
from macroround.dsge.kernel.layout import Array
from macroround.dsge.likelihood import run_filter
from macroround.dsge.model import Model, find
from macroround.dsge.observations import Observations
from macroround.dsge.solution import Solution
from macroround.dsge.steady_path import centres
from macroround.errors import ConfigError, SolveError, Where, listing

ROOT_TOLERANCE = 1e-8  # by which the square of a root may miss the covariance, in typical movements


@dataclass(frozen=True, eq=False)
class Conditions:
    """`values` has future periods as its index, and a column for each variable or shock; NaN leaves one free.

    `moving` is true for the shocks and periods that may move. Without it all do, and so does the last state.
    `announced` is true for those whose move agents learn of in the first period without any known figure.
    """

    values: pd.DataFrame
    moving: pd.DataFrame | None = None
    where: Where = None
    announced: pd.DataFrame | None = None


@dataclass(frozen=True, eq=False)
class _ConditionArrays:
    wanted: Array  # periods by variables, then shocks; NaN where free
    moving: Array | None  # periods by shocks
    where: Where
    announced: Array | None  # periods by shocks


class _Outcomes(NamedTuple):
    """The last axis of each has the paths, or the entries of z whose effects these are."""

    values: Array  # periods by variables, then shocks
    errors: Array  # of measurement: periods by observed variables


class FuturePaths:
    """The paths of a model over the future `periods`, as a function of z.

    `known` are observations after the sample. They hold throughout, within their measurement errors.
    Each set of `conditions` is met on top of the shocks that met those before it, and may undo their values.
    """

    def __init__(
        self, model: Model, periods: list[str], known: pd.DataFrame | None, conditions: Sequence[Conditions]
    ) -> None:
        self.model = model
        self.periods = periods
        self.names = (*model.form.variables, *model.shocks)
        self.known = self._array(known, model.observed, "observed variable")
        self.known_periods = 0  # up to the last with a known figure
        with_figures = np.flatnonzero(np.isfinite(self.known).any(axis=1))
        if len(with_figures):
            self.known_periods = int(with_figures[-1]) + 1
            conditions = [Conditions(pd.DataFrame()), *conditions]  # every shock may move to meet them
        self.condition_sets = [self._arrays(each) for each in conditions]

    @property
    def size(self) -> int:
        """The length of z."""
        shocks = len(self.periods) * len(self.model.shocks)
        errors = self.known_periods * len(self.model.observed)
        return len(self.model.program.states) + shocks + errors

    def paths(self, solution: Solution, observations: Observations, z: Array) -> Array:
        """Periods by variables and shocks by paths, with the steady state. `z` has a column for each path."""
        filtered = run_filter(solution, observations)
        self._refuse_open_levels(filtered.undetermined)
        n_paths = z.shape[1]
        if any(conditions.announced is not None for conditions in self.condition_sets):
            z = np.column_stack([z, np.zeros(len(z))])  # the expected path comes last
        state_root = square_root(filtered.variance, solution.units[solution.states])
        outcomes = self._effects(solution, state_root, z, moving=None)
        no_shocks = np.zeros((len(self.periods), len(self.model.shocks), 1))
        centre = centres(solution, observations, len(self.periods))[len(observations.frame) :, :, None]
        expected = solution.propagate(filtered.state[:, None], no_shocks) + centre
        outcomes.values[:, : len(solution.steady)] += expected

        units = _Outcomes(
            values=np.tile(solution.units[:, None], (len(self.periods), 1, 1)),
            errors=np.linalg.norm(solution.error_root, axis=1, keepdims=True),
        )
        for conditions in self.condition_sets:
            effects = self._effects(solution, state_root, np.eye(self.size), conditions.moving)
            if conditions.announced is not None:
                foreseen = self._foreseen(solution, effects, conditions.announced)
                outcomes = self._met(conditions, outcomes, foreseen, units, on=slice(-1, None))
            outcomes = self._met(conditions, outcomes, effects, units, on=slice(None))
        outcomes.values[:, np.flatnonzero(filtered.undetermined)] = np.nan
        return outcomes.values[:, :, :n_paths]

    def _met(
        self,
        conditions: _ConditionArrays,
        outcomes: _Outcomes,
        effects: _Outcomes,
        units: _Outcomes,
        on: slice,
    ) -> _Outcomes:
        """The outcomes after the change that the paths `on` need: each its own, or all that of a single one."""
        change = self._smallest_change(
            conditions,
            reached=self._conditioned(conditions, outcomes)[:, on],
            slopes=self._conditioned(conditions, effects),
            units=self._conditioned(conditions, units),
        )
        return _Outcomes(
            values=outcomes.values + effects.values @ change,
            errors=outcomes.errors + effects.errors @ change,
        )

    def _foreseen(self, solution: Solution, effects: _Outcomes, announced: Array) -> _Outcomes:
        """The `effects` of surprises, with the `announced` shocks known beforehand instead."""
        count = len(solution.steady)
        shocks = effects.values[:, count:] * announced[:, :, None]
        as_surprises = solution.propagate(np.zeros((len(solution.states), self.size)), shocks)
        values = effects.values.copy()
        values[:, :count] += announced_effects(solution, shocks, self.known_periods) - as_surprises
        return _Outcomes(values, effects.errors)

    def _refuse_open_levels(self, undetermined: Array) -> None:
        """No shock can be inferred from a level whose start is not known."""
        for conditions in self.condition_sets:
            is_given = np.isfinite(conditions.wanted[:, : len(undetermined)]).sum(axis=0) > 0
            is_given[self.model.program.observed] |= np.isfinite(self.known).any(axis=0)
            if names := list(compress(self.names, is_given & undetermined)):
                cause = f"the sample does not determine the level of {listing(names)}, so no later value can be met"
                raise SolveError(cause, conditions.where)

    def _effects(self, solution: Solution, state_root: Array, z: Array, moving: Array | None) -> _Outcomes:
        """Of each column of z. If only the shocks in `moving` may move, the state and the errors do not."""
        horizon = len(self.periods)
        n_shocks = len(self.model.shocks)
        n_observed = len(self.model.observed)
        n_paths = z.shape[1]
        z_state, z_shocks, z_errors = np.split(z, np.cumsum([len(state_root), horizon * n_shocks]))
        errors = np.zeros((horizon, n_observed, n_paths))
        if moving is None:
            z_errors = z_errors.reshape(self.known_periods, n_observed, n_paths)
            errors[: self.known_periods] = solution.error_root @ z_errors
            state = state_root @ z_state
            shock_root = solution.shock_root
        else:
            state = np.zeros(z_state.shape)
            shock_root = np.array([_root_given_others(solution.shock_root, chosen) for chosen in moving])
        shocks = shock_root @ z_shocks.reshape(horizon, n_shocks, n_paths)
        return _Outcomes(np.concatenate([solution.propagate(state, shocks), shocks], axis=1), errors)

    def _conditioned(self, conditions: _ConditionArrays, outcomes: _Outcomes) -> Array:
        """A row for each condition, then one for each known figure."""
        measured = outcomes.values[:, self.model.program.observed] + outcomes.errors
        return np.vstack([outcomes.values[np.isfinite(conditions.wanted)], measured[np.isfinite(self.known)]])

    def _smallest_change(
        self, conditions: _ConditionArrays, reached: Array, slopes: Array, units: Array
    ) -> Array:
        """In z. The arrays have the rows of `_conditioned`; `units` are typical movements."""
        asked = conditions.wanted[np.isfinite(conditions.wanted)]
        wanted = np.concatenate([asked, self.known[np.isfinite(self.known)]])[:, None]
        scale = np.linalg.norm(slopes, axis=1, keepdims=True)
        scale[scale <= 1e-10 * units] = np.inf  # rounding error is no way to meet a condition
        change = np.linalg.pinv(slopes / scale, rtol=1e-10) @ ((wanted - reached) / scale)
        allowed = 1e-8 * units * (1 + np.abs(change).max(axis=0, initial=0)) + 1e-12 * np.abs(wanted)
        missed = (np.abs(reached + slopes @ change - wanted) > allowed).any(axis=1)
        if missed.any():
            which = "the shocks" if conditions.moving is None else "the chosen shocks"
            labels = listing(compress(self._labels(conditions), missed))
            raise SolveError(f"{which} cannot meet the conditions on {labels}", conditions.where)
        return change

    def _labels(self, conditions: _ConditionArrays) -> Iterator[str]:
        """Of the rows of `_conditioned`."""
        for period, column in np.argwhere(np.isfinite(conditions.wanted)):
            yield f"{self.names[column]} in {self.periods[period]}"
        for period, column in np.argwhere(np.isfinite(self.known)):
            yield f"the actual {self.model.observed[column]} in {self.periods[period]}"

    def _arrays(self, conditions: Conditions) -> _ConditionArrays:
        wanted = self._array(conditions.values, self.names, "variable")
        moving = None
        if conditions.moving is not None:
            moving = self._array(conditions.moving, self.model.shocks, "shock") == 1
        announced = None
        if conditions.announced is not None:
            announced = self._array(conditions.announced, self.model.shocks, "shock") == 1
        return _ConditionArrays(wanted, moving, conditions.where or self.model.file.path, announced)

    def _array(self, frame: pd.DataFrame | None, names: tuple[str, ...], kind: str) -> Array:
        """Periods by `names`, with NaN where the frame has nothing. `kind` is for the error on another name."""
        periods = self.periods
        found = np.full((len(periods), len(names)), np.nan)
        if frame is None:
            return found
        given = frame.dropna(how="all")
        labels = [str(label) for label in given.index]
        values = given.to_numpy(float)
        columns = [names.index(find(str(name), names, kind)) for name in given.columns]
        outside = [label for label in labels if label not in periods]
        if outside:
            raise ConfigError(
                f"there are conditions for {listing(outside)}, outside {periods[0]} to {periods[-1]}"
            )
        if len(set(labels)) < len(labels) or len(set(columns)) < len(columns) or np.isinf(values).any():
            raise ConfigError("the conditions must give one finite value for a variable in a period")
        rows = [periods.index(label) for label in labels]
        found[np.ix_(rows, columns)] = values
        return found


def _root_given_others(root: Array, chosen: Array) -> Array:
    """A root of the covariance of the `chosen` shocks given the others, which stay as they are."""
    others = root[~chosen & root.any(axis=1)]
    others = others / np.linalg.norm(others, axis=1, keepdims=True)
    conditional = root - root @ np.linalg.pinv(others) @ others
    return np.where(chosen[:, None], conditional, 0.0)


def square_root(variance: Array, units: Array) -> Array:
    """R with R R' = `variance`. It exists for a singular covariance, and varies smoothly with it.

    The choice among roots decides which draws a seed gives, and stored rounds were made with the symmetric one.
    That loses the small variables if sizes differ by many powers of ten. The root is then made symmetric in
    `units`, the variables' typical movements.
    """
    products = np.outer(units, units)
    scaled = variance / products
    root = _symmetric_root(variance, least_size=0.0)
    error = np.abs(root @ root.T / products - scaled).max(initial=0)
    if error <= ROOT_TOLERANCE * scaled.max(initial=1):
        return root
    return units[:, None] * _symmetric_root(scaled, least_size=1.0)


def _symmetric_root(variance: Array, least_size: float) -> Array:
    """An eigenvalue counts as zero if it is rounding error beside the largest, or beside `least_size`."""
    eigenvalues, vectors = np.linalg.eigh(variance)
    eigenvalues[eigenvalues <= 1e-14 * eigenvalues.max(initial=least_size)] = 0.0
    return (vectors * np.sqrt(eigenvalues)) @ vectors.T
