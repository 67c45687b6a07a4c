"""The one place where a scenario is checked against a model, before anything is solved.

`macroround check` lists every fault that is found here; a round and `macroround solve` stop at the first.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import pandas as pd

from macroround.errors import ConfigError, MacroroundError, require_name
from macroround.forecast.headlines import Headline, Headlines
from macroround.forecast.scenarios.dates import is_relative, resolve
from macroround.forecast.scenarios.periods import EVERY_STOCHASTIC_EQUATION
from macroround.forecast.scenarios.scenario import Assumption, Change, Scenario
from macroround.forecast.schema import HeadlineSpec
from macroround.language.parser import source_at
from macroround.language.variables import Variables
from macroround.periods import PANDAS_CODE

# Raises if a kind of model cannot make this change of this scenario.
ChangeCheck = Callable[[Change, Scenario, Headlines], None]


def scenario_faults(
    scenario: Scenario, headlines: Headlines, check_change: ChangeCheck
) -> list[MacroroundError]:
    """The first fault of each assumption and each change."""
    checks = []
    for name, assumption in scenario.assumptions.items():
        checks.append(partial(_check_assumption, name, assumption, headlines.variables))
    for change in scenario.changes:
        checks.append(partial(check_change, change, scenario, headlines))
        checks.append(partial(_check_dates, change, headlines.variables))
    faults = []
    for check in checks:
        try:
            check()
        except MacroroundError as error:
            faults.append(error)
    return faults


def check_scenario(scenario: Scenario, headlines: Headlines, check_change: ChangeCheck) -> None:
    """Raise the scenario's first fault, if it has one."""
    if faults := scenario_faults(scenario, headlines, check_change):
        raise faults[0]


def check_structural_change(change: Change, scenario: Scenario, headlines: Headlines) -> None:
    spec = change.spec
    variables = headlines.variables
    if spec.variable:
        if spec.using:
            raise ConfigError("'using' goes with 'target' in a structural model", change.where("using"))
        require_name(spec.variable, variables.names, change.where("variable"))
    elif spec.subject in ("target", "minimise"):
        formula_of(change, headlines)
        _check_only_aim(change, scenario)
        for number, instrument in enumerate(spec.using):
            require_name(instrument.name, variables.names, change.where("using", number))
    elif spec.add_factor != EVERY_STOCHASTIC_EQUATION:
        equations = [spec.add_factor] if isinstance(spec.add_factor, str) else spec.add_factor or ()
        for name in equations:
            require_name(name, variables.endogenous, change.where("add_factor"), "equation for")


def formula_of(change: Change, headlines: Headlines) -> Headline:
    """That of a target or a loss."""
    key = change.spec.subject
    text = getattr(change.spec, key)
    source = source_at(change.document, ("changes", change.number, key), text)
    return headlines.parse(HeadlineSpec(formula=text), source)


def _check_only_aim(change: Change, scenario: Scenario) -> None:
    """A loss takes all the instruments for itself."""
    if change.spec.minimise is None:
        return
    for other in scenario.changes:
        if other is not change and other.spec.subject in ("target", "minimise"):
            cause = f"a scenario with a loss can have no other loss or target, but line {other.where().line} has one"
            raise ConfigError(f"{cause}; add it to the formula with a weight", change.where("minimise"))


def _check_assumption(name: str, assumption: Assumption, variables: Variables) -> None:
    if name in variables.endogenous:
        cause = f"{name} has an equation, so it takes no assumption; fix it under 'changes' instead"
        raise ConfigError(cause, assumption.where)
    require_name(name, variables.exogenous, assumption.where)


def _check_dates(change: Change, variables: Variables) -> None:
    spec = change.spec
    start = pd.Period("2000", PANDAS_CODE[variables.frequency])  # any will do, for dates of the same kind
    first, _ = resolve(spec.first or "start", start, change.where("from"))
    _, last = resolve(spec.last or "start", start, change.where("to"))
    if spec.last and is_relative(spec.first) == is_relative(spec.last) and last < first:
        raise ConfigError(
            f"'to' ({spec.last}) is before 'from' ({spec.first or 'start'})", change.where("to")
        )
