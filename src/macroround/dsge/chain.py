"""One chain of random-walk Metropolis-Hastings.

The proposal is normal, with covariance scale^2 C. While the chain warms up, the scale is tuned towards an
acceptance rate of a quarter, and C moves from the inverse Hessian towards the covariance of the draws.
Both are then frozen, so the draws that are kept are those of a plain Metropolis chain.

Random numbers depend only on the seed, the chain's number and the place in the chain. A chain that resumes
from its checkpoints therefore gives the same draws as one that was never stopped.
"""

from __future__ import annotations

import math
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from macroround import __version__
from macroround.dsge.inference.log_posterior import LogPosterior
from macroround.dsge.kernel.layout import Array
from macroround.dsge.mode import Mode
from macroround.dsge.model import Model, digest
from macroround.dsge.observations import Data
from macroround.dsge.tables import StoredResult
from macroround.errors import ConfigError, EstimationError
from macroround.files import atomic

ACCEPTANCE = 0.25
LEAST_WARM_UP = 2000
LEAST_KEPT = 20
MOST_NUMBERS = 100_000_000  # in one chain: 800 MB
BLOCK = 100  # draws between two adjustments of the scale
SEGMENT = 2000  # draws between two checkpoints
LOG_POSTERIOR = "log posterior"  # no parameter has a space in its name


@dataclass(frozen=True, eq=False)
class Chain(StoredResult):
    """The draws of one Markov chain. Write each chain to a folder of its own."""

    chain: pd.DataFrame  # the draws that are kept: a column for each parameter, and `log posterior`
    number: int
    seed: int
    dropped: int  # draws before those
    acceptance: float  # the share of steps accepted, among the draws kept
    scale: float
    problem: str  # a digest of the model and the data
    sampler: str | None = None  # "smc", or None for the random walk


class ChainLengths(NamedTuple):
    dropped: int
    kept: int


def run_chain(
    model: Model,
    data: Data,
    mode: Mode,
    *,
    number: int = 1,
    seed: int = 0,
    draws: int | None = None,
    drop: float | None = None,
    checkpoints: Path | None = None,
    progress: Callable[[int], None] | None = None,
) -> Chain:
    """Make `draws` (mh_replic) and drop the first share `drop` (mh_drop), which is the warm-up.

    A warm-up of under 2,000 draws is lengthened to that, at no cost to the draws kept. Chains with the same `seed`
    must differ in `number`. `checkpoints` is a folder to save to and resume from, and `progress` is told how many
    draws each checkpoint adds. `mode` may come from other data: it only gives the start.
    """
    posterior = LogPosterior.of(model, data)
    dropped, kept = lengths(model, draws, drop)
    if not posterior.bayesian:
        raise EstimationError("estimated_params gives no priors, so there is no posterior", model.file.path)
    if tuple(mode.parameters) != model.estimated:
        raise EstimationError("the mode is of other parameters than this model estimates", model.file.path)
    warm_up = BLOCK * math.ceil(max(dropped, LEAST_WARM_UP) / BLOCK)
    extra = warm_up - dropped  # draws that the caller did not ask for, which are no progress
    key = digest(__version__, posterior.digest, mode.vector, mode.covariance, int(seed), warm_up, kept)
    sampler = _Sampler(posterior, mode, warm_up, kept, stream=(seed, number))
    for first in range(0, warm_up + kept, SEGMENT):
        last = min(first + SEGMENT, warm_up + kept)
        if checkpoints:
            file = Path(checkpoints) / f"chain{number}-{key}-{first // SEGMENT}.npz"
            if not sampler.load(file, first, last):
                sampler.run(first, last)
                sampler.save(file, first, last)
        else:
            sampler.run(first, last)
        if progress:
            progress(max(0, last - extra) - max(0, first - extra))
    return Chain(
        chain=pd.DataFrame(sampler.draws[warm_up:], columns=[*model.estimated, LOG_POSTERIOR]),
        number=number,
        seed=seed,
        dropped=dropped,
        acceptance=sampler.accepted / kept,
        scale=sampler.scale,
        problem=posterior.digest,
    )


