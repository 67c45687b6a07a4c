"""The fans and tables of a forecast from data alone."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from macroround.forecasters.pool.blocks import CHANGE_UNIT, GROWTH_UNIT
from macroround.periods import PERIOD_NAMES
from macroround.presentation.blocks import Chart, Table
from macroround.presentation.charts import line_chart
from macroround.timeseries.series import SeriesForecast
from macroround.timeseries.targets import Target

CHART_YEARS = {1: 15, 4: 8, 12: 8}  # of history, by periods in a year
TABLE_YEARS = 2  # of history
BAND = {0.05: "90% band, from", 0.95: "90% band, to"}


def of_target(table: pd.DataFrame, target: Target) -> pd.DataFrame:
    return table[table["variable"] == target.name]


def fan_chart(result: SeriesForecast, target: Target) -> Chart:
    growth = _growth(result, target)
    periods = _periods(result, target, CHART_YEARS[target.per_year]).intersection(growth.index, sort=False)
    bands = _quantiles(result, target)
    bands.loc[str(target.last)] = growth[str(target.last)]  # the fan opens from the last published figure
    frame = growth[periods].to_frame("Published, then forecast")
    return line_chart(target.name, _unit(target), frame, str(target.last + 1), bands)


def level_chart(result: SeriesForecast, target: Target) -> Chart:
    """For a rate, whose level is what people ask for."""
    levels = _levels(result, target)[_periods(result, target, CHART_YEARS[target.per_year])]
    return line_chart(target.name, "level", levels.to_frame("Level"), str(target.last + 1))


def year_table(result: SeriesForecast, targets: Sequence[Target]) -> Table:
    """A target whose forecast reaches the end of no year is shown by period."""
    years: list[int] = []
    periods: list[str] = []
    for target in targets:
        ahead = of_target(result.growth, target)["period"]
        own_years = ahead[ahead.str.len() == 4]
        years += map(int, own_years)
        if own_years.empty:
            periods += list(ahead)
    periods = list(dict.fromkeys(periods))
    if not years:
        return _summary(result, targets, "Forecast", periods)
    shown = map(str, range(min(years) - TABLE_YEARS, max(years) + 1))
    return _summary(result, targets, "Forecast by year", [*shown, *periods])


def _summary(result: SeriesForecast, targets: Sequence[Target], title: str, periods: list[str]) -> Table:
    labels = []
    rows = []
    are_forecasts = []
    for target in targets:
        quantiles = _quantiles(result, target)
        own = {}
        if target.nature == "rate":
            own["level"] = _levels(result, target)
        own[_unit(target)] = _growth(result, target)
        own |= {label: quantiles[level] for level, label in BAND.items()}
        for number, (unit, values) in enumerate(own.items()):
            labels.append((target.name if number == 0 else "", unit))
            rows.append(values.reindex(periods).to_numpy())
            are_forecasts.append(pd.Index(periods).isin(quantiles.index))
    table = pd.DataFrame(labels, columns=["", "Unit"]).join(pd.DataFrame(rows, columns=periods))
    note = "Shaded figures are forecasts."
    if any(target.per_year > 1 for target in targets):
        note += " A year's level is the mean of its periods."
    return Table(title, table, 1, pd.DataFrame(are_forecasts, columns=periods), note)


def period_table(result: SeriesForecast, target: Target) -> Table:
    """The last published year and the forecast, a row for each period."""
    periods = _periods(result, target, 1)
    levels = _levels(result, target)[periods]
    quantiles = _quantiles(result, target)
    table = pd.DataFrame({"Period": periods, "Level": levels}, periods)
    table[_unit(target).capitalize()] = _growth(result, target)
    for level, label in BAND.items():
        table[label] = quantiles[level]
    if target.nature != "rate" and levels.min() < 1:
        table["Level"] = levels.map("{:.4g}".format)  # two decimals would lose it
    shaded = pd.DataFrame(dict.fromkeys(table.columns[1:], periods.isin(quantiles.index)), periods)
    title = f"{target.name} by {PERIOD_NAMES[target.per_year]}"
    return Table(title, table, 2, shaded, "Shaded figures are forecasts. The band is that of the change.")


def _unit(target: Target) -> str:
    return CHANGE_UNIT if target.nature == "rate" else GROWTH_UNIT


def _periods(result: SeriesForecast, target: Target, years_before: int) -> pd.Index:
    before = min(years_before * target.per_year, len(target.levels))
    count = before + len(of_target(result.forecast, target))
    return pd.period_range(target.last + 1 - before, periods=count).astype(str)


def _growth(result: SeriesForecast, target: Target) -> pd.Series:
    """By period and year, published and forecast."""
    rows = pd.concat([of_target(result.history, target), of_target(result.growth, target)])
    return rows.set_index("period")["value"]


def _levels(result: SeriesForecast, target: Target) -> pd.Series:
    """Likewise. A year's is the mean of its periods, if it has them all."""
    values = np.concatenate([target.levels, of_target(result.forecast, target)["value"]])
    periods = pd.period_range(target.last + 1 - len(target.levels), periods=len(values))
    levels = pd.Series(values, periods.astype(str))
    if target.per_year == 1:
        return levels
    by_year = levels.groupby(levels.index.str[:4])
    return pd.concat([levels, by_year.mean()[by_year.size() == target.per_year]])


def _quantiles(result: SeriesForecast, target: Target) -> pd.DataFrame:
    return of_target(result.quantiles, target).pivot(index="period", columns="quantile", values="value")
