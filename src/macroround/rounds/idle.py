"""Settings of a round that can have no effect. Each gets a note with its line."""

from __future__ import annotations

from collections.abc import Iterator

from macroround.errors import Location, listing
from macroround.rounds.config import Round
from macroround.rounds.round_model import RoundModel
from macroround.rounds.schema import RoundSpec
from macroround.yamlfile import load_chain, note_at


def idle_settings(round_: Round, model: RoundModel) -> list[str]:
    """Notes for one model. What concerns the whole round is told with its first model."""
    notes = [
        *model.kind.notes(model),
        *_of_the_headlines(model),
        *_of_the_scenarios(model),
        *unmet_requests(round_, model),
    ]
    return list(dict.fromkeys(notes))


def unmet_requests(round_: Round, model: RoundModel) -> list[str]:
    """Those of the notes by which the round has other data, or another comparison, than its user may think."""
    notes = list(_of_as_of(model))
    if model is next(iter(round_.models.values())):
        notes += [*_of_the_round(round_), *_of_the_data(round_)]
    return notes


def _no_effect(place: Location, key: str, cause: str) -> str:
    return note_at(place, f"'{key}' has no effect, since {cause}")


def _of_the_headlines(model: RoundModel) -> Iterator[str]:
    for name, headline in model.spec.headlines.items():
        if headline.annual and model.frequency == "annual":
            yield model.no_effect("the model's periods are years", "headlines", name, "annual")


def _of_the_scenarios(model: RoundModel) -> Iterator[str]:
    for scenario in model.scenarios.values():
        for change in scenario.changes:
            if change.spec.mechanical:
                yield _no_effect(change.where("mechanical"), "mechanical", "it counts only in a baseline")


def _of_as_of(model: RoundModel) -> Iterator[str]:
    if model.request.as_of and not model.request.sample and not model.spec.data:
        undated = [release.path.name for release in model.releases.values() if release.date is None]
        if undated:
            yield (
                f"files outside a dated folder are read although they may be later than {model.request.as_of}: "
                f"{listing(dict.fromkeys(undated), 4)}"
            )


def _of_the_round(round_: Round) -> Iterator[str]:
    *bases, (document, spec) = load_chain(round_.request.file, RoundSpec)
    for base, inherited in bases:
        for key in ("cut", "as_of"):
            if getattr(inherited, key) and key not in spec.model_fields_set:
                cause = f"{document.path.name} does not take it over; give it '{key}' of its own"
                yield _no_effect(base.locate(key), key, cause)
    if round_.previous_folder and round_.models.keys().isdisjoint(round_.previous_models):
        cause = f"that round's models have other names: {listing(round_.previous_models)}"
        yield _no_effect(document.locate("previous"), "previous", cause)


def _of_the_data(round_: Round) -> Iterator[str]:
    request = round_.request
    if request.sample or len(request.folders) == 1:
        return
    given = request.folders[0].resolve()
    for model in round_.all_models():
        if any(given in release.path.resolve().parents for release in model.releases.values()):
            return
    yield "--data has no effect: no release that the recipes ask for is in that folder, so all come from data/raw"
