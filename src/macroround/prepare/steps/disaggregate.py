"""To a higher frequency, and benchmarking to annual totals. `distribute` has the formulas."""

from __future__ import annotations

from functools import reduce
from typing import Annotated, Literal

import numpy as np
import pydantic

from macroround.errors import ConfigError
from macroround.periods import Frequency
from macroround.prepare import distribute
from macroround.prepare.step import Context, Measure, Names, Step
from macroround.prepare.steps.aggregate import aggregate
from macroround.prepare.timeline import DERIVED, INTERPOLATED, MONTHS, Clock, Timeline
from macroround.spec import Name

_REGRESSIONS = ("chow-lin", "fernandez", "litterman")
_WORDS = {
    "repeat": "in equal parts",
    "constant_growth": "at constant growth",
    "pro_rata": "pro rata",
    "denton": "by proportional Denton-Cholette",
    "denton_additive": "by additive Denton-Cholette",
} | {method: f"by {method.title()}" for method in _REGRESSIONS}

Rho = Annotated[float, pydantic.Field(gt=-1, lt=1)] | Literal["likelihood", "autocorrelation"]


class Disaggregate(Step):
    method: Literal[
        "repeat",
        "constant_growth",
        "pro_rata",
        "denton",
        "denton_additive",
        "chow-lin",
        "fernandez",
        "litterman",
    ]
    of: Measure
    indicator: Names = ()
    rho: Rho = "likelihood"
    to: Frequency | None = None

    @pydantic.model_validator(mode="after")
    def _keys_fit(self) -> Disaggregate:
        method, count = self.method, len(self.indicator)
        if count and method in ("repeat", "constant_growth"):
            raise ValueError(f"the method '{method}' takes no indicator")
        if not count and method in (*_REGRESSIONS, "pro_rata"):
            raise ValueError(f"the method '{method}' needs an 'indicator'")
        if count > 1 and method not in _REGRESSIONS:
            raise ValueError(f"the method '{method}' takes one indicator")
        takes_rho = method == "chow-lin" or (method == "litterman" and self.rho != "autocorrelation")
        if "rho" in self.model_fields_set and not takes_rho:
            raise ValueError(f"the method '{method}' does not take this 'rho'")
        return self

    def apply(self, series: Timeline, context: Context) -> Timeline:
        clock = Clock(self.to or context.frequency, context.year_ends)
        size = MONTHS[series.clock.frequency] // MONTHS[clock.frequency]
        if size < 2:
            raise ConfigError(
                f"the series is {series.clock.frequency}, so it cannot be split to {clock.frequency}"
            )
        if self.method != "repeat":
            series = context.unbroken(series)
        if self.indicator:
            indicators = [context.unbroken(context.other(name, clock), name) for name in self.indicator]
            found = _spread(series, indicators, clock, self.method, self.of, self.rho, context)
            return found.marked(INTERPOLATED)
        first = clock.parts(series.clock, series.start)[0]
        status = np.maximum(np.repeat(series.status, size), INTERPOLATED)
        if self.method == "repeat":
            values = np.repeat(series.values / (size if self.of == "sum" else 1), size)
        elif self.method == "constant_growth":
            if not context.positive(series, "constant growth needs positive values"):
                return Timeline.empty(clock)
            values = distribute.constant_growth(series.values, self.of, size)
            # A period between two stocks rests on both.
            neighbours = np.roll(status, size if self.of == "last" else -size)
            between = np.tile(distribute.weights(self.of, size) == 0, len(series))
            status = np.where(between, np.maximum(status, neighbours), status)
        else:
            c = distribute.conversion(self.of, size, len(series), 0, 0)
            values = distribute.denton(series.values, c, np.ones(c.shape[1]))
        return Timeline.of(clock, first, values, status)

    def words(self) -> str:
        following = f", following {', '.join(self.indicator)}" if self.indicator else ""
        how = "by repeating" if self.method == "repeat" and self.of != "sum" else _WORDS[self.method]
        return f"split into shorter periods {how}{following}, keeping each {self.of}"

    def operands(self) -> tuple[object, ...]:
        return self.indicator


