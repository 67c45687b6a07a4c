"""What a scenario may ask of a Bayesian VAR. The rest is refused by name."""

from __future__ import annotations

from macroround.errors import ConfigError, require_name
from macroround.forecast.headlines import Headlines
from macroround.forecast.scenarios.scenario import Change, Scenario


def check_condition(change: Change, scenario: Scenario, headlines: Headlines) -> None:
    spec = change.spec
    names = headlines.variables.names
    if spec.variable is None:
        key = spec.subject
        cause = (
            f"a Bayesian VAR takes no '{key}'; fix one of its series with 'variable' and set, add or multiply"
        )
        raise ConfigError(cause, change.where(key))
    if spec.anticipated is not None:
        raise ConfigError(
            "a Bayesian VAR takes no 'anticipated': it has no expectations", change.where("anticipated")
        )
    if spec.using:
        cause = "a Bayesian VAR takes no 'using': all its errors move to meet a condition"
        raise ConfigError(cause, change.where("using"))
    if spec.variable in headlines and spec.variable not in names:
        made_from = " or ".join(headlines[spec.variable].made_from) or "a series"
        cause = (
            f"'{spec.variable}' is a headline, and a change needs one of the model's series; fix {made_from}"
        )
        raise ConfigError(cause, change.where("variable"))
    require_name(spec.variable, names, change.where("variable"), "series")
