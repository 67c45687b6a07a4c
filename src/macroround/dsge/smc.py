"""One chain for a posterior that may have several modes, warmed up by sequential Monte Carlo.

1. Particles pass from the priors to the posterior (`inference.tempering`). The search for the mode plays no part.
2. The draws that are dropped move some of them on, and a mixture is fitted to their paths (`inference.mixture`).
3. The mixture is frozen, and ten walkers go on by Metropolis-Hastings, without regard to each other.

The chain is those ten paths, end to end. Its autocorrelation therefore counts both a walker's slowness and any
lasting difference between walkers against the effective size. Chains share nothing, so R-hat compares independent
runs: one that has missed a mode disagrees with one that has found it.
All this happens in coordinates without bounds, in which a posterior is nearer to normal.
"""

from __future__ import annotations

import math
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from macroround import __version__
from macroround.dsge.chain import LOG_POSTERIOR, SEGMENT, Chain, lengths
from macroround.dsge.inference.coordinates import Coordinates
from macroround.dsge.inference.log_posterior import LogPosterior
from macroround.dsge.inference.mixture import Mixture
from macroround.dsge.inference.tempering import Particles, Proposal, settle, sweep, temper
from macroround.dsge.kernel.layout import Array
from macroround.dsge.model import Model, digest
from macroround.dsge.observations import Data
from macroround.errors import EstimationError
from macroround.files import atomic

PARTICLES_PER_PARAMETER = 8
FEWEST_PARTICLES = 300
WALKERS = 10
_PRIOR_QUANTILES = (np.arange(200) + 0.5) / 200

Arrays = dict[str, Array]  # what a checkpoint holds


def run_smc_chain(
    model: Model,
    data: Data,
    *,
    number: int = 1,
    seed: int = 0,
    draws: int | None = None,
    drop: float | None = None,
    checkpoints: Path | None = None,
    progress: Callable[[int], None] | None = None,
) -> Chain:
    """As `run_chain`, which explains the arguments, but without a mode. The tempering comes on top of `draws`."""
    posterior = LogPosterior.of(model, data)
    dropped, kept = lengths(model, draws, drop)
    if not posterior.bayesian:
        raise EstimationError("estimated_params gives no priors, so there is no posterior", model.file.path)
    report = progress or (lambda made: None)
    target = _Target(posterior)
    key = digest(__version__, "smc", posterior.digest, int(seed), dropped, kept)

    def part(index: int, make: Callable[[np.random.Generator], Arrays]) -> Arrays:
        """Each part has random numbers of its own, so a chain that resumes gives the same draws."""
        rng = np.random.default_rng([seed, number, index])
        if checkpoints is None:
            return make(rng)
        return _checkpointed(Path(checkpoints) / f"chain{number}-{key}-{index}.npz", partial(make, rng))

    try:
        state = part(0, partial(_warm_up, target, dropped, partial(report, 0)))
    except EstimationError as error:
        raise EstimationError(error.cause, model.file.path) from None
    report(dropped)
    proposal = Proposal(Mixture(state["weights"], state["means"], state["roots"]), float(state["step"]))
    walkers = Particles(state["points"], state["log_densities"])
    segments = []
    for index, first in enumerate(range(0, kept, SEGMENT), start=1):
        count = min(SEGMENT, kept - first)
        segment = part(index, partial(_walk, target, walkers, proposal, math.ceil(count / WALKERS)))
        walkers = Particles(segment["points"][:, -1], segment["log_densities"][:, -1])
        segments.append(segment)
        report(count)

    points = _end_to_end(segments, "points")[:kept]
    log_densities = _end_to_end(segments, "log_densities")[:kept]
    table = pd.DataFrame(target.parameters(points), columns=list(model.estimated))
    table[LOG_POSTERIOR] = log_densities - target.coordinates.log_jacobian(points)
    return Chain(
        chain=table,
        number=number,
        seed=seed,
        dropped=dropped,
        acceptance=float(np.concatenate([segment["acceptances"] for segment in segments]).mean()),
        scale=proposal.step,
        problem=posterior.digest,
        sampler="smc",
    )


class _Target:
    """The log posterior in coordinates without bounds. `wide` has the priors' means and variances there."""

    def __init__(self, posterior: LogPosterior) -> None:
        columns = []
        for prior in posterior.model.priors:
            columns.append(prior.bounded_quantiles(_PRIOR_QUANTILES))
            if not np.ptp(columns[-1]) > 0:
                cause = f"the bounds of '{prior.name}' leave next to nothing of its prior to draw from"
                raise EstimationError(cause, posterior.model.file.path)
        quantiles = np.column_stack(columns)
        self.posterior = posterior
        self.coordinates = Coordinates(posterior.lower, posterior.upper, quantiles.std(axis=0))
        with np.errstate(all="ignore"):
            unbounded = self.coordinates.of_point(quantiles)
        self.wide = Mixture(np.ones(1), unbounded.mean(axis=0)[None], np.diag(unbounded.std(axis=0))[None])

    def parameters(self, points: Array) -> Array:
        with np.errstate(all="ignore"):
            return self.coordinates.to_point(points)

    def __call__(self, points: Array) -> Array:
        values = self.posterior.at_each(self.parameters(points)) + self.coordinates.log_jacobian(points)
        return np.where(np.isfinite(values), values, -np.inf)


def _warm_up(target: _Target, dropped: int, on_stage: Callable[[], None], rng: np.random.Generator) -> Arrays:
    """The frozen proposal, and where the walkers start."""
    count = max(FEWEST_PARTICLES, PARTICLES_PER_PARAMETER * target.wide.dimensions)
    particles, proposal = temper(target, target.wide, count, rng, on_stage)
    particles, proposal = settle(target, particles, proposal, dropped, rng, on_stage)
    walkers = particles.some(WALKERS)
    return {
        "weights": proposal.mixture.weights,
        "means": proposal.mixture.means,
        "roots": proposal.mixture.roots,
        "step": np.array(proposal.step),
        "points": walkers.points,
        "log_densities": walkers.log_densities,
    }


def _walk(
    target: _Target, walkers: Particles, proposal: Proposal, sweeps: int, rng: np.random.Generator
) -> Arrays:
    """The next draws, as walkers by sweeps, and the share of the walkers that moved in each sweep."""
    points = np.empty((WALKERS, sweeps, target.wide.dimensions))
    log_densities = np.empty((WALKERS, sweeps))
    acceptances = np.empty(sweeps)
    for place in range(sweeps):
        walkers, acceptances[place] = sweep(target, walkers, proposal, rng)
        points[:, place] = walkers.points
        log_densities[:, place] = walkers.log_densities
    return {"points": points, "log_densities": log_densities, "acceptances": acceptances}


def _end_to_end(segments: list[Arrays], name: str) -> Array:
    """The whole path of the first walker, then that of the second, and so on."""
    by_walker = np.concatenate([segment[name] for segment in segments], axis=1)
    return np.concatenate(list(by_walker))


def _checkpointed(file: Path, make: Callable[[], Arrays]) -> Arrays:
    """What the file holds. If it is missing or damaged, the arrays are made and saved."""
    damage = (OSError, ValueError, EOFError, zipfile.BadZipFile)
    with suppress(*damage), file.open("rb") as stream, np.load(stream) as stored:
        return dict(stored)
    arrays = make()
    with atomic(file) as scratch, scratch.open("wb") as output:
        np.savez(output, **arrays)  # type: ignore[arg-type]
    return arrays
