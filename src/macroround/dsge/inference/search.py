"""The search for the highest point of the log posterior.

Quasi-Newton searches run from several starts, in coordinates that have no bounds. The best is polished by Newton
steps. A short random walk from there gets past walls where the solution stops being unique; if a search from its
end does better, the polishing starts again.
"""

from __future__ import annotations

import math
import warnings
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from macroround.dsge.inference.coordinates import Coordinates
from macroround.dsge.inference.hessian import Curvature, curvature, parameter_sizes
from macroround.dsge.inference.log_posterior import LogPosterior
from macroround.dsge.kernel.layout import Array
from macroround.dsge.likelihood import likelihood
from macroround.dsge.model import Parameters
from macroround.errors import EstimationError, ModelError, Note

CANDIDATES = 200  # random points, of which the best become starts


class _Precision(NamedTuple):
    tolerance: float  # a gain in the log posterior that is not worth another search
    step: float  # of the numerical gradient
    central: bool  # whether its differences are always two-sided


_ROUGH = _Precision(tolerance=1e-2, step=1e-6, central=False)
_FINE = _Precision(tolerance=1e-5, step=1e-5, central=True)


class Peak(NamedTuple):
    point: Array
    curvature: Curvature


def local_maxima(
    posterior: LogPosterior, start: Parameters, count: int, rng: np.random.Generator
) -> list[Array]:
    """The ends of `count` rough searches: from `start` or the file's values, then from the best of some draws."""
    return [_climb(posterior, point, _ROUGH) for point in _starts(posterior, start, count, rng)]


def highest_near(posterior: LogPosterior, point: Array, rng: np.random.Generator) -> Peak:
    """The highest point that fine searches and random walks reach from `point`."""
    for _ in range(4):
        peak = _polish(posterior, _climb(posterior, point, _FINE))
        point = _climb(posterior, _wander(posterior, peak, rng), _ROUGH)
        if posterior.at(point) < posterior.at(peak.point) + 1e-3:
            return peak
    return _polish(posterior, point)


def _starts(posterior: LogPosterior, start: Parameters, count: int, rng: np.random.Generator) -> list[Array]:
    model = posterior.model
    first = _first_start(posterior, start)
    others = _candidates(posterior, first, rng)
    best_first = np.argsort(-posterior.at_each(others), kind="stable")
    points = np.vstack([first, others[best_first]])
    usable = points[np.isfinite(posterior.at_each(points))]
    if not len(usable):
        likelihood(model, posterior.observations, posterior.named(first))  # raises with the reason
        raise EstimationError("the prior density is zero at every starting value", model.file.path)
    if not np.array_equal(usable[0], first):
        note = "the posterior is zero at the starting values, so the search starts elsewhere"
        warnings.warn(f"{model.file.path}: {note}", Note, stacklevel=4)
    return list(usable[: max(1, count)])


def _first_start(posterior: LogPosterior, start: Parameters) -> Array:
    model = posterior.model
    for line, prior in zip(model.file.estimated, model.priors, strict=True):
        if line.start < prior.lower or line.start > prior.upper:
            cause = f"'{line.name}' starts at {line.start:g}, outside its bounds {prior.lower:g} to {prior.upper:g}"
            raise ModelError(cause, line.where)
    given = model.initial()
    if start is not None:
        given.update(start.items())
    return np.clip(model.values(given)[posterior.estimated.places], posterior.lower, posterior.upper)


def _candidates(posterior: LogPosterior, first: Array, rng: np.random.Generator) -> Array:
    """Points by parameters: the prior mean and draws from the priors, or without priors, points around `first`."""
    if not posterior.bayesian:
        moves = parameter_sizes(posterior, first) * rng.normal(0, 0.2, (CANDIDATES, len(first)))
        return np.clip(first + moves, posterior.lower, posterior.upper)
    priors = posterior.model.priors
    draws = np.column_stack(
        [prior.bounded_quantiles(rng.uniform(0.05, 0.95, CANDIDATES)) for prior in priors]
    )
    means = [prior.mean for prior in priors]
    return np.vstack([means, np.where(np.isnan(draws), first, draws)])


def _climb(posterior: LogPosterior, start: Array, precision: _Precision) -> Array:
    """The best point that BFGS meets."""
    best = start
    at_best = posterior.at(start)
    wall = 1e4 + 2 * abs(at_best)  # what the minimiser sees where the posterior is zero
    steps = precision.step * np.eye(len(start))

    def loss_and_gradient(z: Array, coordinates: Coordinates) -> tuple[float, Array]:
        nonlocal best, at_best
        point = coordinates.to_point(z)
        here = posterior.at(point)
        if not math.isfinite(here):
            return wall, np.zeros(len(z))
        if here > at_best:
            best = point
            at_best = here
        rises = [posterior.at_each(coordinates.to_point(z + steps)) - here]
        if precision.central or not np.isfinite(rises[0]).all():
            rises.append(here - posterior.at_each(coordinates.to_point(z - steps)))
        usable = np.isfinite(rises)
        mean_rise = np.where(usable, rises, 0).sum(axis=0) / np.maximum(usable.sum(axis=0), 1)
        return -here, -mean_rise / precision.step

    size = np.ones(len(start))
    with np.errstate(all="ignore"):
        for _ in range(10):  # a restart forgets curvature that a wall has spoilt
            before = at_best
            if not np.isfinite([posterior.lower, posterior.upper]).all():
                size = parameter_sizes(posterior, best)
            coordinates = Coordinates(posterior.lower, posterior.upper, size)
            found = minimize(
                loss_and_gradient,
                coordinates.of_point(best),
                args=(coordinates,),
                jac=True,
                method="BFGS",
                options={"gtol": precision.tolerance * 10},
            )
            if found.success or at_best - before < precision.tolerance:
                break
    return best


def _wander(posterior: LogPosterior, peak: Peak, rng: np.random.Generator) -> Array:
    """The end of a Metropolis walk of 1,000 steps, whose scale is tuned to accept a quarter of them."""
    point = peak.point
    value = posterior.at(point)
    root = np.linalg.cholesky(peak.curvature.covariance)
    scale = 2 / math.sqrt(len(point))
    for _ in range(10):
        steps = scale * rng.standard_normal((100, len(point))) @ root.T
        draws = posterior.metropolis(point, value, steps, 1 - rng.random(100))
        point = draws.points[-1]
        value = draws.log_posteriors[-1]
        scale *= math.exp(3 * (draws.accepted / 100 - 0.25))
    return point


def _polish(posterior: LogPosterior, point: Array) -> Peak:
    """Newton steps, each at the best of eight lengths."""
    for _ in range(5):
        local = curvature(posterior, point)
        trials = point + np.outer(0.5 ** np.arange(8), local.covariance @ local.gradient)
        values = posterior.at_each(trials)
        if values.max() < posterior.at(point) + 1e-7:
            return Peak(point, local)
        point = trials[values.argmax()]
    return Peak(point, curvature(posterior, point))
