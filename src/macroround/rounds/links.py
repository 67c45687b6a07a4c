"""The links between a round's forecasts: the members of a pool, and the guide of the official forecast."""

from __future__ import annotations

from macroround.errors import ConfigError, Where, listing, suggest
from macroround.forecast.scenarios.scenario import Scenario
from macroround.forecasters.official import Guide, steered_names
from macroround.forecasters.record import MODEL_ALONE
from macroround.rounds.round_model import RoundModel


def members_of(model: RoundModel) -> dict[str, RoundModel]:
    """The models whose forecasts it takes."""
    found = {}
    for name in model.kind.members(model):
        found[name] = _other(model, name, model.where("members"))
    return found


def is_member(model: RoundModel) -> bool:
    return any(model.name in other.kind.members(other) for other in model.round_models.values())


def guide_of(model: RoundModel) -> RoundModel | None:
    """The model onto whose headlines it is steered."""
    return None if model.official is None else _other(model, *model.official)


def linked_models(model: RoundModel) -> list[str]:
    """The names of all the others on which its forecast rests, however indirectly."""
    found = [model]
    for each in found:
        for other in (*members_of(each).values(), guide_of(each)):
            if other is not None and other not in found:
                found.append(other)
    return [each.name for each in found[1:]]


def as_member(model: RoundModel) -> Scenario:
    """The baseline of its forecast for a pool. A steered model's judgement comes after the pool, not into it."""
    return model.baseline.without_judgement() if model.official else model.baseline


def todays_guide(model: RoundModel) -> Guide | None:
    """It reads the guide's results, so it belongs in a job after that one's forecast."""
    guide = guide_of(model)
    if guide is None:
        return None
    return Guide(guide.kind.load(guide), guide.information_set(), guide.baseline)


def check_links(model: RoundModel) -> None:
    """Raise unless its members and its guide fit it."""
    for name, variables in model.kind.members(model).items():
        _check_member(model, members_of(model)[name], variables)
    guide = guide_of(model)
    if guide is None or model.official is None:
        return
    where = model.official.where
    _require_same_frequency(model, guide, where)
    if not model.kind.can_be_steered:
        cause = f"the official forecast steers the first model, and {model.name} is {model.kind.label}"
        raise ConfigError(f"{cause}, which has no add-factors; put a structural model first", where)
    if not guide.spec.headlines or not steered_names(model.forecaster.headlines, guide.forecaster.headlines):
        cause = f"{guide.name} must state a headline that {model.name} has too: {listing(model.forecaster.headlines)}"
        raise ConfigError(cause, where)
    if MODEL_ALONE in model.scenarios:
        cause = f"a scenario takes its file's name, and the name '{MODEL_ALONE}' is taken"
        raise ConfigError(cause, model.where("scenarios"))


def _check_member(model: RoundModel, member: RoundModel, variables: dict[str, str]) -> None:
    where = model.where("members")
    _require_same_frequency(model, member, where)
    own = member.forecaster.variables.endogenous
    for target, name in variables.items():
        if name != target and name not in own:
            raise ConfigError(f"{member.name} does not forecast '{name}'{suggest(name, own)}", where)
    if set(own).isdisjoint(variables.values()):
        advice = f"give its own name for one, as in {{{member.name}: {{{next(iter(variables))}: x}}}}"
        raise ConfigError(f"{member.name} forecasts none of {listing(variables)}; {advice}", where)


def _require_same_frequency(model: RoundModel, other: RoundModel, where: Where) -> None:
    own = model.forecaster.variables.frequency
    if (theirs := other.forecaster.variables.frequency) != own:
        raise ConfigError(f"{model.name} is {own}, but {other.name} is {theirs}", where)


def _other(model: RoundModel, name: str, where: Where) -> RoundModel:
    others = [other for other in model.round_models if other != model.name]
    if name not in others:
        hint = suggest(name, others) or f"; the others are: {listing(others) or 'none'}"
        raise ConfigError(f"'{name}' is not another model of the round than {model.name}{hint}", where)
    return model.round_models[name]
