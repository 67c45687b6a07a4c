"""The exact diffuse filter and smoother, by de Jong's augmentation (Durbin and Koopman 2012, sections 5.7 and 6.4).

The first period's variables are x(1) = D d + u. Nothing is known of d, which has a number for each unit root, and u
is drawn from the stationary distribution of the rest. The filter runs on the data and on each column of D at once.
Its forecast errors are then linear in d, and generalised least squares gives d.

u also gets the variance D D'. That changes nothing, since d has an infinite one, but it lets a level be observed
without error. Figures are taken one at a time, with the measurement errors among the states. All is computed in
typical movements. statsmodels' filter is not used, since it cannot tell which levels the data leave open.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg

from macroround.dsge.kernel.kalman import WIDE_VARIANCE
from macroround.dsge.kernel.layout import UNIT, Array
from macroround.dsge.observations import Observations
from macroround.dsge.solution import Solution
from macroround.dsge.steady_path import centres
from macroround.errors import DataError

EXACT = 1e-12  # a forecast variance below this share of the variable's own is zero
OPEN = 1e-7  # the data say nothing of a direction of d if its standard error is above the inverse of this


class _Figure(NamedTuple):
    """An observation or a judgement."""

    name: str  # for messages
    loading: Array  # z: the figure is z' state
    value: float  # less the steady path


class _Step(NamedTuple):
    """What the filter made of one figure."""

    period: int
    loading: Array
    errors: Array  # the forecast error at d = 0, then its slope in each entry of d
    variance: float
    gain: Array  # P z / variance


class _Space(NamedTuple):
    """state(t) = transition state(t-1) + noise w(t), for standard normal w. The variables come first."""

    units: Array
    transition: Array
    noise: Array
    first_variance: Array
    diffuse: Array  # D


@dataclass(frozen=True, eq=False)
class DiffuseFilter:
    """The forward pass over a sample. Results are deviations from the steady path, in the model's units."""

    solution: Solution
    space: _Space
    steps: list[_Step]
    periods: int
    last_means: Array  # of the state: at d = 0, then the slope in each entry of d
    last_variance: Array  # given d

    @classmethod
    def run(cls, solution: Solution, observations: Observations) -> DiffuseFilter:
        """Raises DataError for a figure that the model and the other figures rule out."""
        space = _state_space(solution, bool(observations.filter_data.wide))
        figures = _figures(solution, observations, space.units)
        means = np.column_stack([np.zeros(len(space.units)), space.diffuse])
        variance = space.first_variance
        innovation = space.noise @ space.noise.T
        steps = []
        for period, label in enumerate(observations.periods):
            if period:
                means = space.transition @ means
                variance = space.transition @ variance @ space.transition.T + innovation
                variance = (variance + variance.T) / 2
            before = np.diag(variance)
            for name, loading, value in figures[period]:
                errors = -loading @ means
                errors[0] += value
                covariance = variance @ loading
                spread = float(loading @ covariance)
                if spread > EXACT * max(1.0, loading**2 @ before):
                    gain = covariance / spread
                    steps.append(_Step(period, loading, errors, spread, gain))
                    means = means + np.outer(gain, errors)
                    variance = variance - np.outer(gain, covariance)
                elif abs(errors[0]) > 1e-6 + 1e-10 * abs(value):
                    raise DataError(
                        f"{name} in {label} contradicts the other figures, from which the model gives it exactly "
                        "(stochastic singularity). Add a shock or a measurement error, or leave a figure out",
                        solution.model.file.path,
                    )
        return cls(solution, space, steps, len(figures), means, variance)

    def log_likelihood(self, presample: int = 0) -> float:
        """The diffuse log likelihood, given the first `presample` periods."""
        earlier = [step for step in self.steps if step.period < presample]
        return self._fit(self.steps).log_likelihood - self._fit(earlier).log_likelihood

    def last_state(self) -> tuple[Array, Array]:
        """The mean and the covariance of the model's states in the last period."""
        fit = self._fit(self.steps)
        states = self.solution.states
        units = self.space.units[states]
        through_start = self.last_means[states, 1:] @ fit.root
        variance = self.last_variance[np.ix_(states, states)] + through_start @ through_start.T
        return units * (self.last_means[states] @ fit.weights), variance * np.outer(units, units)

    def undetermined(self) -> Array:
        """For each variable, whether it depends on a starting level of which the data say nothing."""
        effects = self.space.diffuse @ self._fit(self.steps).open_directions
        reached = np.zeros(len(effects), bool)
        for _ in range(effects.shape[1] + 1):  # after that, the directions only repeat
            reached |= (np.abs(effects) > OPEN).any(axis=1)
            effects = self.space.transition @ effects
        return reached[: len(self.solution.steady)]

    def smoothed(self) -> tuple[Array, Array]:
        """Periods by variables, and periods by shocks. A level that is `undetermined` starts arbitrarily."""
        solution = self.solution
        space = self.space
        weights = self._fit(self.steps).weights
        n_shocks = len(solution.shock_root)
        waiting = list(self.steps)
        r = np.zeros(len(space.units))
        shocks = np.empty((self.periods, n_shocks))
        for period in reversed(range(self.periods)):
            r = space.transition.T @ r
            while waiting and waiting[-1].period == period:
                step = waiting.pop()
                r = r + step.loading * (step.errors @ weights / step.variance - step.gain @ r)
            shocks[period] = solution.shock_root @ space.noise[:, :n_shocks].T @ r
        first = space.units * (space.diffuse @ weights[1:] + space.first_variance @ r)
        later = solution.propagate(first[solution.states, None], shocks[1:, :, None])
        return np.vstack([first[: len(solution.steady)], later[:, :, 0]]), shocks

    def _fit(self, steps: list[_Step]) -> _Fit:
        n_roots = self.space.diffuse.shape[1]
        variances = np.array([step.variance for step in steps])
        errors = (
            np.array([step.errors for step in steps]).reshape(-1, 1 + n_roots) / np.sqrt(variances)[:, None]
        )
        padded = np.vstack([errors, np.zeros((n_roots, 1 + n_roots))])  # so that each direction has a value
        left, singular, right = np.linalg.svd(padded[:, 1:], full_matrices=False)
        is_known = singular > OPEN
        root = right[is_known].T / singular[is_known]
        weights = np.append(1.0, -root @ left[:, is_known].T @ padded[:, 0])
        figure_units = np.array([self.space.units[np.flatnonzero(step.loading)[0]] for step in steps])
        deviance = np.log(2 * np.pi * variances * figure_units**2).sum() + ((errors @ weights) ** 2).sum()
        deviance += 2 * np.log(singular[is_known]).sum()
        if is_known.any():  # as in Dynare, d is measured in the model's own units of the first states
            basis = (self.space.units[:, None] * self.space.diffuse)[self.solution.states]
            inverse_metric = np.linalg.inv(np.linalg.qr(basis, mode="r"))
            deviance += 2 * np.log(linalg.svdvals(right[is_known] @ inverse_metric)).sum()
        return _Fit(weights, root, right[~is_known].T, float(-deviance / 2))


