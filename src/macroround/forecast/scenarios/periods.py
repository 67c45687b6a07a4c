"""The variables and periods that a change is about, and those in which it can take effect."""

from __future__ import annotations

import pandas as pd

from macroround.errors import ConfigError
from macroround.forecast.scenarios.dates import resolve
from macroround.forecast.scenarios.scenario import Change
from macroround.forecast.setup import ForecastSetup
from macroround.periods import PER_YEAR

EVERY_STOCHASTIC_EQUATION = "*"


def subjects(change: Change, setup: ForecastSetup) -> list[str]:
    """The variable, the equations whose add-factors change, or the formula of the target or the loss."""
    spec = change.spec
    if spec.add_factor == EVERY_STOCHASTIC_EQUATION:
        return setup.stochastic
    if isinstance(spec.add_factor, tuple):
        return list(spec.add_factor)
    return [str(spec.variable or spec.add_factor or spec.target or spec.minimise).lower()]


def is_annual(change: Change, setup: ForecastSetup) -> bool:
    """Whether this is a target for annual figures in a model of quarters or months."""
    first, last = resolve(change.spec.first or "start", setup.start, change.where("from"))
    return change.spec.target is not None and first != last


def stated_periods(change: Change, setup: ForecastSetup) -> pd.PeriodIndex:
    """The periods of a change; of an annual target, the last period of each of its years."""
    spec = change.spec
    amount = getattr(spec, spec.operation)
    first, end_of_first = resolve(spec.first or "start", setup.start, change.where("from"))
    stride = 1
    if is_annual(change, setup):
        first = end_of_first
        stride = PER_YEAR[setup.frequency]
    if spec.last:
        last = resolve(spec.last, setup.start, change.where("to"))[1]
        if last < first:
            raise ConfigError(f"'to' ({last}) is before 'from' ({first})", change.where("to"))
    elif isinstance(amount, tuple):
        last = first + stride * (len(amount) - 1)
    else:
        last = setup.last_used(spec.variable) if spec.variable else setup.span[-1]
    periods = pd.period_range(first, last)[::stride]
    if isinstance(amount, tuple) and len(amount) != len(periods):
        cause = f"{len(amount)} values are given for the {len(periods)} periods from {first} to {last}"
        raise ConfigError(cause, change.where(spec.operation))
    return periods


def window(change: Change, setup: ForecastSetup) -> pd.PeriodIndex:
    """The periods in which the solution takes notice of the change: with an exogenous lag or lead, more."""
    name = change.spec.variable
    if name is None or name in setup.endogenous:
        return setup.span
    if setup.actuals is not None:  # the earlier values are actuals, which a change cannot override anyway
        return pd.period_range(setup.actuals.index[0], setup.last_used(name))
    return pd.period_range(setup.first_used(name), setup.last_used(name))


def open_periods(change: Change, name: str, setup: ForecastSetup) -> pd.PeriodIndex:
    """The change's periods that the solution takes notice of, and in which `name` has no actual."""
    periods = stated_periods(change, setup).intersection(window(change, setup))
    return periods[~setup.observed(name, periods)]
