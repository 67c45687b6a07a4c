"""Which release moved the nowcast, and by how much.

From an earlier state of the data, one series after another is brought up to date, in the order in which their newest
figures came out, and the nowcast is made again each time. The moves add up to the whole change by construction.
Where two series tell the same news, the earlier one gets it, as it would have on the day.

A table of news has `COLUMNS`. `value` is the move in the target's growth on a year earlier (in the level of a rate),
in points. `previous` and `current` are that figure before the first move and after the last.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from macroround.forecasters.nowcast.evidence import Evidence
from macroround.forecasters.nowcast.fitted import FittedNowcast
from macroround.language.evaluate import Array
from macroround.periods import describe_periods
from macroround.prepare.recipe import Recipe
from macroround.timeseries.tables import periods_ahead
from macroround.timeseries.targets import Target

COLUMNS = {
    "variable": "str",
    "period": "str",
    "cause": "str",
    "series": "str",
    "release": "str",
    "value": "float",
    "previous": "float",
    "current": "float",
}
NEW_FIGURES = "new figures"
REVISIONS = "revisions"
ESTIMATION = "re-estimation"


class State(NamedTuple):
    """What a nowcast is made from."""

    fitted: FittedNowcast
    evidence: Evidence


class _Step(NamedTuple):
    cause: str
    series: str
    release: str  # the periods of its new figures
    reached: State


def delays_of(recipe: Recipe) -> dict[str, int]:
    """For each series of a recipe, the longest publication delay behind it."""
    read = recipe.delays
    return {
        name: max((read[each] for each in recipe.read_behind([name])), default=0) for name in recipe.series
    }


def latest_news(today: State, delays: Mapping[str, int]) -> pd.DataFrame:
    """The moves by the newest figure of each indicator that reaches beyond a target."""
    rows = []
    for name in today.fitted.settings.targets:
        projection = today.fitted.project(name, today.evidence)
        shortened = {}
        for indicator in projection.as_level:
            figures = today.evidence.series[indicator].dropna()
            if figures.index[-1].end_time > projection.target.last.end_time:
                shortened[indicator] = figures.iloc[:-1]
        before = State(today.fitted, today.evidence.replacing(shortened))
        rows += _moves(name, before, list(_releases(before, today.evidence, delays)), today)
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)


def news_since(then: State, today: State, delays: Mapping[str, int]) -> pd.DataFrame:
    """The moves since an earlier round, for the targets that both have. The earlier estimates hold until the last."""
    revised = {}
    for name, earlier in then.evidence.series.items():
        if name in today.evidence.series and today.evidence.series[name].index.freq == earlier.index.freq:
            revised[name] = today.evidence.series[name].loc[: earlier.last_valid_index()]
    start = State(then.fitted, then.evidence.replacing(revised))
    steps = [_Step(REVISIONS, "", "", start), *_releases(start, today.evidence, delays)]
    steps.append(_Step(ESTIMATION, "", "", today))
    rows = []
    for name, nature in today.evidence.natures.items():
        if then.evidence.natures.get(name) == nature:
            rows += _moves(name, then, steps, today)
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)


def _releases(start: State, today: Evidence, delays: Mapping[str, int]) -> Iterator[_Step]:
    """A step for each of the series at the `start` that has later figures today."""
    added = {}
    for name, earlier in start.evidence.series.items():
        if name in today.series and today.series[name].index.freq == earlier.index.freq:
            new_periods = today.series[name].dropna().index.difference(earlier.dropna().index)
            if len(new_periods):
                added[name] = new_periods

    def published(name: str) -> tuple[pd.Timestamp, str]:
        return added[name][-1].end_time + timedelta(days=delays.get(name, 0)), name

    evidence = start.evidence
    for name in sorted(added, key=published):
        evidence = evidence.replacing({name: today.series[name]})
        yield _Step(NEW_FIGURES, name, describe_periods(added[name]), State(start.fitted, evidence))


def _moves(name: str, start: State, steps: list[_Step], today: State) -> list[tuple[object, ...]]:
    """One target's rows, for the periods that are nowcast today."""
    projection = today.fitted.project(name, today.evidence)
    count = projection.nowcast_steps
    if not count:
        return []
    periods = periods_ahead(projection.target, count)
    current = projection.shown_values(count)
    previous = _shown(start, projection.target, count)
    reached = previous
    rows: list[tuple[object, ...]] = []
    for step in steps:
        after = _shown(step.reached, projection.target, count)
        for period, *figures in zip(periods, after - reached, previous, current, strict=True):
            rows.append((name, period, step.cause, step.series, step.release, *figures))
        reached = after
    return rows


def _shown(state: State, target: Target, count: int) -> Array:
    """The state's figures for the `count` periods after today's `target`, whether it had them or forecast them."""
    projection = state.fitted.project(target.name, state.evidence)
    own = projection.target
    steps = max(int(target.last.ordinal - own.last.ordinal) + count, 0)
    published = own.logs if own.nature == "rate" else 100 * np.expm1(own.past_yearly_changes)
    figures = np.concatenate([published, projection.shown_values(steps)])
    ordinals = np.arange(1 - len(figures), 1) + own.last.ordinal + steps
    return np.asarray(figures[ordinals > target.last.ordinal][:count])
