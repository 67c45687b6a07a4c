"""One model's headlines, as a table and as fans."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain

import pandas as pd

from macroround.errors import listing
from macroround.forecasters.record import BASELINE
from macroround.forecasters.results import Results
from macroround.periods import parse_period
from macroround.presentation.blocks import Chart, Table
from macroround.presentation.charts import line_chart

MOST_FANS = 3
MOST_YEARS = 8


def on_first_screen(models: Sequence[Results]) -> list[str]:
    """The names of the headlines that get a chart there."""
    return distinct(results.leading for results in models)[:MOST_FANS]


def distinct(lists: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(chain.from_iterable(lists)))


def having(models: Sequence[Results], name: str) -> list[Results]:
    return [results for results in models if name in results.headlines]


def headline_table(results: Results, title: str, periods: list[str], scenario: str = BASELINE) -> Table:
    """A row for each headline, and a column for each of the periods or years that has figures."""
    rows = results.rows("headlines", scenario=scenario)
    periods = [period for period in periods if period in set(rows["period"])]
    specs = results.headlines
    values = rows.pivot(index="variable", columns="period", values="value").reindex(
        list(specs), columns=periods
    )
    weak = [name for name, spec in specs.items() if results.caption(name).unit != spec.unit]
    values.insert(0, "Unit", [spec.unit for spec in specs.values()])
    values.insert(0, "", [starred(results.caption(name).label, name in weak) for name in specs])
    note = shading_key(bool(weak))
    if results.per_year > 1 and all(len(period) == 4 for period in periods):
        note += _of_years(results)
    return Table(title, values, [spec.decimals for spec in specs.values()], forecast_mask(results), note)


def forecast_mask(results: Results) -> pd.DataFrame:
    """By headline and period, whether the figure is not an actual."""
    rows = results.rows("headlines", scenario=BASELINE)
    made = rows.pivot(index="variable", columns="period", values="actual").eq(False)
    return (made & made.columns.map(results.is_solved).to_numpy(bool)).reindex(list(results.headlines))


def shading_key(weak: bool) -> str:
    star = " * Rests on interpolated, proxy, assumed, estimated or simulated data." if weak else ""
    return f"Shaded figures are forecasts.{star}"


def _of_years(results: Results) -> str:
    means = listing(results.caption(name).label for name in results.record.averaged)
    none = listing(results.caption(name).label for name in results.record.without_years)
    said = f" A year is the mean of its {results.period_name}s in: {means}." if means else ""
    return said + (f" Without a formula under 'annual' there are no years of: {none}." if none else "")


def starred(label: str, weak: bool) -> str:
    return f"{label} *" if weak else label


def fan_chart(results: Results, name: str, lines: Sequence[Results] = ()) -> Chart:
    """`lines` are the models whose baselines are drawn over the fan, by default its own."""
    paths = [each.path(name).rename(each.title) for each in lines] or [
        results.path(name).rename(results.scenario_title(BASELINE))
    ]
    frame = pd.concat(paths, axis=1).reindex(results.periods())
    bands = None
    start = results.start_of(name)
    if results.has("quantiles.parquet") and len(drawn := results.rows("quantiles", variable=name)):
        bands = drawn.pivot(index="period", columns="quantile", values="value")
        last_actual = str(parse_period(start or results.start) - 1)
        bands.loc[last_actual] = results.path(name).get(last_actual)  # the fan opens from the last actual
        bands = bands.astype(float)
    return line_chart(*results.caption(name), frame, start, bands)
