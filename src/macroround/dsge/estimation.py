"""The whole estimation of a model in one call, as `macroround estimate` runs it."""

from __future__ import annotations

import os
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from macroround.dsge.chain import Chain, lengths, run_chain
from macroround.dsge.forecast import Forecast, forecast
from macroround.dsge.inference.log_posterior import LogPosterior
from macroround.dsge.mode import Mode, find_mode
from macroround.dsge.model import Model
from macroround.dsge.observations import Data, Observations
from macroround.dsge.posterior import Posterior, summarise
from macroround.dsge.responses import (
    HORIZONS,
    Responses,
    VarianceDecomposition,
    impulse_responses,
    variance_decomposition,
)
from macroround.dsge.smc import run_smc_chain
from macroround.dsge.smoother import History, smooth
from macroround.dsge.solution import Solution, solve
from macroround.errors import ConfigError, EstimationError, ModelError, Note, SolveError
from macroround.files import write_parquet

SAMPLERS = ("random_walk", "smc")
BAND_DRAWS = 500
FORECAST_PATHS = 1000
MOST_NUMBERS = 30_000_000  # in all the draws of the responses
MOST_FORECAST_ROWS = 3_000_000
DEFAULT_HORIZON = 40  # of the responses, where the file says irf=0


@dataclass(frozen=True, eq=False)
class Estimation:
    """The analysis is at the posterior mean; at the mode if there is none, or no unique solution there."""

    mode: Mode
    posterior: Posterior
    point: str  # mean or mode
    solution: Solution
    responses: Responses
    variances: VarianceDecomposition
    history: History
    forecast: Forecast | None = None  # if the file says forecast=

    def write(self, folder: Path, simulated: bool = False, with_mode: bool = True) -> None:
        """Write the tables that docs/dsge.md lists. With `simulated`, each is marked so."""
        if with_mode:
            self.mode.write(folder, simulated)
        for part in (self.posterior, self.responses, self.variances, self.history):
            part.write(folder, simulated)
        if self.forecast:
            self.forecast.write(folder, simulated)
        elif (folder / "forecast_draws.parquet").exists():
            warnings.warn(f"{folder}: the forecast tables are not from this estimation", Note, stacklevel=2)
        rules = self.solution.decision_rules().rename_axis(columns="term").stack().rename("value")
        write_parquet(rules.reset_index(), folder / "decision_rules.parquet", simulated)


def estimate(
    model: Model,
    data: Data,
    *,
    draws: int | None = None,
    chains: int | None = None,
    drop: float | None = None,
    seed: int = 0,
    sampler: str = "random_walk",
    checkpoints: Path | None = None,
    progress: Callable[[int], None] | None = None,
) -> Estimation:
    """Find the mode, run the chains and analyse the model. With no draws, the estimate is the mode.

    `draws`, `chains` and `drop` are by default the file's mh_replic, mh_nblocks and mh_drop. `run_chain`
    explains the other arguments. `sampler` is `random_walk`, or `smc` for a posterior with several modes.
    """
    log_posterior = LogPosterior.of(model, data)
    observations = log_posterior.observations
    options = model.file.options
    if draws is None:
        draws = options.mh_replic if log_posterior.bayesian else 0
    if draws and not log_posterior.bayesian:
        raise EstimationError("estimated_params gives no priors, so there is no posterior", model.file.path)
    if not draws and (chains is not None or drop is not None):
        note = "no draws are made, so the chains and the share to drop have no effect"
        warnings.warn(note, Note, stacklevel=2)
    if sampler not in SAMPLERS:
        raise ConfigError(f"there is no sampler '{sampler}'; choose {' or '.join(SAMPLERS)}")
    if not draws and sampler != "random_walk":
        warnings.warn("no draws are made, so the sampler has no effect", Note, stacklevel=2)
    if chains is None:
        chains = options.mh_nblocks
    # These two raise for a fault in the settings, which should not wait for the mode.
    _band_draws(model)
    if draws:
        lengths(model, draws, drop)

    mode = find_mode(model, observations, seed=seed)
    finished = []
    if draws:
        runner = chain_runner(sampler, model, observations, mode)
        run = partial(runner, seed=seed, draws=draws, drop=drop, checkpoints=checkpoints)
        finished = _side_by_side(run, chains, progress)
    return analyse(model, observations, mode, summarise(model, observations, mode, finished))


def chain_runner(sampler: str, model: Model, data: Data, mode: Mode) -> Callable[..., Chain]:
    """A function that makes one chain with this sampler. It takes the keyword arguments of `run_chain`."""
    if sampler == "smc":
        return partial(run_smc_chain, model, data)
    return partial(run_chain, model, data, mode)


def analyse(model: Model, observations: Observations, mode: Mode, posterior: Posterior) -> Estimation:
    """Responses, decompositions, history and any forecast, at a `posterior` that may come from earlier data."""
    options = model.file.options
    point = "mode"
    solution = solve(model, mode.parameters)
    if len(posterior.chains):
        with suppress(SolveError):
            solution = solve(model, posterior.point("mean"))
            point = "mean"
    parameters = posterior.point(point)
    draws = posterior.sample(model, _band_draws(model))
    level = options.mh_conf_sig
    responses = impulse_responses(
        model, parameters, draws, horizon=options.irf or DEFAULT_HORIZON, level=level
    )
    horizons = sorted({*HORIZONS, *options.conditional_variance_decomposition})
    variances = variance_decomposition(model, parameters, horizons)
    history = smooth(model, observations, parameters)
    ahead = None
    if options.forecast:
        rows_per_path = options.forecast * len(model.form.variables)
        paths = min(FORECAST_PATHS, 1 + MOST_FORECAST_ROWS // rows_per_path)
        ahead = forecast(
            model, observations, parameters, draws, horizon=options.forecast, paths=paths, level=level
        )
    return Estimation(mode, posterior, point, solution, responses, variances, history, ahead)


def _band_draws(model: Model) -> int:
    """How many draws the bands of the responses rest on: fewer for responses that would not fit in memory."""
    horizon = model.file.options.irf or DEFAULT_HORIZON
    numbers_per_draw = horizon * len(model.variables) * len(model.shocks)
    count = MOST_NUMBERS // max(1, numbers_per_draw)
    if count < 10 and horizon > DEFAULT_HORIZON:
        raise ModelError(
            f"irf={horizon} is too long for a model of this size", model.file.option_places["irf"]
        )
    return min(BAND_DRAWS, max(count, 10))


def _side_by_side(
    run: Callable[..., Chain], count: int, progress: Callable[[int], None] | None
) -> list[Chain]:
    """On threads, since the kernels release the interpreter's lock. An interrupt stops each at its checkpoint."""
    stop = threading.Event()

    def report(made: int) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        if progress:
            progress(made)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = [pool.submit(run, number=number, progress=report) for number in range(1, count + 1)]
        try:
            chains = [job.result() for job in as_completed(jobs)]  # the first failure ends the wait
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    return sorted(chains, key=lambda chain: chain.number)
