"""What the shocks and the variables were, given all the data, and which shocks explain each variable.

The smoother is de Jong's (Durbin and Koopman 2012, section 4.4), on x(t) = T x(t-1) + B e(t):
r(t-1) = Z' F^-1 v + L' r(t) and e(t) = Q B' r(t-1). The variables follow from x(1) = P(1) r(0) and the shocks.
Unit roots, trends and judgement go to `diffuse`.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg

from macroround.dsge.diffuse import DiffuseFilter
from macroround.dsge.kernel.kalman import WIDE_VARIANCE
from macroround.dsge.kernel.layout import Array
from macroround.dsge.likelihood import needs_diffuse, run_filter
from macroround.dsge.model import Model, Parameters
from macroround.dsge.observations import Data, Observations, observe_for
from macroround.dsge.solution import Solution, solve
from macroround.dsge.steady_path import centres
from macroround.dsge.tables import StoredResult, long_table
from macroround.errors import Note, listing

INITIAL = "initial conditions"  # no shock has a space in its name


@dataclass(frozen=True, eq=False)
class History(StoredResult):
    """The contributions to a variable add up to its deviation from the steady state."""

    smoothed_variables: pd.DataFrame  # variable, period, value (with the steady state), deviation
    smoothed_shocks: pd.DataFrame  # shock, period, value (in the model's units)
    measurement_errors: pd.DataFrame  # variable, period, value: the data less the smoothed variable
    shock_decomposition: pd.DataFrame  # variable, shock (or `initial conditions`), period, value


class _FilterStep(NamedTuple):
    """What the backward pass needs of one period."""

    seen: Array  # the rows of the variables that are observed in it
    news: Array  # F^-1 v
    gain: Array  # F^-1 Z P


class _Smoothed(NamedTuple):
    deviations: Array  # periods by variables
    shocks: Array  # periods by shocks


def smooth(model: Model, data: Data, parameters: Parameters = None) -> History:
    """The history of the sample, at the file's values with any `parameters` in their place."""
    solution = solve(model, parameters)
    observations = observe_for(model, data, parameters)
    centre = centres(solution, observations)
    if needs_diffuse(solution, observations):
        deviations, shocks = _smooth_diffuse(solution, observations)
    else:
        run_filter(solution, observations)  # raises if the filter cannot run
        deviations, shocks = _smooth(solution, observations, centre[0])
    if observations.filter_data.wide:  # that start says nothing of the others in the first period
        in_filter = [*model.program.observed, *solution.states]
        deviations[0, ~np.isin(np.arange(len(solution.steady)), in_filter)] = np.nan
        _note_wide_start(solution)
    levels = deviations + centre
    errors = observations.frame.to_numpy() - levels[:, model.program.observed]
    noisy = np.flatnonzero(solution.error_root.any(axis=1))
    noisy_names = [model.observed[column] for column in noisy]

    each_alone = shocks[:, :, None] * np.eye(len(model.shocks))
    by_shock = solution.propagate(np.zeros((len(solution.states), len(model.shocks))), each_alone)
    initial = deviations - by_shock.sum(axis=2)
    contributions = np.dstack([by_shock, initial]).transpose(1, 2, 0)  # variables by shocks by periods

    declared = len(model.variables)
    periods = observations.periods
    return History(
        smoothed_variables=long_table(
            {"variable": model.variables, "period": periods},
            value=levels.T[:declared],
            deviation=deviations.T[:declared],
        ),
        smoothed_shocks=long_table({"shock": model.shocks, "period": periods}, value=shocks.T),
        measurement_errors=long_table({"variable": noisy_names, "period": periods}, value=errors.T[noisy]),
        shock_decomposition=long_table(
            {"variable": model.variables, "shock": [*model.shocks, INITIAL], "period": periods},
            value=contributions[:declared],
        ),
    )


def _note_wide_start(solution: Solution) -> None:
    if drifting := solution.drifting():
        note = (
            f"lik_init=2 starts {listing(drifting)} within a few units of the steady state, and follows no growth "
            "of a stated one. Data in levels then give wrong gaps; without it, the start is exact"
        )
        warnings.warn(f"{solution.model.file.path}: {note}", Note, stacklevel=3)


def _smooth_diffuse(solution: Solution, observations: Observations) -> _Smoothed:
    found = DiffuseFilter.run(solution, observations)
    deviations, shocks = found.smoothed()
    undetermined = found.undetermined()
    deviations[:, undetermined] = np.nan
    if names := list(compress(solution.model.variables, undetermined)):
        note = f"the data do not determine the level of {listing(names)}, which is left empty"
        warnings.warn(f"{solution.model.file.path}: {note}", Note, stacklevel=3)
    return _Smoothed(deviations, shocks)


def _smooth(solution: Solution, observations: Observations, centre: Array) -> _Smoothed:
    n_variables = len(centre)
    observed = solution.model.program.observed
    transition = np.zeros((n_variables, n_variables))
    transition[:, solution.states] = solution.transition
    loading = solution.impact @ solution.shock_root
    in_filter = np.isin(np.arange(n_variables), [*observed, *solution.states])
    if observations.filter_data.wide:
        first_variance = np.diag(np.where(in_filter, WIDE_VARIANCE, 0.0))
    else:
        first_variance = solution.covariance()
    data = observations.frame.to_numpy() - centre[observed]
    steps = _filter_steps(solution, data, transition, first_variance)

    r = np.zeros(n_variables)
    shocks = np.empty((len(steps), loading.shape[1]))
    for t in reversed(range(len(steps))):
        step = steps[t]
        r = transition.T @ r
        r[step.seen] += step.news - step.gain @ r
        shocks[t] = solution.shock_root @ loading.T @ r

    first = first_variance @ r
    later = solution.propagate(first[solution.states, None], shocks[1:, :, None])
    deviations = np.vstack([first, later[:, :, 0]])
    return _Smoothed(deviations, shocks)


def _filter_steps(solution: Solution, data: Array, transition: Array, variance: Array) -> list[_FilterStep]:
    """The forward pass, on all the variables. `data` are deviations, and `variance` is P(1)."""
    loading = solution.impact @ solution.shock_root
    error_variance = solution.error_root @ solution.error_root.T
    mean = np.zeros(len(variance))
    steps = []
    for row in data:
        present = ~np.isnan(row)
        seen = solution.model.program.observed[present]
        # Cholesky's method, unlike elimination with pivots, does the same in any units.
        factor = linalg.cho_factor(variance[np.ix_(seen, seen)] + error_variance[np.ix_(present, present)])
        news = linalg.cho_solve(factor, row[present] - mean[seen])
        gain = linalg.cho_solve(factor, variance[seen])
        steps.append(_FilterStep(seen, news, gain))
        mean = transition @ (mean + variance[:, seen] @ news)
        variance = transition @ (variance - variance[:, seen] @ gain) @ transition.T + loading @ loading.T
        variance = (variance + variance.T) / 2
    return steps
