"""A DSGE model's own jobs: its mode, its chains one by one, the posterior, and recursive estimates."""

from __future__ import annotations

from macroround.dsge.chain import Chain, lengths
from macroround.dsge.estimation import analyse, chain_runner
from macroround.dsge.mode import Mode, find_mode
from macroround.dsge.moments import compare_moments
from macroround.dsge.observations import Point
from macroround.dsge.posterior import Posterior, summarise
from macroround.dsge.recursive import recursive_modes
from macroround.errors import ConfigError, EstimationError
from macroround.files import read_json, remove_files
from macroround.fingerprint import code_hash
from macroround.forecasters.dsge.fitted import FittedDsge
from macroround.forecasters.dsge.forecaster import DsgeForecaster
from macroround.forecasters.dsge.observed import ObservedModel
from macroround.forecasters.dsge.schema import AnalysisRecord, DsgeSpec
from macroround.forecasters.dsge.stored_posterior import chain_numbers, stored_folder
from macroround.forecasters.entry import ModelEntry
from macroround.periods import PER_YEAR

Entry = ModelEntry[DsgeSpec]
RECURSIVE_YEARS = 5


def estimate_mode(entry: Entry, forecaster: DsgeForecaster) -> None:
    observed = _todays_data(entry, forecaster)
    spec = entry.spec.posterior.in_force(entry.is_simulated)
    observed.check_levels()  # a fault in these should not wait for the chains
    if chain_numbers(entry):
        try:
            lengths(observed.model, spec.draws, None)
        except ConfigError as error:
            key = "draws" if spec.draws == entry.spec.posterior.draws else "sample_draws"
            raise ConfigError(error.cause, entry.where("posterior", key)) from None
    if stored := stored_folder(entry):
        if read_json(stored / "posterior.json").get("simulated"):
            raise ConfigError(f"{stored} rests on simulated data", entry.where("posterior", "stored"))
        Posterior.read(stored).sample(observed.model, 1)  # refuses another model
        mode = Mode.read(stored)
    else:
        mode = find_mode(observed.model, observed.observations, seed=spec.seed)
    mode.write(entry.folder / "dsge", entry.is_simulated)


def make_chain(entry: Entry, forecaster: DsgeForecaster, number: int) -> None:
    """A checkpoint's name holds a hash of the model, the data, the mode and the settings; its folder's, of the code."""
    observed = _todays_data(entry, forecaster)
    spec = entry.spec.posterior.in_force(entry.is_simulated)
    checkpoints = entry.folder / "checkpoints" / str(number) / code_hash()[:16]
    run = chain_runner(spec.sampler, observed.model, observed.observations, Mode.read(entry.folder / "dsge"))
    chain = run(number=number, seed=spec.seed, draws=spec.draws, checkpoints=checkpoints)
    chain.write(entry.folder / "chains" / str(number), entry.is_simulated)
    remove_files(entry.folder, list(checkpoints.glob(f"chain{number}-*-*.npz")))


def summarise_posterior(entry: Entry, forecaster: DsgeForecaster) -> None:
    observed = _todays_data(entry, forecaster)
    folder = entry.folder / "dsge"
    model = observed.model
    observations = observed.observations
    mode = Mode.read(folder)
    if stored := stored_folder(entry):
        posterior = Posterior.read(stored)
    else:
        chains = [Chain.read(entry.folder / "chains" / str(number)) for number in chain_numbers(entry)]
        posterior = summarise(model, observations, mode, chains)
    estimation = analyse(model, observations, mode, posterior)
    estimation.write(folder, entry.is_simulated, with_mode=False)
    entry.write(posterior.coefficients, "coefficients")
    notes = []
    try:
        parameters = posterior.point(estimation.point)
        moments = compare_moments(model, observations, parameters, seed=entry.spec.posterior.seed)
        entry.write(moments.moments, "dsge/moments")
    except EstimationError as error:
        notes.append(f"the moments are not compared with a VAR's: {error.cause}")
    AnalysisRecord(point=estimation.point, notes=notes).write(entry.folder / "analysis.json")


def estimate_recursively(entry: Entry, forecaster: DsgeForecaster) -> None:
    """On today's data, ending a year earlier each time. Half the sample is always left."""
    observed = _todays_data(entry, forecaster)
    periods = observed.sample.index
    later_half = periods[len(periods) // 2 :]
    ends = later_half[:: -PER_YEAR[observed.names.frequency]][:RECURSIVE_YEARS]
    start = Mode.read(entry.folder / "dsge").parameters
    found = recursive_modes(
        observed.model, observed.sample, ends, start=start, seed=entry.spec.posterior.seed
    )
    entry.write(found.recursive.sort_values("last", kind="stable"), "dsge/recursive")


def load_posterior(entry: Entry, forecaster: DsgeForecaster) -> FittedDsge:
    """The model at the point of the posterior that its analysis took."""
    posterior = Posterior.read(entry.folder / "dsge")
    point = posterior.point(AnalysisRecord.read(entry.folder / "analysis.json").point)
    basis = _todays_data(entry, forecaster).basis or point.basis
    return FittedDsge(
        forecaster=forecaster,
        observing=forecaster.observing,
        parameters=Point(point, basis),
        basis=basis,
        posterior=posterior,
    )


def _todays_data(entry: Entry, forecaster: DsgeForecaster) -> ObservedModel:
    """For a stored posterior, they are prepared as the data of its estimation were."""
    known = entry.information_set()
    observed = forecaster.observing(known)
    if stored := stored_folder(entry):
        return forecaster.observing(known, observed.basis_of(Posterior.read(stored)))
    return observed
