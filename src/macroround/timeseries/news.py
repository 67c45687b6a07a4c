"""What each indicator's newest figure has done to the nowcast: the forecast is made again without that figure.

The figures are left out one at a time, so where several tell the same news, each alone moves little, and the moves
do not add up to the whole revision.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from macroround.language.evaluate import Array
from macroround.timeseries.columns import named_series, natures_of, numbers
from macroround.timeseries.indicators import Indicator, make_indicators
from macroround.timeseries.origin import Origin
from macroround.timeseries.series import default_pool, usable_indicators
from macroround.timeseries.suite import origin_of
from macroround.timeseries.tables import growth_of, periods_ahead
from macroround.timeseries.targets import Target, make_target

COLUMNS = ["variable", "indicator", "release", "period", "without", "value"]


def latest_news(tables: Sequence[pd.DataFrame], targets: Mapping[str, str]) -> pd.DataFrame:
    """The arguments are those of `forecast_series`. There is a row for each indicator that runs beyond a target.

    `release` is the period of the indicator's newest figure. `without` is the target's growth in `period`, one of
    those nowcast, if that figure is left out, and `value` is what the figure adds to it, in points.
    """
    columns = named_series(tables, [])
    made = []
    for name, nature in natures_of(targets, list(columns)).items():
        made.append(make_target(name, nature, numbers(name, columns[name])))
    indicators = usable_indicators(columns, made, [])
    rows: list[tuple[object, ...]] = []
    with threadpool_limits(1):
        for target in made:
            rows += _rows(target, made, indicators, columns)
    return pd.DataFrame(rows, columns=COLUMNS).astype({"without": float, "value": float})


def _rows(
    target: Target, targets: list[Target], indicators: list[Indicator], columns: Mapping[str, pd.Series]
) -> Iterator[tuple[object, ...]]:
    today, _ = origin_of(target, indicators, targets)
    steps = today.nowcast_steps
    if not steps:
        return
    growth = _growth(today, steps)
    beyond_target = {signal.name for signal in today.signals if signal.reach > 0}
    for place, indicator in enumerate(indicators):
        name = indicator.name
        if name not in beyond_target:
            continue
        release = indicator.periods[-1]
        column = numbers(name, columns[name])
        shortened = make_indicators({name: column[column.index < release]}).usable
        fewer = [*indicators[:place], *shortened, *indicators[place + 1 :]]
        others = [other.earlier(1) if other.name == name else other for other in targets]
        without = _growth(origin_of(target, fewer, others)[0], steps)
        for step, period in enumerate(periods_ahead(target, steps)):
            yield target.name, name, str(release), period, without[step], growth[step] - without[step]


def _growth(origin: Origin, steps: int) -> Array:
    """In the next periods. The pool and its record are needed only for those that this origin does not nowcast."""
    target = origin.target
    if origin.nowcast_steps >= steps:
        levels = target.levels_of(origin.nowcast.logs[:steps])
    else:
        levels = default_pool(origin, steps)[0].levels
    return np.asarray(growth_of(target, levels)[1][:steps])
