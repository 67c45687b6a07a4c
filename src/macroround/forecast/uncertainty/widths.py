"""Draws that take another forecast's distribution, for some of their headlines.

Each such figure keeps its rank among the draws, so it goes on moving with the other headlines as the model says.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macroround.errors import ModelError
from macroround.forecast.headlines import Headlines
from macroround.forecast.schema import Event, HeadlineSpec
from macroround.language.evaluate import Evaluator
from macroround.language.variables import Variables
from macroround.periods import Frequency, frequency_of, parse_period


def with_width_of(draws: pd.DataFrame, central: pd.Series, deviations: pd.DataFrame) -> pd.DataFrame:
    """The `draws`, with each column that `deviations` has distributed as those, around its `central` figure.

    All three are by (headline, period). A figure that is the same in every draw is published or fixed, and stays.
    """
    changed = draws.copy()
    for key in deviations.columns.intersection(draws.columns):
        own = draws[key].to_numpy()
        if np.ptp(own) <= 1e-7 * max(np.abs(own).max(), 1.0):
            continue
        levels = (own.argsort().argsort() + 0.5) / len(own)
        ordered = np.sort(deviations[key].to_numpy())
        changed[key] = central[key] + ordered[(levels * len(ordered)).astype(int)]
    return changed


def with_events_again(
    draws: pd.DataFrame, central: pd.Series, events: Mapping[str, Event], names: list[str]
) -> pd.DataFrame:
    """Each event whose condition has only headlines of these `names` in it, judged anew on the draws of those."""
    changed = draws.copy()
    for event, spec in events.items():
        if event not in draws.columns.get_level_values("variable"):
            continue
        by_frequency: dict[Frequency, list[str]] = {}
        for period in draws[event].columns:
            by_frequency.setdefault(frequency_of(parse_period(period)), []).append(period)
        for frequency, periods in by_frequency.items():
            try:
                condition = Headlines(Variables(frequency, names)).parse(HeadlineSpec(formula=spec.condition))
            except ModelError:  # it names a variable of the model
                continue
            evaluate = _on_headlines(draws, central, condition.made_from, periods)
            holds = pd.DataFrame(evaluate(condition.periodic), draws.index, evaluate.periods.astype(str))
            for period in periods:
                changed[event, period] = holds[period].fillna(draws[event, period])
    return changed


def _on_headlines(draws: pd.DataFrame, central: pd.Series, names: list[str], periods: list[str]) -> Evaluator:
    """Over the periods and as many before them, for which `central` has the history."""
    last = parse_period(max(periods))
    index = pd.period_range(end=last, periods=2 * len(periods) + 12)
    labels = list(index.astype(str))
    columns = {}
    for name in names:
        history = central[name].reindex(labels)
        columns[name] = draws[name].reindex(columns=labels).fillna(history).to_numpy()
    return Evaluator(columns, index)
