"""What a scenario file states, as tables in words: its assumptions and its changes."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from macroround.forecast.scenarios.dates import is_relative, resolve
from macroround.forecast.schema import ChangeSpec, InstrumentSpec
from macroround.forecasters.record import AssumptionSummary
from macroround.forecasters.results import Results
from macroround.periods import parse_period
from macroround.presentation.blocks import Table

_ACTIONS = {
    "set": "set to {}",
    "add": "add {}",
    "multiply": "multiply by {}",
    "residuals": "the mean of its last {} errors",
}


def change_table(results: Results, title: str, changes: Sequence[ChangeSpec]) -> Table:
    rows = []
    for change in changes:
        rows.append(
            (_subject(results, change), _action(results, change), when(change, results.start), change.why)
        )
    return _with_reasons(title, pd.DataFrame(rows, columns=["What", "How", "When", "Why"]))


def _name(results: Results, change: ChangeSpec) -> str:
    """Of its variable or target. A formula that is a headline's goes by that name."""
    if change.target is None:
        return change.variable or ""
    by_formula = {spec.formula.replace(" ", ""): name for name, spec in results.headlines.items()}
    return by_formula.get(change.target.replace(" ", ""), change.target)


def _subject(results: Results, change: ChangeSpec) -> str:
    if change.using:
        instruments = ", ".join(results.label(each.name) + _bounds(each) for each in change.using)
        if change.minimise:
            return f"The loss {change.minimise}, through {instruments}"
        return f"{results.spelled(_name(results, change))}, reached through {instruments}"
    if change.variable:
        return results.label(change.variable)
    names = [change.add_factor] if isinstance(change.add_factor, str) else change.add_factor or ()
    labels = ["every estimated equation" if name == "*" else results.label(name) for name in names]
    return "Adjustment to " + ", ".join(labels)


def _bounds(instrument: InstrumentSpec) -> str:
    limits = {"at least": instrument.min, "at most": instrument.max}
    stated = [f"{words} {limit:.10g}" for words, limit in limits.items() if limit is not None]
    return f" ({', '.join(stated)})" if stated else ""


def _action(results: Results, change: ChangeSpec) -> str:
    if change.minimise:
        return "minimise" if change.discount == 1 else f"minimise, discounted by {change.discount:.10g}"
    amount = getattr(change, change.operation)
    amounts = ", ".join(f"{each:.10g}" for each in (amount if isinstance(amount, tuple) else [amount]))
    text = "its last error" if change.residuals == 1 else _ACTIONS[change.operation].format(amounts)
    if change.operation != "multiply" and (unit := results.unit(_name(results, change))):
        text += f" ({unit})"
    if change.decay != 1:
        text += f", fading by {100 * (1 - change.decay):.4g}% a {results.period_name}"
    if change.anticipated is not None:
        text += ", foreseen" if change.anticipated else ", as a surprise"
    return text


def _with_reasons(title: str, rows: pd.DataFrame) -> Table:
    return Table(title, rows if (rows["Why"] != "").any() else rows.drop(columns="Why"))


def when(change: ChangeSpec, start: str) -> str:
    """The dates of a change, with `start+2` and the like as periods."""

    def first_period(date: str) -> pd.Period:
        period, _ = resolve(date, parse_period(start))
        return period

    def shown(date: str) -> str:
        return str(first_period(date)) if is_relative(date) else date

    first = shown(change.first or "start")
    last = change.last and shown(change.last)
    if change.residuals and not change.first:
        first = "the end of its data"
    amounts = getattr(change, change.operation)
    if isinstance(amounts, tuple):  # a value for each period; only a target counts years
        begins = parse_period(first) if change.target else first_period(first)
        first = str(begins)
        last = str(begins + len(amounts) - 1)
    if last is None:
        return f"from {first}"
    return first if first == last else f"{first} to {last}"


def assumption_table(results: Results, title: str, assumptions: Mapping[str, AssumptionSummary]) -> Table:
    last = results.table("databank").groupby("variable")["period"].max()

    def dated(rule: str) -> str:
        return re.sub(
            r"(?<= in )start[-+\d ]*", lambda m: str(resolve(m[0], parse_period(results.start))[0]), rule
        )

    rows = [
        (results.label(name), last.get(name, ""), dated(assumption.rule), assumption.why)
        for name, assumption in assumptions.items()
    ]
    return _with_reasons(title, pd.DataFrame(rows, columns=["Variable", "Data to", "Then", "Why"]))
