"""What a scenario may ask of a DSGE model. The rest is refused by name."""

from __future__ import annotations

from collections.abc import Sequence

from macroround.errors import ConfigError, require_name
from macroround.forecast.headlines import Headlines
from macroround.forecast.scenarios.scenario import Change, Scenario
from macroround.forecasters.dsge.names import Names


def check_dsge_change(names: Names, change: Change, scenario: Scenario, headlines: Headlines) -> None:
    name = change.spec.variable
    if name is None:
        key = change.spec.subject
        cause = f"'{key}' does not go with a DSGE model; use 'variable' with set, add or multiply"
        raise ConfigError(cause, change.where(key))
    require_name(name, headlines.variables.names, change.where("variable"), "variable or shock")
    for number, shock in enumerate(change.spec.using):
        require_name(shock.name, names.shocks, change.where("using", number), "shock")
        if name in names.trends or shock.model_fields_set != {"name"}:
            cause = "'using' takes plain names of shocks, for a change to anything but a trend"
            raise ConfigError(cause, change.where("using", number))
    if change.spec.anticipated and name in names.trends:
        raise ConfigError(f"{name} is a trend, which the model does not see", change.where("anticipated"))
    if change.spec.anticipated and names.is_condition(name) and not change.spec.using:
        cause = "an anticipated condition needs the shocks that are announced, as in 'using: [e_i]'"
        raise ConfigError(cause, change.where("anticipated"))
    if not names.is_calibrated:  # there, it may be judgement on the past, which only the data can tell
        check_using(names, change, scenario.changes)


def check_using(names: Names, change: Change, changes: Sequence[Change]) -> None:
    """Refuse a condition without `using` among `changes` that have one with it."""
    name = change.spec.variable
    conditions = [other for other in changes if names.is_condition(other.spec.variable)]
    if names.is_condition(name) and not change.spec.using and any(other.spec.using for other in conditions):
        cause = "the conditions of a file are met together, so all of them or none take 'using'"
        raise ConfigError(cause, change.where())
