"""The data: what is not a published figure and why, the checks, the revisions, and every series' steps."""

from __future__ import annotations

import pandas as pd

from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Group, Table, Text, folded, table_of

MOST_REVISIONS = 300
_SERIES = {
    "label": "Series",
    "variable": "Name",
    "unit": "Unit",
    "first": "From",
    "last": "To",
    "status": "Status",
}
_FINDING = {"variable": "Series", "period": "Period", "value": "Value", "rule": "Check", "message": "Finding"}
_RULES = {
    "present": "The series is there",
    "duplicates": "No period twice",
    "dates": "Dates in order",
    "gaps": "No gaps",
    "steps": "Steps have their data",
    "year_to_date": "Year-to-date flows rise",
    "year_end": "A usual year end",
    "positive": "Positive under a log",
    "range": "Level within limits",
    "growth": "Growth within limits",
    "jumps": "No unusual jump",
    "identity": "Identities hold",
}


def data(results: Results) -> list[Block]:
    if results.shares_data:  # they are shown with the model whose they are
        return []
    series = results.table("series")
    counts = results.observations.groupby(["variable", "status"]).size()
    mix = {
        name: ", ".join(f"{n} {s}" for (_, s), n in own.items())
        for name, own in counts.groupby(level="variable")
    }
    series = series.assign(
        label=series["variable"].map(results.label),
        unit=series["variable"].map(results.unit),
        status=series["variable"].map(mix).fillna(series["status"]),
    )
    blocks: list[Block] = [Text(f"Prepared by the recipe {results.record.recipes[-1].name}.", "note")]
    blocks += _other_frequencies(results, series)
    if len(stand_ins := series[series["why"] != ""]):
        columns = {"label": "Series", "status": "Observations", "why": "Why"}
        blocks.append(table_of("Proxies and assumptions", stand_ins, columns))
    every = table_of(
        "Every series: status, source and steps",
        series,
        _SERIES | {"publisher": "Publisher", "files": "Files", "steps": "Steps"},
    )
    return [
        *blocks,
        Group("Checks", _checks(results)),
        Group("Revisions", _revisions(results)),
        folded(every),
    ]


def _other_frequencies(results: Results, series: pd.DataFrame) -> list[Block]:
    is_kept = series["variable"].isin(results.observations["variable"])
    others = series[is_kept & (series["frequency"] != results.record.frequency)]
    if others.empty:
        return []
    title = f"Series that are not {results.record.frequency}"
    note = "Their values are in other_frequencies.parquet."
    return [folded(table_of(title, others, _SERIES | {"frequency": "Frequency"}, note))]


def _checks(results: Results) -> list[Block]:
    checks = results.table("checks")
    checks = checks.assign(
        variable=checks["variable"].map(results.label),
        rule=checks["rule"].map(lambda rule: _RULES.get(rule, rule.replace("_", " "))),
    )
    outcome = (
        checks["passed"].map({True: "Passed", False: "Warnings"}).mask(checks["accepted"] != "", "Accepted")
    )
    counts = pd.crosstab(checks["rule"].rename("Check"), outcome)
    blocks: list[Block] = []
    if len(failed := checks[~checks["passed"]]):
        blocks.append(table_of("Warnings", failed, _FINDING | {"file": "File"}))
    passed, excused = ((outcome == kind).sum() for kind in ("Passed", "Accepted"))
    tally = (
        f"Checks passed: {passed:,}. Warnings: {len(failed):,}. Findings accepted with a reason: {excused:,}."
    )
    blocks.append(Text(tally, "note"))
    blocks.append(folded(Table("Checks by kind", counts.rename_axis(columns=None).reset_index())))
    if len(accepted := checks[checks["accepted"] != ""]):
        table = table_of("Findings that the recipe accepts", accepted, _FINDING | {"accepted": "Why"})
        blocks.append(folded(table))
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
