"""The entries under `models`: merged over the files that a round extends, and given their kind."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, get_args, get_origin

from macroround.errors import ConfigError, Location, listing, suggest
from macroround.forecasters.kind import Kind
from macroround.forecasters.registry import KINDS, kind_named, kind_of_file
from macroround.forecasters.schema import EntrySpec
from macroround.rounds.project import Request
from macroround.rounds.round_model import OfficialKey, RoundModel
from macroround.rounds.schema import RoundSpec
from macroround.yamlfile import Document

Chain = Sequence[tuple[Document, RoundSpec]]  # a round file and those that it extends, the most basic first
_OWN_FOLDERS = ("logs", "previous", "inputs")
_OWN_DATA = ("recipe", "sample")


def resolve_models(chain: Chain, request: Request) -> dict[str, RoundModel]:
    names: dict[str, None] = {}
    for _, spec in chain:
        names |= dict.fromkeys(spec.models)
    if not names:
        raise ConfigError("the key 'models' is missing or empty", chain[-1][0].path)
    models: dict[str, RoundModel] = {}
    for name in names:
        models[name] = _resolve(name, chain, request, models)
    first = next(iter(models))
    models[first] = replace(models[first], official=_official(chain))
    for model in models.values():
        _check_data_key(model)
    return models


def _official(chain: Chain) -> OfficialKey | None:
    """The last file that has the key decides."""
    for document, spec in reversed(chain):
        if "official" in spec.model_fields_set:
            return OfficialKey(spec.official, document.locate("official")) if spec.official else None
    return None


def _resolve(name: str, chain: Chain, request: Request, models: Mapping[str, RoundModel]) -> RoundModel:
    """A later file's keys override an earlier one's, one by one."""
    given: dict[str, Any] = {}
    documents: dict[str, Document] = {}
    layers = [(document, spec.models[name]) for document, spec in chain if name in spec.models]
    for document, entry in layers:
        for key in _displaced_by(entry):
            given.pop(key, None)
        for key in entry.model_fields_set:
            given[key] = getattr(entry, key)
            documents[key] = document
    declared_in, _ = layers[-1]
    where = declared_in.locate("models", name)
    if name in _OWN_FOLDERS:
        raise ConfigError(f"'{name}' cannot name a model; the round uses that folder", where)
    if given.get("kind"):
        kind = kind_named(given["kind"], documents["kind"].locate("models", name, "kind"))
    else:
        kind = kind_of_file(given.get("model") or "")
    required = list(kind.required_keys)
    if not given.get("data"):
        required.append("sample" if request.sample else "recipe")
    for key in required:
        if not given.get(key):
            hint = ", so there is nothing to simulate" if key == "sample" else ""
            raise ConfigError(f"the key '{key}' is missing{hint}", where)
    for key in _stated(given):
        if not _takes(kind, key) and (
            others := [other.label for other in KINDS.values() if _takes(other, key)]
        ):
            cause = f"'{key}' does not go with {kind.label}; it goes only with {' or '.join(others)}"
            path = key.split(".")
            raise ConfigError(cause, documents[path[0]].locate("models", name, *path))
    own = {key: value for key, value in given.items() if key in kind.spec.model_fields}
    for key, value in own.items():
        _check_word(kind, key, value, documents[key].locate("models", name, key))
    return RoundModel(
        name=name,
        spec=kind.spec.model_construct(**own),  # each value has been checked where it is written
        documents=documents,
        declared_in=declared_in,
        folder=request.out / name,
        is_simulated=request.sample,
        kind=kind,
        request=request,
        cut=chain[-1][1].cut,
        round_models=models,
    )


def _displaced_by(entry: EntrySpec) -> tuple[str, ...]:
    """The keys of an earlier file that give the model its data in the other way."""
    if entry.data:
        return _OWN_DATA
    return ("data",) if entry.recipe else ()


def _check_data_key(model: RoundModel) -> None:
    """`data` must lead, perhaps by way of other models, to one that has data of its own."""
    way = [model.name]
    while other := model.spec.data:
        where = model.where("data")
        for key in _OWN_DATA:
            if getattr(model.spec, key):
                cause = f"'data' takes the databank of another model, so it does not go with '{key}'"
                raise ConfigError(cause, where)
        if other not in model.round_models:
            hint = suggest(other, model.round_models) or f"; its models are {listing(model.round_models)}"
            raise ConfigError(f"'data' names a model of the round, which has no '{other}'{hint}", where)
        if other in way:
            circle = " takes its data from ".join([*way, other])
            raise ConfigError(f"{circle}; one of them needs a 'recipe'", where)
        way.append(other)
        model = model.round_models[other]


def _check_word(kind: Kind[Any], key: str, value: Any, where: Location) -> None:
    """Kinds may share a key such as `method`, each with words of its own."""
    annotation = kind.spec.model_fields[key].annotation
    if get_origin(annotation) is Literal and value not in get_args(annotation):
        cause = f"'{value}' is no {key} of {kind.label}, which takes {listing(get_args(annotation))}"
        raise ConfigError(cause, where)


def _stated(given: dict[str, Any]) -> list[str]:
    """The keys that have a value, and those within them, as in `uncertainty.block`."""
    keys = []
    for key in sorted(given):
        if given[key] is not None:
            keys.append(key)
            keys += [f"{key}.{inner}" for inner in sorted(getattr(given[key], "model_fields_set", ()))]
    return keys


def _takes(kind: Kind[Any], key: str) -> bool:
    return key in kind.spec.model_fields or key in kind.inner_keys
