"""The way that economies have typically gone on. Its coefficients were set on a panel of economies, and are not
estimated on the one at hand, whose history holds too few cycles to tell them.

Recent growth or inflation fades towards the anchor. Besides, a volume makes up part of a sudden collapse, and grows
more slowly after inflation has been unusually high. A rate stays where it is.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from macroround.language.evaluate import Array
from macroround.timeseries.origin import Origin
from macroround.timeseries.robust import median, recent_mean, robust_deviation


class Momentum(NamedTuple):
    memory: float  # years in which the weight of a past period halves
    carried: float  # the share of recent growth beyond the anchor that goes on
    half_life: float  # years in which that halves


MOMENTUM = {"volume": Momentum(0.4, 0.4, 0.5), "price": Momentum(0.17, 0.8, 2.0)}
COLLAPSE_DEVIATIONS = 5.0
COLLAPSE_YEARS = 2  # after which what has been lost is taken to be lost for good
RECOVERY = 0.3  # the share of the remaining loss that is made up in a year
DRAG = 0.2  # points of growth for each point of unusual inflation
MOST_UNUSUAL = 0.08
DRAG_HALF_LIFE = 3.0  # years


def typical_path(origin: Origin, steps: int) -> Array:
    """Of `Target.modelled`, after the nowcast."""
    target = origin.target
    if target.nature == "rate":
        return np.full(steps, origin.history[-1])
    years_ahead = np.arange(1, steps + 1) / target.per_year
    momentum = MOMENTUM[target.nature]
    beyond_anchor = recent_mean(origin.cleaned, momentum.memory * target.per_year) - origin.anchor
    path = origin.anchor + momentum.carried * beyond_anchor * 0.5 ** (years_ahead / momentum.half_life)
    if target.nature == "volume":
        made_up = _loss_in_collapse(origin) * (1 - (1 - RECOVERY) ** years_ahead)
        path += np.diff(made_up, prepend=0.0)
        path -= DRAG * _unusual_inflation(origin) / target.per_year * 0.5 ** (years_ahead / DRAG_HALF_LIFE)
    return np.asarray(path)


def _loss_in_collapse(origin: Origin) -> float:
    """How far the log level is still below its trend from before a recent collapse; zero if there was none."""
    floor = median(origin.history) - COLLAPSE_DEVIATIONS * robust_deviation(origin.history)
    recent = origin.history[-COLLAPSE_YEARS * origin.target.per_year :]
    collapses = np.flatnonzero(recent < floor)
    if not len(collapses):
        return 0.0
    return max(float(np.sum(origin.anchor - recent[collapses[0] :])), 0.0)


def _unusual_inflation(origin: Origin) -> float:
    prices = origin.prices
    if prices is None:
        return 0.0
    inflation = prices.past_yearly_changes
    return float(np.clip(inflation[-1] - median(inflation), -MOST_UNUSUAL, MOST_UNUSUAL))
