"""A mixture of Student's t distributions that imitates a cloud of points, and proposals that leave it unchanged.

    q(x) = sum over k of weight_k t(x; mean_k, root_k root_k', nu)

A proposal is reversible with respect to q, so Metropolis-Hastings for a density p accepts it with probability
min(1, p(x') q(x) / (p(x) q(x'))). The better q imitates p, the longer the steps that are accepted.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from macroround.dsge.kernel.layout import Array

MOST_COMPONENTS = 4
JUMPS = 0.1  # the share of proposals that are fresh draws from q, and so can land in any mode
_STEP_SCATTER = 0.7  # in logs: the shorter steps get a point out of places where q is too thin
_EM_STEPS = 15
_LEAST_DEGREES = 8
_RIDGE = 1e-9  # of each variance: keeps a covariance positive definite


@dataclass(frozen=True, eq=False)
class Mixture:
    """Every array of points has a row for each point, and a column for each dimension."""

    weights: Array  # by component
    means: Array  # components by dimensions
    roots: Array  # components by dimensions by dimensions: lower Cholesky factors

    @property
    def dimensions(self) -> int:
        return int(self.means.shape[1])

    @property
    def degrees(self) -> float:
        """nu. It rises with the dimensions, or most draws would lie far inside or outside a normal cloud."""
        return max(_LEAST_DEGREES, self.dimensions / 2)

    def log_density(self, points: Array) -> Array:
        """log q, up to a constant that depends on the dimensions alone."""
        return np.asarray(np.logaddexp.reduce(self._log_parts(self._distances(points)), axis=0))

    def memberships(self, points: Array) -> Array:
        """Components by points: the probability that the point came from the component."""
        return _shares(self._log_parts(self._distances(points)))

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        """`count` independent draws from q."""
        components = rng.choice(len(self.weights), count, p=self.weights)
        variances = self.degrees / rng.chisquare(self.degrees, count)
        return np.asarray(self.means[components] + self._noise(components, variances, rng))

    def propose(self, points: Array, step: float, rng: np.random.Generator) -> Array:
        """A proposal for each point: a fresh draw, or a Crank-Nicolson step within one component.

        The step is x' = mean + sqrt(1 - b^2) (x - mean) + b sqrt(s) root e, with e standard normal. The component
        and the t distribution's latent variance s are drawn given x. b is at most 1, and scattered around `step`.
        """
        count = len(points)
        distances = self._distances(points)
        cumulative = _shares(self._log_parts(distances)).cumsum(axis=0)
        components = (rng.random(count) > cumulative[:-1]).sum(axis=0)
        own_distances = distances[components, np.arange(count)]
        variances = (self.degrees + own_distances) / rng.chisquare(self.degrees + self.dimensions, count)
        lengths = np.minimum(1, step * rng.lognormal(0, _STEP_SCATTER, (count, 1)))
        centres = self.means[components]
        proposals = centres + np.sqrt(1 - lengths**2) * (points - centres)
        proposals += lengths * self._noise(components, variances, rng)
        jumps = rng.random(count) < JUMPS
        if jumps.any():
            proposals[jumps] = self.draw(int(jumps.sum()), rng)
        return np.asarray(proposals)

    def shrunk(self, share: float) -> Mixture:
        """With every correlation moved this `share` of the way to zero."""
        covariances = self.roots @ self.roots.transpose(0, 2, 1)
        factors = 1 - share + share * np.eye(self.dimensions)
        return Mixture(self.weights, self.means, np.linalg.cholesky(factors * covariances))

    @cached_property
    def _whiteners(self) -> Array:
        return np.linalg.inv(self.roots).transpose(0, 2, 1)

    @cached_property
    def _log_heights(self) -> Array:
        half_log_determinants = np.log(np.diagonal(self.roots, axis1=1, axis2=2)).sum(axis=1)
        return np.asarray(np.log(self.weights) - half_log_determinants)[:, None]

    def _distances(self, points: Array) -> Array:
        """Components by points: squared Mahalanobis distances."""
        whitened = (points - self.means[:, None]) @ self._whiteners
        return np.asarray((whitened**2).sum(axis=2))

    def _log_parts(self, distances: Array) -> Array:
        power = (self.degrees + self.dimensions) / 2
        return np.asarray(self._log_heights - power * np.log1p(distances / self.degrees))

    def _noise(self, components: Array, variances: Array, rng: np.random.Generator) -> Array:
        normal = rng.standard_normal((len(components), self.dimensions))
        by_component = normal @ self.roots.transpose(0, 2, 1)
        return np.asarray(np.sqrt(variances)[:, None] * by_component[components, np.arange(len(components))])


def fit_mixture(points: Array) -> Mixture:
    """Start with one component, and split one in two for as long as Schwarz's criterion improves."""
    count, dimensions = points.shape
    parameters_per_component = (dimensions + 1) * (dimensions + 2) / 2
    penalty = parameters_per_component * math.log(count) / 2
    best = _from_memberships(points, np.ones((1, count)))
    while len(best.weights) < MOST_COMPONENTS:
        larger = _refined(points, _split(points, best.memberships(points)))
        if larger is None:
            break
        gain = larger.log_density(points).sum() - best.log_density(points).sum()
        if not gain > penalty:
            break
        best = larger
    return best


def _shares(log_parts: Array) -> Array:
    return np.asarray(np.exp(log_parts - np.logaddexp.reduce(log_parts, axis=0)))


def _from_memberships(points: Array, memberships: Array) -> Mixture:
    """Each component takes the weighted mean and covariance of the points."""
    sizes = memberships.sum(axis=1)
    means = memberships @ points / sizes[:, None]
    ridge = np.diag(_RIDGE * points.var(axis=0))
    roots = []
    for shares, size, mean in zip(memberships, sizes, means, strict=True):
        centred = points - mean
        roots.append(np.linalg.cholesky((shares * centred.T) @ centred / size + ridge))
    return Mixture(sizes / sizes.sum(), means, np.array(roots))


def _refined(points: Array, memberships: Array) -> Mixture | None:
    """Steps of expectation and maximisation. None if a component is left too few points for a covariance."""
    fewest = 2 * points.shape[1] + 5
    mixture = None
    for _ in range(_EM_STEPS):
        if memberships.sum(axis=1).min() < fewest:
            return None
        mixture = _from_memberships(points, memberships)
        memberships = mixture.memberships(points)
    return mixture


def _split(points: Array, memberships: Array) -> Array:
    """Memberships with one more row: a component is cut at its mean, where it looks most like two.

    That is the component and dimension with the least kurtosis - skewness^2: 3 if normal, and 1 for two spikes.
    """
    scores = []
    for shares in memberships:
        centred = points - np.average(points, axis=0, weights=shares)
        squares = centred * centred
        variance = np.average(squares, axis=0, weights=shares)
        third = np.average(squares * centred, axis=0, weights=shares)
        fourth = np.average(squares * squares, axis=0, weights=shares)
        scores.append(fourth / variance**2 - third**2 / variance**3)
    component, dimension = np.unravel_index(np.argmin(scores), (len(memberships), points.shape[1]))
    shares = memberships[component]
    above = points[:, dimension] > np.average(points[:, dimension], weights=shares)
    return np.vstack([np.delete(memberships, component, axis=0), shares * above, shares * ~above])
