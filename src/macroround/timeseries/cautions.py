"""Notes on figures that can be forecast from, but that make the forecast doubtful. None of them changes a number."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from macroround.timeseries.bridge import FURTHEST, MOST_ROWS
from macroround.timeseries.indicators import is_cumulated, is_steady
from macroround.timeseries.origin import Origin
from macroround.timeseries.robust import median, robust_deviation
from macroround.timeseries.targets import Target

UNUSUAL = 10.0  # standard deviations
FAR_FROM_ANCHOR = 0.1  # in logs, a year
ERRATIC = 0.25  # the standard deviation of yearly log changes, beyond which a series is hardly a level
INDEX_ON_EARLIER = (95.0, 125.0)  # where the median of such an index lies


def cautions(origin: Origin) -> list[str]:
    return [*_on_form(origin.target), *_on_last_year(origin), *_on_indicators(origin)]


def _on_form(target: Target) -> Iterator[str]:
    if target.nature == "rate":
        return
    ordinals = target.last.ordinal + np.arange(1 - len(target.levels), 1)
    if is_cumulated(target.levels, ordinals % target.per_year):
        yield (
            f"'{target.name}' looks cumulated over each year, but is forecast as it stands. If it is cumulated, its "
            "growth by year is wrong: give each period's own amount"
        )
    lowest, highest = INDEX_ON_EARLIER
    is_near_hundred = lowest < median(target.levels) < highest
    is_erratic = target.past_yearly_changes.std() > ERRATIC
    if (is_near_hundred or is_erratic) and is_steady(target.logs, target.per_year):
        yield (
            f"'{target.name}' has no trend, but is forecast as the level of a {target.nature}. If it is a growth "
            "rate, or an index with an earlier period = 100, chain it into a level or call it a rate"
        )


def _on_last_year(origin: Origin) -> Iterator[str]:
    target = origin.target
    changes = target.adjusted_changes
    distances = np.abs(changes[-target.per_year :] - median(changes))
    rounding = 1e-9 * np.abs(target.logs).max()
    # A policy rate rests in most periods, so its median change says nothing of its moves.
    usual = changes[: -target.per_year].std() if target.nature == "rate" else robust_deviation(changes)
    if distances.max() > UNUSUAL * usual + rounding:
        period = target.last - int(distances[::-1].argmax())
        yield (
            f"'{target.name}' moves far more than usual in {period}. If that is a new base or a slip, mend the "
            "series; if it is a crisis, the bands are too narrow, since they come from calmer times"
        )
    recent = target.past_yearly_changes[-1]
    long_run = origin.anchor * target.per_year
    through_year = median(
        target.past_yearly_changes[-target.per_year :]
    )  # so that one odd month is not enough
    distance = min(abs(recent - long_run), abs(through_year - long_run))
    if target.nature != "rate" and distance > FAR_FROM_ANCHOR:
        yield (
            f"'{target.name}' changed by {np.expm1(recent):,.1%} in the year to {target.last}, and the forecast "
            f"returns towards {np.expm1(long_run):,.1%} a year, from its history. If times have changed for good, "
            "start the series at the change"
        )


def _on_indicators(origin: Origin) -> Iterator[str]:
    steps = origin.nowcast_steps
    if not steps:
        return
    rows = min(len(origin.target.adjusted_changes), MOST_ROWS)
    for signal in origin.signals:
        values = signal.over(1 - rows, steps)
        past = values[:rows]
        size = np.nanstd(past)
        distance = np.abs(values[rows:] - np.nanmean(past)).max()
        if size == 0 or distance <= UNUSUAL * size:
            continue
        effect = "ignores it" if distance > FURTHEST * size else "takes it at its word"
        yield (
            f"'{signal.name}' has just moved by {distance / size:,.0f} times its standard deviation, and the nowcast "
            f"of '{origin.target.name}' {effect}; check its newest figures"
        )
