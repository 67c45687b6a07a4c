"""The data: what is not a published figure and why, the checks, the revisions, and every series' steps."""

from __future__ import annotations

import pandas as pd

from macroround.report.blocks import Block, Group, Table, Text, table_of
from macroround.report.results import Results

MOST_REVISIONS = 300
_SERIES = {
    "label": "Series",
    "variable": "Name",
    "unit": "Unit",
    "first": "From",
    "last": "To",
    "status": "Status",
}
_FINDING = {"variable": "Series", "period": "Period", "value": "Value", "rule": "Rule", "message": "Finding"}


def data(results: Results) -> list[Block]:
    series = results.table("series")
    counts = results.table("databank").groupby(["variable", "status"]).size()
    mix = {
        name: ", ".join(f"{n} {s}" for (_, s), n in own.items())
        for name, own in counts.groupby(level="variable")
    }
    series = series.assign(
        label=series["variable"].map(results.label),
        unit=series["variable"].map(results.unit),
        status=series["variable"].map(mix).fillna(series["status"]),
    )
    blocks: list[Block] = [Text(f"Prepared by the recipe {results.record['recipe']}.", "note")]
    if len(stand_ins := series[series["why"] != ""]):
        columns = {"label": "Series", "status": "Observations", "why": "Why"}
        blocks.append(table_of("Proxies and assumptions", stand_ins, columns))
    every = table_of(
        "Every series", series, _SERIES | {"publisher": "Publisher", "files": "Files", "steps": "Steps"}
    )
    return [
        *blocks,
        Group("Checks", _checks(results)),
        Group("Revisions", _revisions(results)),
        Group(every.title, [every], folded=True),
    ]


def _checks(results: Results) -> list[Block]:
    checks = results.table("checks")
    checks = checks.assign(variable=checks["variable"].map(results.label))
    outcome = (
        checks["passed"].map({True: "Passed", False: "Warnings"}).mask(checks["accepted"] != "", "Accepted")
    )
    counts = pd.crosstab(checks["rule"].str.replace("_", " ").rename("Rule"), outcome)
    blocks: list[Block] = []
    if len(failed := checks[~checks["passed"]]):
        blocks.append(table_of("Warnings", failed, _FINDING | {"file": "File"}))
    blocks.append(Table("Checks by rule", counts.rename_axis(columns=None).reset_index()))
    if len(accepted := checks[checks["accepted"] != ""]):
        table = table_of("Findings that the recipe accepts", accepted, _FINDING | {"accepted": "Why"})
        blocks.append(Group(table.title, [table], folded=True))
    return blocks


def _revisions(results: Results) -> list[Block]:
    rows = results.table("revisions")
    if rows.empty:
        return [Text("None: no earlier release on file differs from the one used.", "note")]
    rows = (
        rows.assign(size=rows["relative"].abs())
        .sort_values(["flagged", "size"], ascending=False)
        .head(MOST_REVISIONS)
    )
    rows = rows.assign(
        variable=rows["variable"].map(results.label),
        relative=100 * rows["relative"],
        note=rows["note"].mask(rows["flagged"], "large"),
    )
    columns = {
        "variable": "Series",
        "period": "Period",
        "previous": "Was",
        "current": "Is",
        "relative": "Change, %",
    }
    note = f"The largest {len(rows)} of {len(results.table('revisions'))}; all are in revisions.parquet."
    return [table_of("Against the previous release", rows, columns | {"note": "", "file": "File"}, note)]
