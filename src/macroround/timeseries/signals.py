"""An indicator at its target's frequency, with the period under way completed by a forecast of its own."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from macroround.language.evaluate import Array
from macroround.timeseries.indicators import Indicator
from macroround.timeseries.robust import correlation, winsorised
from macroround.timeseries.targets import Target

OUTLIER_DEVIATIONS = 5.0
FEWEST_PAIRS = 4  # periods in which both the signal and the target are known


@dataclass(frozen=True, eq=False)
class Signal:
    """Its periods are counted from the target's last published one, which is 0."""

    name: str
    values: Array  # at the indicator's own frequency, from the start of one of the target's periods
    first: int  # that period
    ratio: int  # of its periods in one of the target's
    span: int  # changes are taken over this many of the target's periods
    in_logs: bool
    as_level: bool  # its level is the signal, and not its change

    def earlier(self, periods: int) -> Signal:
        """As it stood that many of the target's periods ago, with the same ragged edge."""
        kept = max(len(self.values) - periods * self.ratio, 0)
        return replace(self, values=self.values[:kept], first=self.first + periods)

    @property
    def reach(self) -> float:
        """How far it runs beyond the target: 2/3 if two months of the next quarter are out."""
        return self.first - 1 + len(self.values) / self.ratio

    @property
    def periods_known(self) -> int:
        """How many of the target's published periods it has a figure for."""
        lost = 0 if self.as_level else self.span
        return min(int(self.reach), 0) - self.first + 1 - lost

    def over(self, first: int, last: int) -> Array:
        """The signal in these periods. It is NaN before it begins, and forecast after it ends."""
        values = self._extended((last - self.first + 1) * self.ratio)
        signal = values.reshape(-1, self.ratio).mean(axis=1)
        if not self.as_level:
            logs = np.log(signal) if self.in_logs else signal
            signal = logs[self.span :] - logs[: -self.span]
        count = last - first + 1
        return np.concatenate([np.full(max(count - len(signal), 0), np.nan), signal[-count:]])

    def _extended(self, length: int) -> Array:
        """By a first-order autoregression of its level, or of its change over a period or a year."""
        known = len(self.values)
        if length <= known:
            return self.values[:length]
        logs = np.log(self.values) if self.in_logs else self.values
        logs = np.concatenate([logs, np.zeros(length - known)])
        mean, persistence, deviation = self._autoregression
        for row in range(known, length):
            deviation *= persistence
            logs[row] = mean + deviation
            if self._lag:
                logs[row] += logs[row - self._lag]
        return np.exp(logs) if self.in_logs else logs

    @property
    def _lag(self) -> int:
        if self.as_level:
            return 0
        return 1 if self.span == 1 else self.span * self.ratio

    @cached_property
    def _autoregression(self) -> tuple[float, float, float]:
        """The mean, the persistence, and the last deviation from the mean."""
        series = np.log(self.values) if self.in_logs else self.values
        if self._lag:
            series = series[self._lag :] - series[: -self._lag]
        cleaned = winsorised(series, OUTLIER_DEVIATIONS)
        last = (
            cleaned[-1] if self._lag == 1 else series[-1]
        )  # a jump is not repeated, but stays in a year's change
        return cleaned.mean(), correlation(cleaned[1:], cleaned[:-1]), last - cleaned.mean()


def bridged_span(target: Target) -> int:
    """An unadjusted target is compared with its indicators on a year earlier, which needs no seasonal factors."""
    return target.per_year if target.is_seasonal else 1


def bridged_changes(target: Target) -> Array:
    span = bridged_span(target)
    return target.logs[span:] - target.logs[:-span]


def signal_of(indicator: Indicator, target: Target, span: int, as_level: bool = False) -> Signal:
    """The indicator must be at least as frequent as the target."""
    ratio = indicator.per_year // target.per_year
    last_of_target = target.last.asfreq(indicator.periods.freq, "end")
    start = indicator.periods[0].ordinal - last_of_target.ordinal - 1  # 0 begins the first unpublished period
    skipped = -start % ratio
    values = indicator.values if span > 1 and not as_level else indicator.adjusted
    first = (start + skipped) // ratio + 1
    in_logs = indicator.is_positive and not as_level
    return Signal(indicator.name, values[skipped:], first, ratio, span, in_logs, as_level)


def best_signal(indicator: Indicator, target: Target) -> Signal | None:
    """Its change or its level, whichever has moved more closely with the target; None if they hardly overlap."""
    span = bridged_span(target)
    forms = [signal_of(indicator, target, span)]
    if span == 1 and indicator.adjusted is not indicator.values:
        # The target may share a pattern that is too faint in it to count as seasons.
        forms.append(signal_of(replace(indicator, adjusted=indicator.values), target, span))
    if indicator.is_steady:
        forms.append(signal_of(indicator, target, span, as_level=True))
    forms = [form for form in forms if form.periods_known >= FEWEST_PAIRS]
    changes = winsorised(bridged_changes(target), OUTLIER_DEVIATIONS)

    def closeness(signal: Signal) -> float:
        values = signal.over(1 - len(changes), 0)
        is_known = np.isfinite(values)
        return abs(correlation(winsorised(values[is_known], OUTLIER_DEVIATIONS), changes[is_known]))

    return max(forms, key=closeness, default=None)
