"""What a scenario may ask of a DSGE model. The rest is refused by name."""

from __future__ import annotations

from typing import TYPE_CHECKING

from macroround.errors import ConfigError, require_name
from macroround.forecast.assumptions import check_rules
from macroround.forecast.scenario import Scenario

if TYPE_CHECKING:
    from macroround.rounds.dsge.names import Names


def check_scenario(scenario: Scenario, names: Names) -> None:
    check_rules(scenario.assumptions, names.trends, names.solved)
    for change in scenario.changes:
        name = change.spec.variable
        if name is None:
            key = "target" if change.spec.target is not None else "add_factor"
            cause = f"'{key}' does not go with a DSGE model; use 'variable' with set, add or multiply"
            raise ConfigError(cause, change.where(key))
        require_name(name, names.exogenous, change.where("variable"))
