"""Sequential Monte Carlo: particles pass from a wide distribution to a density p, and so find all its main modes.

At the power a, from 0 to 1, the particles follow wide^(1 - a) p^a. Each stage raises a as far as leaves half the
particles effective, resamples them, fits a `Mixture` to them, and moves each by a few Metropolis-Hastings steps.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from macroround.dsge.inference.mixture import Mixture, fit_mixture
from macroround.dsge.kernel.layout import Array
from macroround.errors import EstimationError

LogDensity = Callable[[Array], Array]  # of each row, up to a constant; minus infinity where it is zero

ACCEPTANCE = 0.25
EFFECTIVE_SHARE = 0.5
SWEEPS_PER_STAGE = 5
SETTLING_WALKERS = 50
SWEEPS_PER_RECORD = 20  # of the points to which the mixture is fitted as the walkers settle
REFITS = 5
MOST_STAGES = 500
MOST_STARTS = 100  # draws from the wide distribution, for each particle
LONGEST_STEP = 3.0  # nearly every proposal is then independent of its point


class Particles(NamedTuple):
    points: Array  # particles by dimensions
    log_densities: Array  # log p, whatever the power

    def at(self, rows: Array) -> Particles:
        return Particles(self.points[rows], self.log_densities[rows])

    def some(self, count: int) -> Particles:
        """`count` of them, evenly spaced. Copies of one ancestor are neighbours, so these are the least related."""
        return self.at(np.linspace(0, len(self.points) - 1, count).astype(int))


class Proposal(NamedTuple):
    mixture: Mixture
    step: float

    def tuned(self, acceptance: float) -> Proposal:
        step = self.step * math.exp(acceptance - ACCEPTANCE)
        return Proposal(self.mixture, min(step, LONGEST_STEP))


def sweep(
    target: LogDensity,
    particles: Particles,
    proposal: Proposal,
    rng: np.random.Generator,
    tempered: tuple[Mixture, float] | None = None,
) -> tuple[Particles, float]:
    """One Metropolis-Hastings step of each particle, and the share that moved.

    It leaves p unchanged; or with `tempered`, a wide distribution and a power a, wide^(1 - a) p^a.
    """
    old = particles.points
    new = proposal.mixture.propose(old, proposal.step, rng)
    at_new = target(new)
    log_ratios = at_new - particles.log_densities
    if tempered:
        wide, power = tempered
        log_ratios = power * log_ratios + (1 - power) * (wide.log_density(new) - wide.log_density(old))
    log_ratios += proposal.mixture.log_density(old) - proposal.mixture.log_density(new)
    accepted = log_ratios > -rng.standard_exponential(len(old))
    moved = Particles(
        np.where(accepted[:, None], new, old), np.where(accepted, at_new, particles.log_densities)
    )
    return moved, np.count_nonzero(accepted) / len(old)


def temper(
    target: LogDensity, wide: Mixture, count: int, rng: np.random.Generator, on_stage: Callable[[], None]
) -> tuple[Particles, Proposal]:
    """`count` particles that follow the `target`, and the last stage's proposal. `on_stage` is called after each."""
    particles = _first_particles(target, wide, count, rng)
    proposal = Proposal(wide, step=0.5)
    # Chance correlations among the particles would feed back through their own proposal, and flatten the cloud.
    shrinkage = wide.dimensions / (wide.dimensions + count / 4)
    power = 0.0
    for _ in range(MOST_STAGES):
        log_ratios = particles.log_densities - wide.log_density(particles.points)
        rise = _largest_rise(log_ratios, 1 - power)
        is_last = rise == 1 - power
        power += rise
        particles = particles.at(_resampled(_weights(rise * log_ratios), rng))
        proposal = Proposal(fit_mixture(particles.points).shrunk(shrinkage), proposal.step)
        for _ in range(SWEEPS_PER_STAGE):
            particles, acceptance = sweep(target, particles, proposal, rng, (wide, power))
            proposal = proposal.tuned(acceptance)
        on_stage()
        if is_last:
            return particles, proposal
    raise EstimationError(f"the particles did not reach the posterior in {MOST_STAGES} stages")


def settle(
    target: LogDensity,
    particles: Particles,
    proposal: Proposal,
    draws: int,
    rng: np.random.Generator,
    on_stage: Callable[[], None],
) -> tuple[Particles, Proposal]:
    """Some of the particles walk on, for about `draws` steps in all, and the mixture is fitted to where they go.

    A few long walks reach the tails, which the short ones of the tempering leave too thin.
    """
    visited = [particles.points]
    walkers = particles.some(SETTLING_WALKERS)
    sweeps = draws // (REFITS * SETTLING_WALKERS)
    for _ in range(REFITS):
        for number in range(1, sweeps + 1):
            walkers, acceptance = sweep(target, walkers, proposal, rng)
            proposal = proposal.tuned(acceptance)
            if number % SWEEPS_PER_RECORD == 0:
                visited.append(walkers.points)
        proposal = Proposal(fit_mixture(np.vstack(visited)), proposal.step)
        on_stage()
    return walkers, proposal


def _first_particles(target: LogDensity, wide: Mixture, count: int, rng: np.random.Generator) -> Particles:
    """Draws from the wide distribution, leaving out those where the target is zero."""
    points = np.empty((0, wide.dimensions))
    values = np.empty(0)
    for _ in range(MOST_STARTS):
        drawn = wide.draw(count, rng)
        at_drawn = target(drawn)
        usable = np.isfinite(at_drawn)
        points = np.vstack([points, drawn[usable]])
        values = np.append(values, at_drawn[usable])
        if len(points) >= count:
            return Particles(points[:count], values[:count])
    raise EstimationError(
        f"the posterior is zero at all but {len(points)} of {MOST_STARTS * count:,} draws from the priors; "
        "narrow the priors to where the model has one stable solution, or use the random walk"
    )


def _weights(log_weights: Array) -> Array:
    weights = np.exp(log_weights - log_weights.max())
    return np.asarray(weights / weights.sum())


def _largest_rise(log_ratios: Array, most: float) -> float:
    """The rise in the power, up to `most`, at which 1 / sum(weights^2) is half the particles. By bisection in logs."""

    def leaves_enough(rise: float) -> bool:
        effective = 1 / (_weights(rise * log_ratios) ** 2).sum()
        return bool(effective >= EFFECTIVE_SHARE * len(log_ratios))

    if leaves_enough(most):
        return most
    low = 1e-100
    high = most
    for _ in range(20):
        middle = math.sqrt(low * high)
        if leaves_enough(middle):
            low = middle
        else:
            high = middle
    return low


def _resampled(weights: Array, rng: np.random.Generator) -> Array:
    """Systematic resampling: the rows that go on, each about `weight * count` times."""
    count = len(weights)
    marks = (rng.random() + np.arange(count)) / count
    return np.searchsorted(weights.cumsum()[:-1], marks, side="right")
