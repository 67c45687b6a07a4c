"""What changed since the previous round, and why."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from macroround.forecasters.record import ChangesRecord
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Group, Table, Text, folded, grid, shown
from macroround.presentation.charts import bar_chart

MOST_CAUSES, MOST_ROWS = 2, 6  # on the first screen
_WHAT = "What changed since the previous round"
_OF_OFFICIAL = (
    " The members, the pool and the steering are made again at each. New weights count as re-estimation, and all"
    " that new figures do to the nowcast as new data. A changed mechanical rule counts among the assumptions."
)


def _by_cause(results: Results, names: Sequence[str], periods: Sequence[str]) -> pd.DataFrame:
    """By headline and period: the previous figure, each cause, the current figure."""
    rows = results.table("changes")
    causes = list(rows["cause"].unique())
    rows = rows[rows["variable"].isin(names) & rows["period"].isin(periods)]
    keys = ["variable", "period"]
    ends = rows.groupby(keys, sort=False)[["previous", "current"]].first()
    parts = rows.pivot(index=keys, columns="cause", values="value").reindex(index=ends.index, columns=causes)
    return pd.concat([ends["previous"], parts, ends["current"]], axis=1)


def why(parts: pd.Series) -> str:
    """The largest causes, and the rest as one, so that what is shown adds up to the change."""
    ranked = parts.sort_values(key=abs, ascending=False, kind="stable")
    ranked = ranked[ranked.abs() >= 0.005]
    if len(ranked) > MOST_CAUSES + 1:
        ranked = pd.concat([ranked[:MOST_CAUSES], pd.Series({"other": ranked[MOST_CAUSES:].sum()})])
    return ", ".join(
        f"{cause.removeprefix('changed ')}\xa0{'+' if value > 0 else ''}{shown(float(value), 2)}"
        for cause, value in ranked.items()
    )


def what_changed(models: Sequence[Results], names: Sequence[str]) -> Block:
    compared = [results for results in models if results.has("changes.parquet")]
    years = 2 if 2 * len(compared) * len(names) <= MOST_ROWS else 1
    rows = []
    for name in names:
        for results in compared:
            if results.table("changes").empty:
                continue
            for (_, year), row in _by_cause(results, [name], results.years()[:years]).iterrows():
                label = results.caption(name).label + (f", {results.title}" if len(models) > 1 else "")
                rows.append((label, year, row["previous"], row["current"], why(row.iloc[1:-1])))
    if not rows:
        none = (
            "No annual figure could be compared with the previous round."
            if compared
            else "There is no previous round to compare with."
        )
        return Group(_WHAT, [Text(none, "note")])
    table = pd.DataFrame(rows, columns=["", "Year", "Was", "Now", "Why"])
    table[""] = table[""].mask(table[""] == table[""].shift(), "")
    starts = " and ".join(
        dict.fromkeys(
            ChangesRecord.read(results.folder / "changes.json").previous_start for results in compared
        )
    )
    return Table(f"{_WHAT}, which forecast from {starts}", table, 2)


def changes(results: Results) -> list[Block]:
    charts = []
    periods = [p for p in results.table("changes")["period"].unique() if len(p) > 4 or results.per_year == 1]
    for name in results.leading:
        if len(table := _by_cause(results, [name], periods)):
            parts = table.droplevel("variable").iloc[:, 1:-1].rename(columns=str.capitalize)
            label, unit = results.caption(name)
            unit = "percentage points" if unit.startswith("%") else unit
            charts.append(bar_chart(f"{label}: change by cause", unit, parts, "Whole change"))
    table = _by_cause(results, list(results.headlines), results.years()).rename(columns=str.capitalize)
    table.insert(0, "Year", table.index.get_level_values("period"))
    table.insert(0, "", [results.caption(name).label for name in table.index.get_level_values("variable")])
    note = "Causes are brought in from left to right; an interaction falls to the later one."
    if results.record.official:
        note += _OF_OFFICIAL
    return [grid(charts), folded(Table("Change in every headline, by cause", table, 2, note=note))]
