"""The first screen: the forecast table, the fans, what changed and why, and the warnings."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from macroround.report.blocks import Block, Chart, Group, Table, Text, grid
from macroround.report.charts import line_chart
from macroround.report.results import Results


def headline_table(results: Results, title: str, periods: list[str]) -> Table:
    rows = results.rows("headlines", scenario="baseline")
    periods = [period for period in periods if period in set(rows["period"])]
    names = list(results.headlines)
    values, actual = (
        rows.pivot(index="variable", columns="period", values=column).reindex(index=names, columns=periods)
        for column in ("value", "actual")
    )
    weak = [name for name in names if results.headline(name)[1] != results.headlines[name]["unit"]]
    values.insert(0, "Unit", [results.headlines[name]["unit"] for name in names])
    values.insert(0, "", [results.headline(name)[0] + " *" * (name in weak) for name in names])
    note = (
        "Shaded figures are forecasts."
        + " * Rests on interpolated, proxy, assumed or simulated data." * bool(weak)
    )
    return Table(
        title, values, [results.headlines[name]["decimals"] for name in names], actual.eq(False), note
    )


def fan_chart(results: Results, name: str) -> Chart:
    path = results.path(name).reindex(results.periods())
    bands = None
    if results.has("quantiles.parquet"):
        drawn = results.rows("quantiles", variable=name).pivot(
            index="period", columns="quantile", values="value"
        )
        if len(drawn):
            last_actual = results.periods(1)[0]
            drawn.loc[last_actual] = path[last_actual]  # the fan opens from the last actual
            bands = drawn
    return line_chart(*results.headline(name), path.to_frame("Baseline"), results.start, bands)


def changes_table(results: Results, names: Sequence[str], periods: list[str], title: str) -> Table:
    rows = results.table("changes")
    causes = list(rows["cause"].unique())
    rows = rows[rows["variable"].isin(names) & rows["period"].isin(periods)]
    keys = ["variable", "period"]
    ends = rows.groupby(keys, sort=False)[["previous", "current"]].first()
    parts = rows.pivot(index=keys, columns="cause", values="value").reindex(index=ends.index, columns=causes)
    table = pd.concat([ends["previous"], parts, ends["current"]], axis=1).rename(columns=str.capitalize)
    table.insert(0, "Period", ends.index.get_level_values("period"))
    table.insert(0, "", [results.headline(name)[0] for name in ends.index.get_level_values("variable")])
    note = "Causes are brought in from left to right; an interaction falls to the later one."
    return Table(title, table, 2, note=note)


def warnings(results: Results) -> list[str]:
    found = list(results.record["notes"])
    checks = results.table("checks")
    if failed := int((~checks["passed"]).sum()):
        found.append(f"{failed} data check{'s' * (failed > 1)} gave a warning: see Data.")
    if revised := int(results.table("revisions")["flagged"].sum()):
        found.append(f"{revised} large revision{'s' * (revised > 1)} since the previous releases: see Data.")
    if results.has("diagnostics.parquet"):
        flags = results.rows("diagnostics", group="flag")
        serious = flags.loc[flags["test"] != "far_from_published"]
        for test, names in serious.groupby("test", sort=False)["equation"]:
            what = {"sign": "A coefficient has an unexpected sign", "unstable_root": "An unstable root"}
            labels = ", ".join(results.label(name) for name in names.unique())
            found.append(
                f"{what.get(str(test), str(test).replace('_', ' ').capitalize())} in: {labels}. See Model."
            )
    if results.has("uncertainty.json") and (drawn := results.json("uncertainty"))["failed"]:
        found.append(
            f"{drawn['failed']:,} of {drawn['draws']:,} draws had no solution and are left out of the fans."
        )
    if results.has("changes.json"):
        found += results.json("changes")["notes"]
    return found


def summary(results: Results) -> list[Block]:
    table = headline_table(results, "Forecast by year", results.years(2 if results.per_year > 1 else 3)[:8])
    fans = grid([fan_chart(results, name) for name in results.leading])
    lower: list[Block] = []
    if results.has("changes.parquet"):
        since = results.json("changes")["previous_start"]
        title = f"What changed since the round that forecast from {since}"
        lower.append(changes_table(results, results.leading, results.years()[:2], title))
    if notes := warnings(results):
        lower.append(Group("", [Text(note, "warning") for note in notes]))
    return [grid([table, fans]), grid(lower)]


def side_by_side(models: Sequence[Results]) -> list[Block]:
    """The headlines that several models share."""
    charts: list[Block] = []
    tables = []
    for name in dict.fromkeys(name for results in models for name in results.headlines):
        having = [results for results in models if name in results.headlines]
        if len(having) < 2:
            continue
        paths = pd.DataFrame({results.title: results.path(name) for results in having})
        first = having[0]
        if len({results.per_year for results in having}) == 1:
            periods = sorted({period for results in having for period in results.periods()})
            charts.append(
                line_chart(*first.headline(name), paths.reindex(periods), min(r.start for r in having))
            )
        years = paths.reindex(sorted({year for results in having for year in results.years(1)})).T
        years.insert(0, "Model", years.index)
        years.insert(0, "", ", ".join(filter(None, first.headline(name))))
        tables.append(years)
    if not tables:
        return [Text("The models have no headline in common.", "note")]
    return [Table("Forecasts by year", pd.concat(tables, ignore_index=True), 1), grid(charts)]
