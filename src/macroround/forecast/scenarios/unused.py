"""Notes on assumptions and changes without effect, as far as dates can tell. Nothing is solved here."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from macroround.errors import counted
from macroround.forecast.scenarios.dates import resolve
from macroround.forecast.scenarios.periods import (
    EVERY_STOCHASTIC_EQUATION,
    is_annual,
    open_periods,
    stated_periods,
    subjects,
    window,
)
from macroround.forecast.scenarios.scenario import Assumption, Change
from macroround.forecast.setup import ForecastSetup
from macroround.periods import PER_YEAR, describe_periods
from macroround.yamlfile import note_at

# What a change alters: its kind and its subject.
Slot = tuple[str, str]
VALUE = "value"
ADD_FACTOR = "add-factor"


def rule_notes(
    rules: Mapping[str, Assumption],
    data: pd.DataFrame,
    setup: ForecastSetup,
    changes: Sequence[Change] = (),
) -> Iterator[str]:
    """`data` are those that the rules carry on; `changes` come after the rules."""
    settings = _settings(changes, setup)
    for name, rule in rules.items():
        last = setup.last_used(name)
        idle = f"the assumption for {name} has no effect"
        if name not in setup.exogenous:
            yield note_at(rule.where, f"{idle}: no search selected {name}")
            continue
        known = data.loc[:last, name].dropna().index if name in data else []
        if not len(known):
            yield note_at(rule.where, f"{idle}: it has no observation to go on from")
        elif known[-1] == last:
            advice = "; to replace them, use 'changes'" if setup.actuals is None else ""
            cause = f"a rule takes over after the last observation, and the data reach {last}{advice}"
            yield note_at(rule.where, f"{idle}: {cause}")
        elif later := _covering(pd.period_range(known[-1] + 1, last), settings.get((VALUE, name), {})):
            yield note_at(rule.where, f"{idle}: {_place(later)} sets every period")
        else:
            yield from (note_at(rule.where, cause) for cause in _on_a_rule(name, rule, known, setup))


def _on_a_rule(name: str, rule: Assumption, known: pd.PeriodIndex, setup: ForecastSetup) -> Iterator[str]:
    spec = rule.spec
    end = known[-1]
    last = setup.last_used(name)
    years = max(1, (end.ordinal - known[0].ordinal + 1) // PER_YEAR[setup.frequency] - 1)
    if spec.growth_over and spec.growth_over > years:
        yield f"the growth of {name} is that over {counted(years, 'year')}, not {spec.growth_over}: it has no more data"
    if not spec.values and setup.actuals is None and end >= setup.start:
        yield f"the assumption for {name} takes over only in {end + 1}, since the data reach {end}"
    dates = {date: resolve(date, setup.start, rule.where) for date in spec.values}
    owners: dict[int, str] = {}  # of each period; a later entry replaces an earlier one
    for date, (first, final) in dates.items():
        owners |= dict.fromkeys(range(max(first, end + 1).ordinal, final.ordinal + 1), date)
    # The first point from the last period on still gives the slope up to there.
    horizon = min((ordinal for ordinal in owners if ordinal >= last.ordinal), default=last.ordinal)
    used = {date for ordinal, date in owners.items() if ordinal <= horizon}
    for date, (first, final) in dates.items():
        if date in used:
            continue
        if final <= end:
            why = f"the data reach {end}"
        elif first > last:
            why = f"the solution ends in {last}"
        else:
            why = "a later entry covers its periods"
        yield f"the value of {name} for {date} has no effect: {why}"


def date_notes(change: Change, setup: ForecastSetup) -> Iterator[str]:
    """On the periods of a change that lie outside the solution or have an actual."""
    spec = change.spec
    names = subjects(change, setup)
    if not names:
        yield change.note("no effect: it names no equation, or the model has no stochastic one")
        return
    periods = stated_periods(change, setup)
    inside = periods.intersection(window(change, setup))
    what = "the add-factors" if len(names) > 1 else names[0]
    solved = describe_periods(setup.span)
    if inside.empty:
        yield change.note(f"no effect on {what}: it lies outside {solved}")
        return
    for outside in (periods[periods < inside[0]], periods[periods > inside[-1]]):
        if len(outside):
            dates = " to ".join(dict.fromkeys(map(str, outside[[0, -1]])))
            yield change.note(f"no effect on {what} in {dates}, outside {solved}")
    if spec.minimise is not None:  # a loss counts in periods with actuals too
        return
    is_dated = spec.first is not None or isinstance(getattr(spec, spec.operation), tuple)
    for name in names:
        observed = setup.observed(name, inside)
        if observed.all() or (observed.any() and is_dated):
            yield change.note(f"{name} keeps its actual value in {describe_periods(inside[observed])}")


def override_notes(changes: Sequence[Change], setup: ForecastSetup) -> Iterator[str]:
    """On changes of which nothing is left: a later one sets all their periods, or their variable is fixed."""
    fixed: dict[str, dict[int, Change]] = {}
    for change in changes:
        if change.spec.variable in setup.endogenous:
            periods = open_periods(change, str(change.spec.variable), setup)
            fixed.setdefault(str(change.spec.variable), {}).update(dict.fromkeys(periods.asi8, change))
    later: dict[Slot, dict[int, Change]] = {}
    notes = []
    for change in reversed(changes):
        names = subjects(change, setup)
        lost = {}
        for name in names:
            periods = open_periods(change, name, setup)
            slot = _slot(change, name, setup)
            covers = later.get(slot, {}) | (fixed.get(name, {}) if slot[0] == ADD_FACTOR else {})
            if other := _covering(periods, covers):
                lost[name] = other
            if change.spec.set is not None:
                later.setdefault(slot, {}).update(dict.fromkeys(periods.asi8, change))
        if change.spec.add_factor == EVERY_STOCHASTIC_EQUATION and len(lost) < len(names):
            continue  # a rule for all, and then its exceptions
        notes += [
            change.note(f"no effect on {name}: {_place(other)} overrides it") for name, other in lost.items()
        ]
    return reversed(notes)


def _settings(changes: Sequence[Change], setup: ForecastSetup) -> dict[Slot, dict[int, Change]]:
    """The change that sets each variable, by the ordinal of the period."""
    found: dict[Slot, dict[int, Change]] = {}
    for change in changes:
        if change.spec.variable and change.spec.set is not None:
            periods = stated_periods(change, setup).intersection(window(change, setup))
            found.setdefault((VALUE, change.spec.variable), {}).update(dict.fromkeys(periods.asi8, change))
    return found


def _slot(change: Change, name: str, setup: ForecastSetup) -> Slot:
    if change.spec.minimise is not None:
        return "loss", name
    if change.spec.target is not None:
        return "annual target" if is_annual(change, setup) else "target", name.replace(" ", "")
    return VALUE if change.spec.variable else ADD_FACTOR, name


def _covering(periods: pd.PeriodIndex, covers: Mapping[int, Change]) -> Change | None:
    """If every one of the periods is covered, the change that covers the first."""
    is_covered = len(periods) > 0 and all(ordinal in covers for ordinal in periods.asi8)
    return covers[periods[0].ordinal] if is_covered else None


def _place(change: Change) -> str:
    return f"line {change.where().line} of {change.document.path.name}"