class _Fit(NamedTuple):
    """Generalised least squares for d."""

    weights: Array  # 1, then d
    root: Array  # of the covariance of d, in the directions that the data determine
    open_directions: Array  # a column for each of the others
    log_likelihood: float


def _state_space(solution: Solution, wide_start: bool) -> _Space:
    """The measurement errors follow the variables, each in the units of its variable."""
    count = len(solution.steady)
    states = solution.states
    observed = solution.model.program.observed
    units = np.concatenate([solution.units[:count], solution.units[observed]])
    rule = np.zeros((len(units), len(states)))
    rule[:count] = solution.transition * units[states] / units[:count, None]
    transition = np.zeros((len(units), len(units)))
    transition[:, states] = rule
    noise = linalg.block_diag(solution.impact @ solution.shock_root, solution.error_root) / units[:, None]
    variance = noise @ noise.T
    diffuse = np.zeros((len(units), 0))
    if wide_start:
        in_filter = np.isin(np.arange(count), [*observed, *states])
        variance[:count, :count] = np.diag(in_filter * WIDE_VARIANCE / units[:count] ** 2)
    elif len(states):
        form, vectors, n_roots = linalg.schur(
            rule[states], sort=lambda real, imaginary: np.hypot(real, imaginary) > UNIT
        )
        stable = vectors[:, n_roots:]
        if stable.size:
            loading = stable.T @ noise[states]
            inner = linalg.solve_discrete_lyapunov(form[n_roots:, n_roots:], loading @ loading.T, "bilinear")
            variance = variance + rule @ stable @ inner @ (rule @ stable).T
        diffuse = rule @ vectors[:, :n_roots]
    return _Space(units, transition, noise, variance + diffuse @ diffuse.T, diffuse)


def _figures(solution: Solution, observations: Observations, units: Array) -> list[list[_Figure]]:
    """For each period, its observations and then its judgement."""
    model = solution.model
    centre = centres(solution, observations)
    count = centre.shape[1]
    identity = np.eye(len(units))
    figures: list[list[_Figure]] = [[] for _ in centre]
    data = observations.frame.to_numpy()
    for period, column in np.argwhere(np.isfinite(data)):
        row = model.program.observed[column]
        value = (data[period, column] - centre[period, row]) / units[row]
        figures[period].append(_Figure(model.variables[row], identity[row] + identity[count + column], value))
    if observations.judgement is not None:
        for period, row in np.argwhere(np.isfinite(observations.judgement)):
            value = (observations.judgement[period, row] - centre[period, row]) / units[row]
            figures[period].append(_Figure(f"the judgement on {model.variables[row]}", identity[row], value))
    return figures