def lengths(model: Model, draws: int | None, drop: float | None) -> ChainLengths:
    """How many of a chain's `draws` the share `drop` drops, and how many it keeps. None means the file's value."""
    if draws is None:
        draws = model.file.options.mh_replic
    if drop is None:
        drop = model.file.options.mh_drop
    if not 0 <= drop < 1 or draws - round(draws * drop) < LEAST_KEPT:
        raise ConfigError(
            f"a chain must keep at least {LEAST_KEPT} draws, which {draws} less a share {drop} is not"
        )
    if draws * (len(model.priors) + 1) > MOST_NUMBERS:
        raise ConfigError(
            f"a chain of {draws:,} draws of {len(model.priors)} parameters does not fit in memory"
        )
    dropped = round(draws * drop)
    return ChainLengths(dropped, draws - dropped)


class _Sampler:
    """A chain while it is drawn. `first` and `last` count draws from 0, warm-up included, as a slice does."""

    def __init__(
        self, posterior: LogPosterior, mode: Mode, warm_up: int, kept: int, stream: tuple[int, int]
    ) -> None:
        self.posterior = posterior
        self.mode = mode
        self.warm_up = warm_up
        self.stream = stream  # seeds the random numbers
        self.n_parameters = len(mode.vector)
        self.draws = np.empty((warm_up + kept, self.n_parameters + 1))  # with the log posterior last
        self.root: Array = np.linalg.cholesky(mode.covariance)  # of C
        self.scale = 2.38 / math.sqrt(self.n_parameters)  # the best for a normal posterior
        self.accepted = 0  # after the warm-up

    def start(self, rng: np.random.Generator) -> Array:
        """Chains start further apart than the posterior is wide, so that R-hat can see a failure."""
        for width in 1.5 * 0.95 ** np.arange(400):
            point = self.mode.vector + width * self.root @ rng.standard_normal(self.n_parameters)
            value = self.posterior.at(point)
            if math.isfinite(value):
                return np.append(point, value)
        raise EstimationError("the posterior is zero all around the mode", self.posterior.model.file.path)

    def run(self, first: int, last: int) -> None:
        for start in range(first, last, BLOCK):
            self.advance(start, min(start + BLOCK, last))

    def advance(self, first: int, last: int) -> None:
        """Draw one block."""
        rng = np.random.default_rng([*self.stream, first // BLOCK + 1])
        here = self.draws[first - 1] if first else self.start(rng)
        steps = self.scale * rng.standard_normal((last - first, self.n_parameters)) @ self.root.T
        block = self.posterior.metropolis(here[:-1], here[-1], steps, 1 - rng.random(last - first))
        self.draws[first:last, :-1] = block.points
        self.draws[first:last, -1] = block.log_posteriors
        if first < self.warm_up:
            self.tune(last, block.accepted / BLOCK)
        else:
            self.accepted += block.accepted

    def tune(self, made: int, acceptance: float) -> None:
        """Adjust the scale after each block, and C after each of the first three fifths of the warm-up."""
        speed = 3 if made <= 0.8 * self.warm_up else 1
        self.scale *= math.exp(speed * (acceptance - ACCEPTANCE))
        updates = [BLOCK * (self.warm_up * fifths // 5 // BLOCK) for fifths in (1, 2, 3)]
        if made in updates:
            recent = self.draws[made // 3 : made, :-1]
            weight = len(recent) / (len(recent) + 10 * self.n_parameters**2 + 200)
            self.root = np.linalg.cholesky(weight * np.cov(recent.T) + (1 - weight) * self.mode.covariance)

    def save(self, file: Path, first: int, last: int) -> None:
        with atomic(file) as scratch, scratch.open("wb") as stream:
            np.savez(stream, path=self.draws[first:last], root=self.root, tuning=[self.scale, self.accepted])

    def load(self, file: Path, first: int, last: int) -> bool:
        """False if the checkpoint is missing or damaged: its draws are then made again."""
        try:
            with file.open("rb") as stream, np.load(stream) as stored:
                draws = stored["path"]
                root = stored["root"]
                scale, accepted = stored["tuning"]
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return False
        self.draws[first:last] = draws
        self.root = root
        self.scale = float(scale)
        self.accepted = int(accepted)
        return True
