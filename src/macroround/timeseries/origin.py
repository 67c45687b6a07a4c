"""What the methods know on one date: the target, its indicators, the nowcast, and the anchor of its long run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from macroround.language.evaluate import Array
from macroround.timeseries.anchored import Autoregression, anchored_autoregression
from macroround.timeseries.bridge import Nowcast, nowcast
from macroround.timeseries.robust import robust_mean, winsorised
from macroround.timeseries.signals import Signal
from macroround.timeseries.targets import Target

# An economy's own mean overstates how far it will differ from others, so it is drawn towards a common rate.
COMMON_RATE = {"volume": 0.02, "price": 0.025}  # in logs, a year
SPREAD_OF_RATES = 0.012  # the standard deviation of economies' long-run rates around it
MOST_TOWARDS_COMMON = 0.4
# Inflation that has been brought down for some years is not expected to return to what it was before.
CALM_YEARS = 3
ABOVE_CALM = 0.03  # the most by which its own mean may exceed the highest rate of those years
INDEPENDENT_YEARS = 8.0  # the most that a history is worth, since growth is persistent and its mean drifts


@dataclass(frozen=True, eq=False)
class Origin:
    target: Target
    signals: Sequence[Signal]  # for the nowcast
    companions: Sequence[Signal]  # for the VAR: changes on the period before
    nowcast_steps: int
    prices: Target | None = None  # beside a volume

    def earlier(self, periods: int) -> Origin:
        """As it stood that many of the target's periods ago, with the same ragged edge."""
        prices = None
        if self.prices:
            back = -(-periods * self.prices.per_year // self.target.per_year)
            if len(self.prices.levels) - back > 2 * self.prices.per_year:
                prices = self.prices.earlier(back)
        return Origin(
            target=self.target.earlier(periods),
            signals=[signal.earlier(periods) for signal in self.signals],
            companions=[signal.earlier(periods) for signal in self.companions],
            nowcast_steps=self.nowcast_steps,
            prices=prices,
        )

    @cached_property
    def nowcast(self) -> Nowcast:
        return nowcast(self.target, self.signals, self.nowcast_steps)

    @cached_property
    def completed(self) -> Target:
        """The target with the nowcast as if it were published. Every method goes on from here."""
        return self.target.followed_by(self.nowcast.logs)

    @property
    def history(self) -> Array:
        return self.completed.modelled

    @cached_property
    def cleaned(self) -> Array:
        """The history with outliers pulled in, so that a pandemic's growth is not carried on. A rate's level is."""
        target = self.target
        if target.nature == "rate":
            return self.history
        cleaned = winsorised(self.history)
        if target.nature == "price":
            # Inflation that has been kept up for a whole year is no outlier, however low it was before.
            kept_up = self.history[-max(target.per_year, 2) :].min()
            cleaned = np.maximum(cleaned, np.minimum(self.history, kept_up))
        return cleaned

    @cached_property
    def anchor(self) -> float:
        """The value of `Target.modelled` in the long run."""
        target = self.target
        own = robust_mean(target.modelled, target.per_year)
        if target.nature == "rate":
            return own
        if target.is_seasonal:  # so that the anchor does not move with the seasonal factors
            own = robust_mean(target.past_yearly_changes, target.per_year) / target.per_year
        if target.nature == "price":
            highest = target.past_yearly_changes[-CALM_YEARS * target.per_year :].max()
            own = min(own, (highest + ABOVE_CALM) / target.per_year)
        return own + _towards_common(target) * (COMMON_RATE[target.nature] / target.per_year - own)

    @property
    def anchor_deviation(self) -> float:
        """The standard deviation of the anchor's own error."""
        deviation = float(np.sqrt(_variance_of_mean(self.target)))
        return deviation if self.target.nature == "rate" else deviation / self.target.per_year

    @cached_property
    def autoregression(self) -> Autoregression:
        return anchored_autoregression(self.target.modelled, self.anchor, self.target.per_year)


def _variance_of_mean(target: Target) -> float:
    """Of the target's own mean growth, a year."""
    years = min(len(target.logs) / target.per_year, INDEPENDENT_YEARS)
    return float(winsorised(target.past_yearly_changes).var() / years)


def _towards_common(target: Target) -> float:
    """The weight of the common rate. It is near zero for an economy whose own growth has been steady."""
    variance = _variance_of_mean(target)
    return min(variance / (variance + SPREAD_OF_RATES**2), MOST_TOWARDS_COMMON)
