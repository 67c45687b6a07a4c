"""The Bayesian VAR of a target and its companions, with the settings that did best on a panel of economies.

Each series is taken less its mean, with outliers pulled in, so the target returns to its anchor. The nowcast and
the companions' newest figures are conditions on the forecast.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from macroround.errors import EstimationError
from macroround.language.evaluate import Array
from macroround.timeseries import bvar
from macroround.timeseries.indicators import Indicator
from macroround.timeseries.origin import Origin
from macroround.timeseries.robust import correlation, robust_mean, winsorised
from macroround.timeseries.signals import Signal, signal_of
from macroround.timeseries.targets import Target

MOST_COMPANIONS = 6
LEAST_COVERED = 0.75  # the share of the target's periods that a companion must have
PRIORS = {
    "volume": bvar.Prior(own_lag=0.2, tightness=0.15, mean_tightness=0.01, long_run_mean=0.0),
    "price": bvar.Prior(own_lag=0.3, tightness=0.15, lag_decay=0.5, mean_tightness=0.01, long_run_mean=0.0),
}
OWN_LAG_OF_RATE = 0.9
PERSISTENT = 0.8  # the sum of the sizes of the target's coefficients on its own lags


class SmallVar(NamedTuple):
    """The target is the first variable."""

    posterior: bvar.Posterior
    history: Array  # period by variable, standardised
    conditions: Array  # step by variable, likewise
    centre: float  # of the target
    scale: float

    def path(self) -> Array:
        """Of `Target.modelled`, the nowcast included."""
        path = bvar.forecast_mean(self.posterior.mean(), self.history, self.conditions)
        return self.centre + self.scale * path[:, 0]

    def draws(self, count: int, generator: np.random.Generator) -> Array:
        """Draw by step, with the parameters drawn too."""
        parameters = self.posterior.draw(count, generator)
        paths = bvar.forecast_draws(parameters, self.history, self.conditions, generator)
        return self.centre + self.scale * paths[:, :, 0]


def choose_companions(indicators: Sequence[Indicator], target: Target) -> list[Signal]:
    """The long indicators whose changes have moved most closely with the target, at once or a period before."""
    own = winsorised(target.modelled)
    closeness = {}
    for indicator in indicators:
        signal = signal_of(indicator, target, span=1)
        if signal.periods_known < LEAST_COVERED * len(own):
            continue
        values = signal.over(1 - len(own), 0)
        is_known = np.isfinite(values)
        other = winsorised(values[is_known])
        at_once = correlation(other, own[is_known])
        before = correlation(other[:-1], own[is_known][1:])
        closeness[signal] = max(abs(at_once), abs(before))
    return sorted(closeness, key=closeness.__getitem__, reverse=True)[:MOST_COMPANIONS]


def small_var(origin: Origin, steps: int) -> SmallVar:
    """For `steps` periods after the target's last. Raises `EstimationError` if the data allow no stable estimate."""
    target = origin.target
    rows = len(origin.cleaned) - origin.nowcast_steps
    own = np.full(rows + steps, np.nan)
    own[: len(origin.cleaned)] = origin.cleaned - origin.anchor
    columns = [own]
    for signal in origin.companions:
        if signal.periods_known >= LEAST_COVERED * rows:
            column = _companion(signal, rows, steps, target.per_year)
            if np.nanstd(column[:rows]) > 1e-9:
                columns.append(column)
    table = np.column_stack(columns)
    first = int(np.isfinite(table).all(axis=1).argmax())
    scales = np.maximum(table[first:rows].std(axis=0), 1e-12)
    history = table[first:rows] / scales
    lags = max(1, min(target.per_year, len(history) // 4))
    posterior = bvar.fit(history, lags, _prior(target, len(columns)))
    if _explodes(posterior.mean()):
        raise EstimationError("the VAR is explosive")
    return SmallVar(posterior, history, table[rows:] / scales, origin.anchor, scales[0])


def _explodes(parameters: bvar.Parameters) -> bool:
    """As it can when a rate has just left a long rest. Roots are slow to find, so only a persistent target's are."""
    persistence = np.abs(parameters.coefficients[0, :, 0, 0]).sum()
    return bool(persistence > PERSISTENT and parameters.largest_roots()[0] > 1)


def _companion(signal: Signal, rows: int, steps: int, per_year: int) -> Array:
    """Less its mean, over the history and the steps. It is NaN where it has no figure."""
    ahead = min(max(math.ceil(signal.reach - 1e-9), 0), steps)
    values = signal.over(1 - rows, ahead)
    is_known = np.isfinite(values)
    values[is_known] = winsorised(values[is_known]) - robust_mean(values[is_known], per_year)
    return np.concatenate([values, np.full(steps - ahead, np.nan)])


def _prior(target: Target, n_variables: int) -> bvar.Prior:
    if target.nature != "rate":
        return PRIORS[target.nature]
    own_lag = np.full(n_variables, 0.2)
    own_lag[0] = OWN_LAG_OF_RATE
    return bvar.Prior(own_lag=own_lag, tightness=0.15, mean_tightness=0.01, long_run_mean=0.0)