class Benchmark(Step):
    """Keeps this series' shape within the year and takes the annual figures from another.

    If that one has the same frequency and ends within a year, the year so far gets its growth on
    the same periods a year earlier. Later periods follow this series.
    """

    short = "to"

    to: Name
    method: Literal["denton", "denton_additive", "pro_rata"] = "denton"
    of: Measure = "sum"

    def apply(self, series: Timeline, context: Context) -> Timeline:
        clock, given = series.clock, context.made[self.to]
        series = context.unbroken(series)
        if not given:
            return context.lacks(f"{self.to} has no values", clock)
        if clock.frequency == "annual" or MONTHS.get(given.clock.frequency, 0) < MONTHS[clock.frequency]:
            raise ConfigError(
                f"a {clock.frequency} series cannot be benchmarked to {given.clock.frequency} data"
            )
        given = context.unbroken(given, self.to)
        alike = given.clock.frequency == clock.frequency
        totals = aggregate(given, clock.at("annual"), self.of) if alike else given
        found = _spread(totals, [series], clock, self.method, self.of, 0.0, context).marked(DERIVED)
        if not (found and alike and self.of in ("sum", "mean")):
            return found
        first, last = clock.parts(totals.clock, totals.end)[1] + 1, min(given.end, found.end)
        if first > last:
            return found
        (now, status), earlier = given.over(first, last), (first - clock.per_year, last - clock.per_year)
        before, own_before, own = given.over(*earlier)[0], found.over(*earlier)[0], found.over(first, last)[0]
        later = found.ordinals >= first
        if self.method == "denton_additive":
            values = found.values + later * (now - before + own_before - own).mean()
        else:
            factor = now.sum() / before.sum() * own_before.sum() / own.sum()
            values = found.values * np.where(later, factor, 1.0)
        return found.with_values(values, later * status.max())

    def words(self) -> str:
        return f"benchmarked {_WORDS[self.method]} to each annual {self.of} of {self.to}"

    def operands(self) -> tuple[object, ...]:
        return (self.to,)


def _spread(
    totals: Timeline,
    indicators: list[Timeline],
    clock: Clock,
    method: str,
    measure: str,
    rho: float | str,
    context: Context,
) -> Timeline:
    """Totals spread over the periods that all indicators have, also before and after the totals."""
    first, last = max(series.start for series in indicators), min(series.end for series in indicators)
    opens, closes = clock.parts(totals.clock, totals.ordinals)
    used = (opens >= first) & (closes <= last)
    least = len(indicators) + 2 if method in _REGRESSIONS else 1
    if used.sum() < least:
        return context.lacks(
            f"it needs {least} whole years with both totals and shape, not {used.sum()}", clock
        )
    opens, closes = opens[used], closes[used]
    indicators = [series.between(first, last) for series in indicators]
    size = closes[0] - opens[0] + 1
    c = distribute.conversion(measure, size, len(opens), opens[0] - first, last - closes[-1])
    y, x = totals.values[used], np.column_stack([series.values for series in indicators])
    # Each period's own total, or the nearest.
    own_total = np.clip((np.arange(first, last + 1) - opens[0]) // size, 0, len(y) - 1)
    if method in _REGRESSIONS:
        values = distribute.regression(y, c, x, method, rho)
    elif method == "denton_additive":
        values = distribute.denton(y, c, x[:, 0], additive=True)
    elif not context.positive(indicators[0], f"'{method}' needs a positive shape; try 'denton_additive'"):
        return Timeline.empty(clock)
    elif method == "denton":
        values = distribute.denton(y, c, x[:, 0])
    else:
        values = x[:, 0] * (y / (c @ x[:, 0]))[own_total]
    status = reduce(np.maximum, [series.status for series in indicators], totals.status[used][own_total])
    return Timeline.of(clock, first, values, status)
