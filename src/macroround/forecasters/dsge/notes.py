"""What a reader should know of a DSGE model in a round."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

from macroround.dsge.calibrated import build_calibrated
from macroround.dsge.posterior import Posterior
from macroround.dsge.solution import solve
from macroround.dsge.steady_path import centres
from macroround.errors import Note, counted, listing
from macroround.forecasters.dsge.observed import ObservedModel
from macroround.forecasters.dsge.projection import DsgeSetup
from macroround.forecasters.dsge.schema import AnalysisRecord, DsgeSpec
from macroround.forecasters.dsge.stored_posterior import stored_folder
from macroround.forecasters.entry import ModelEntry
from macroround.language.mod.model import ModFile, line_of

Entry = ModelEntry[DsgeSpec]
# Options of the file, and what takes the place of each in a round.
_REPLACED = {
    "first_obs": "the data choose the sample",
    "nobs": "the data choose the sample",
    "mh_replic": "'draws' under 'posterior' does",
    "mh_nblocks": "'chains' under 'posterior' does",
    "forecast": "'horizon' does",
}


def idle_notes(entry: Entry, as_read: ModFile) -> Iterator[str]:
    """What the model's file and its keys ask for, and the round does not do. Each note names its line."""
    spec = entry.spec
    file = build_calibrated(as_read).file
    in_force = {
        "first_obs": 1,
        "mh_replic": spec.posterior.draws,
        "mh_nblocks": spec.posterior.chains,
        "forecast": spec.horizon,
    }
    for note in file.notes:
        yield f"{file.path.name}: {note}"
    for key, instead in _REPLACED.items():
        value = getattr(file.options, key)
        if key in file.option_places and value != in_force.get(key):
            line = line_of(file.option_places[key], file.path)
            yield f"{file.path.name}, {line}: {key}={value} does not apply in a round; {instead}"
    if not file.estimated:
        if "posterior" in spec.model_fields_set:
            yield entry.no_effect(f"{file.path.name} has nothing to estimate", "posterior")
        return
    for key, reason in _idle_keys(entry).items():
        if key in spec.posterior.model_fields_set:
            yield entry.no_effect(reason, "posterior", key)


def _idle_keys(entry: Entry) -> dict[str, str]:
    """Keys under `posterior`, and why each would do nothing."""
    idle = {}
    if entry.is_simulated:
        idle["stored"] = "a sample estimates its own posterior"
    if stored_folder(entry):
        idle |= dict.fromkeys(("sampler", "chains", "draws"), "the posterior is a stored one")
    elif not entry.spec.posterior.draws:
        idle |= dict.fromkeys(("sampler", "chains"), "no draws are made")
    return idle


def calibration_notes(entry: Entry, setup: DsgeSetup) -> Iterator[str]:
    """What the filter had to go on."""
    observed = setup.observed_model
    sample = observed.sample
    yield f"the parameters are calibrated, and the filter runs from {sample.index[0]} to {sample.index[-1]}"
    if empty := listing(sample.columns[sample.isna().all()]):
        yield f"the sample has no value of {empty}, so the model estimates that"
    if left_open := listing(setup.smoothed.columns[setup.smoothed.isna().all()]):
        yield f"the data do not determine the level of {left_open}, which is left empty"
    with warnings.catch_warnings(record=True) as on_growth:
        warnings.simplefilter("always", Note)
        centres(solve(observed.model), observed.observations)
    yield from (str(each.message) for each in on_growth if each.category is Note)
    yield from _on_trends(entry, observed)


def _on_trends(entry: Entry, observed: ObservedModel) -> Iterator[str]:
    if observed.names.trends and entry.spec.uncertainty:
        yield "the trends are assumed, and the fans leave out their uncertainty"


def estimation_notes(entry: Entry, observed: ObservedModel, posterior: Posterior) -> Iterator[str]:
    """Where the parameters come from, and how far they can be trusted."""
    yield _provenance(entry, observed, posterior)
    yield from posterior.warnings
    yield from AnalysisRecord.read(entry.folder / "analysis.json").notes
    yield from _on_trends(entry, observed)
    if stored_folder(entry) and observed.basis is not None:
        yield from observed.basis.overrules(observed.model)
        if observed.basis.means and posterior.basis is None:
            yield (
                "the stored posterior lacks the means that prefilter took off, so they are those of today's "
                f"figures for {posterior.first} to {posterior.last}, as far as the data reach"
            )


def _provenance(entry: Entry, observed: ObservedModel, posterior: Posterior) -> str:
    chains = posterior.chains
    made = "the mode alone"
    if len(chains):
        length = int(chains["dropped"].iloc[0] + chains["kept"].iloc[0])
        made = f"{counted(len(chains), 'chain')} of {length:,} draws"
        if posterior.sampler == "smc":
            made += " after sequential Monte Carlo"
        if length < observed.model.file.options.mh_replic:
            made += ", a short run,"
    made += f" on data from {posterior.first} to {posterior.last}"
    if stored_folder(entry):
        return f"the parameters are not estimated in this round: they are a stored posterior, {made}"
    return f"the posterior is {made}"
