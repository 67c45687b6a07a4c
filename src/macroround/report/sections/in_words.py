"""The forecast in up to three sentences: what it is, what it is made of, and what has moved it."""

from __future__ import annotations

import pandas as pd

from macroround.forecasters.record import BASELINE, NO_JUDGEMENT
from macroround.forecasters.results import Results
from macroround.presentation.blocks import shown
from macroround.presentation.wording import in_sentence, joined
from macroround.report.sections.headlines import on_first_screen
from macroround.report.sections.official import has_judgement, way_of

MOST_YEARS = 2
_STEPS = ("the nowcast", "the pool", "judgement")  # what each step after the first of `WAY` brings


def forecast_in_words(results: Results) -> list[str]:
    spans = {}
    for name in on_first_screen([results]):
        if periods := _periods_told(results, name):
            spans[name] = periods
    if not spans:
        return []
    firsts = {name: periods[0] for name, periods in spans.items()}
    sentences = [_levels(results, spans), _make_up(results, firsts), _since_previous(results, firsts)]
    return [sentence for sentence in sentences if sentence]


def _periods_told(results: Results, name: str) -> list[str]:
    """The first years that are forecast; for a headline without any, its first and last period."""
    rows = results.rows("headlines", scenario=BASELINE, variable=name, actual=False)
    forecast = set(rows["period"])
    years = [year for year in results.years() if year in forecast]
    periods = [period for period in results.periods(0) if period in forecast]
    return years[:MOST_YEARS] or list(dict.fromkeys([*periods[:1], *periods[-1:]]))


def _levels(results: Results, spans: dict[str, list[str]]) -> str:
    clauses = []
    before: list[str] = []
    for name, periods in spans.items():
        path = results.path(name)
        figures = [_level(results, name, path[period]) for period in periods]
        if periods != before:
            figures = [f"{figure} in {period}" for figure, period in zip(figures, periods, strict=True)]
        clauses.append(f"{_label(results, name)} at {joined(figures)}")
        before = periods
    subject = "The official forecast" if results.record.official else "The forecast"
    return f"{subject} puts {_in_turn(clauses)}."


def _make_up(results: Results, firsts: dict[str, str]) -> str:
    """How far the forecast is from the model's own, and why."""
    if not results.record.official:
        return _effect_of_judgement(results, firsts)
    steps = {}
    for name, period in firsts.items():
        steps[name] = way_of(results, name).loc[period].diff().iloc[1:].set_axis(_STEPS)
    ending = "no judgement is added"
    if has_judgement(results):
        effects = [_signed(results, name, own[_STEPS[-1]]) for name, own in steps.items()]
        ending = f"judgement accounts for {joined(effects)}"
    return f"Against the model alone, {_differences(results, firsts, steps, 'the same')}; {ending}."


def _effect_of_judgement(results: Results, firsts: dict[str, str]) -> str:
    if not results.record.scenarios[BASELINE].changes:
        return ""
    clauses = []
    for name, subject in _subjects(results, firsts).items():
        effect = results.path(name) - results.path(name, NO_JUDGEMENT)
        clauses.append(f"{subject} is {_gap(results, name, effect[firsts[name]], 'the same')}")
    return f"With judgement, {_in_turn(clauses)}."


def _since_previous(results: Results, firsts: dict[str, str]) -> str:
    if not results.has("changes.parquet"):
        return ""
    causes = {}
    for name, period in firsts.items():
        if len(rows := results.rows("changes", variable=name, period=period)):
            causes[name] = rows.set_index("cause")["value"]
    return (
        f"Since the previous round, {_differences(results, firsts, causes, 'unchanged')}." if causes else ""
    )


def _differences(results: Results, periods: dict[str, str], parts: dict[str, pd.Series], if_none: str) -> str:
    """For each headline, the sum of its `parts`, and the part that goes furthest in that direction."""
    clauses = {}
    largest = {}
    for name, subject in _subjects(results, {name: periods[name] for name in parts}).items():
        whole = parts[name].sum()
        clauses[name] = f"{subject} is {_gap(results, name, whole, if_none)}"
        if _shows(results, name, whole):
            largest[name] = (parts[name] / whole).idxmax()
    if len(largest) == len(clauses) and len(set(largest.values())) == 1:
        chiefly = "each chiefly" if len(clauses) > 1 else "chiefly"
        return f"{_in_turn(list(clauses.values()))}, {chiefly} through {largest.popitem()[1]}"
    for name, cause in largest.items():
        clauses[name] += f" (chiefly through {cause})"
    return _in_turn(list(clauses.values()))


def _subjects(results: Results, periods: dict[str, str]) -> dict[str, str]:
    """Each headline's label, with its period unless the one before has the same."""
    subjects = {}
    before = ""
    for name, period in periods.items():
        label = _label(results, name)
        subjects[name] = label if period == before else f"{label} in {period}"
        before = period
    return subjects


def _in_turn(clauses: list[str]) -> str:
    return ", and ".join(filter(None, [", ".join(clauses[:-1]), clauses[-1]]))


def _label(results: Results, name: str) -> str:
    return in_sentence(results.caption(name).label)


def _figure(results: Results, name: str, value: float) -> str:
    return shown(float(value), results.headlines[name].decimals)


def _shows(results: Results, name: str, value: float) -> bool:
    """Whether it is more than nothing, at the headline's decimals."""
    return _figure(results, name, value) != _figure(results, name, 0)


def _level(results: Results, name: str, value: float) -> str:
    unit = results.headlines[name].unit
    figure = _figure(results, name, value)
    if unit.startswith("%"):
        return figure + (unit if unit.startswith("% of") else "%")
    return f"{figure}\xa0{unit}".strip()


def _gap(results: Results, name: str, value: float, if_none: str) -> str:
    if not _shows(results, name, value):
        return if_none
    unit = results.headlines[name].unit
    size = f"{_figure(results, name, abs(value))}\xa0{'points' if unit.startswith('%') else unit}".strip()
    return f"{size} {'higher' if value > 0 else 'lower'}"


def _signed(results: Results, name: str, value: float) -> str:
    sign = "+" if value > 0 and _shows(results, name, value) else ""
    return sign + _figure(results, name, value)
