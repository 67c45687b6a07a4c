"""Forecasts from tables of data alone: `macroround.forecast_series`."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from macroround.errors import ConfigError, DataError, Note, listing
from macroround.periods import PANDAS_CODE, frequency_of, parse_period
from macroround.timeseries.cautions import cautions
from macroround.timeseries.columns import named_series, natures_of, numbers
from macroround.timeseries.indicators import Indicator, make_indicators
from macroround.timeseries.members import Members
from macroround.timeseries.methods import DEFAULT_METHODS
from macroround.timeseries.origin import Origin
from macroround.timeseries.pool import pool_weights
from macroround.timeseries.record import Record, past_record
from macroround.timeseries.suite import PooledForecast, origin_of
from macroround.timeseries.tables import by_variable, forecast_tables, pool_tables
from macroround.timeseries.targets import Target, make_target

DRAWS = 2000
SEED = 1
MOST_YEARS = 30


@dataclass(frozen=True, eq=False)
class SeriesForecast:
    """Long tables, with periods as strings. Growth is in per cent on a year earlier; a rate's is in points."""

    forecast: pd.DataFrame  # variable, period, value: levels, at the target's frequency
    growth: pd.DataFrame  # the same columns, for those periods and for years
    quantiles: pd.DataFrame  # variable, period, quantile, value: of that growth
    history: pd.DataFrame  # as `growth`, for the published periods and years
    members: pd.DataFrame  # variable, member, weight, period, value: each one's own growth
    scores: pd.DataFrame  # variable, member, horizon, origins, rmse, against_mean, against_random_walk
    nowcast: pd.DataFrame  # variable, period, indicator, value, span: each one's part in the nowcast
    notes: tuple[str, ...]


def forecast_series(
    tables: Sequence[pd.DataFrame], targets: Mapping[str, str], last: str | int | pd.Period
) -> SeriesForecast:
    """Forecast each target from the end of its data to `last`, a period or a year.

    Each table is on a `PeriodIndex` of its own frequency, and each of its columns is a possible indicator. `targets`
    maps a name to "volume", "price" or "rate". What is done to an indicator, or why it is left out, is a `Note`.
    """
    notes: list[str] = []
    columns = named_series([tables] if isinstance(tables, pd.DataFrame) else tables, notes)
    made = []
    for name, nature in natures_of(targets, list(columns)).items():
        made.append(make_target(name, nature, numbers(name, columns[name])))
    steps = {target.name: _steps_to(last, target) for target in made}
    if max(steps.values()) < 1:
        ends = listing(f"'{target.name}' to {target.last}" for target in made)
        raise ConfigError(f"there is nothing to forecast up to {last}: the data have {ends}")
    indicators = usable_indicators(columns, made, notes)
    results = {}
    with threadpool_limits(1):  # the matrices are so small that more threads would only wait for each other
        for target in made:
            if steps[target.name] < 1:
                notes.append(f"'{target.name}' is not forecast: it is published to {target.last}")
                continue
            results[target.name] = _forecast_one(target, made, indicators, steps[target.name], notes)
    distinct = tuple(dict.fromkeys(notes))
    for note in distinct:
        warnings.warn(note, Note, stacklevel=2)
    return SeriesForecast(**by_variable(results), notes=distinct)


def _forecast_one(
    target: Target, others: Sequence[Target], indicators: Sequence[Indicator], steps: int, notes: list[str]
) -> dict[str, pd.DataFrame]:
    origin, left_out = origin_of(target, indicators, others)
    notes += left_out + cautions(origin)
    pooled, record = default_pool(origin, steps)
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        draws = pooled.draws(record, DRAWS, np.random.default_rng(SEED))
        tables = forecast_tables(pooled, draws) | pool_tables(pooled, record)
    if not all(np.isfinite(tables[name]["value"]).all() for name in ("forecast", "growth", "quantiles")):
        raise DataError(f"'{target.name}' would leave the range of numbers; forecast it less far ahead")
    return tables


def default_pool(origin: Origin, steps: int) -> tuple[PooledForecast, Record]:
    """The usual members for such a target, weighted by their record."""
    members = Members(DEFAULT_METHODS[origin.target.nature])
    record = past_record(origin, members)
    weights = pool_weights(record.after_nowcast, record.spacing)
    return PooledForecast(origin, members, weights, steps), record


def usable_indicators(
    columns: Mapping[str, pd.Series], targets: Sequence[Target], notes: list[str]
) -> list[Indicator]:
    """Targets are among them, since each serves the others."""
    numeric = {}
    for name, column in columns.items():
        if [target.name for target in targets] == [name]:
            continue
        try:
            numeric[name] = numbers(name, column)
        except DataError as error:
            notes.append(f"{error.cause}, so it is left out as an indicator")
    found = make_indicators(numeric)
    notes += found.notes
    return found.usable


def _steps_to(last: str | int | pd.Period, target: Target) -> int:
    """To the target's period in which `last` ends."""
    period = parse_period(last).asfreq(PANDAS_CODE[frequency_of(target.last)], "end")
    steps = int(period.ordinal - target.last.ordinal)
    if steps > MOST_YEARS * target.per_year:
        raise ConfigError(
            f"{last} is more than {MOST_YEARS} years after '{target.name}' ends, in {target.last}"
        )
    return steps
