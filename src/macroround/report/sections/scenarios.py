"""Scenarios against the baseline, and the assumptions and judgement under it."""

from __future__ import annotations

import re
from typing import Any

import pandas as pd

from macroround.errors import counted
from macroround.forecast.dates import is_relative, resolve
from macroround.periods import parse_period
from macroround.report.blocks import Block, Group, Table, Text, folded, grid
from macroround.report.charts import line_chart
from macroround.report.results import Results
from macroround.report.sections.concerns import notes


def _comparison(results: Results, names: list[str]) -> Block:
    periods, charts = results.periods(2 * max(2, results.per_year)), []
    for headline in results.leading:
        paths = [
            results.path(headline, name).rename(results.scenario_title(name)) for name in ("baseline", *names)
        ]
        frame = pd.concat(paths, axis=1).reindex(periods)
        charts.append(line_chart(*results.headline(headline), frame, results.start_of(headline)))
    return grid(charts)


def _differences(results: Results, name: str, title: str, sign: int = 1) -> Table:
    gaps = {h: sign * (results.path(h, name) - results.path(h)) for h in results.headlines}
    table = pd.DataFrame(gaps).reindex(results.years()).T.dropna(how="all")
    units = [results.headlines[headline]["unit"] for headline in table.index]
    table.insert(0, "Unit", ["points" if unit.startswith("%") else unit for unit in units])
    table.insert(0, "", [results.headline(headline)[0] for headline in table.index])
    note = "Points are percentage points." if "points" in set(table["Unit"]) else ""
    return Table(title, table, 2, note=note)


def _change_table(results: Results, title: str, changes: list[dict[str, Any]]) -> Table:
    figures = {entry["formula"].replace(" ", ""): name for name, entry in results.headlines.items()}

    def target(change: dict[str, Any]) -> str:
        """A formula that is a headline's goes by that name."""
        return str(figures.get(change.get("target", "").replace(" ", ""), change.get("target", "")))

    def subject(change: dict[str, Any]) -> str:
        if "target" in change:
            return f"{results.spelled(target(change))}, reached through " + ", ".join(
                results.label(i["name"]) for i in change["using"]
            )
        if "variable" in change:
            return results.label(change["variable"])
        names = [change["add_factor"]] if isinstance(change["add_factor"], str) else change["add_factor"]
        return "Adjustment to " + ", ".join(
            "every estimated equation" if n == "*" else results.label(n) for n in names
        )

    def action(change: dict[str, Any]) -> str:
        words = {
            "set": "set to {}",
            "add": "add {}",
            "multiply": "multiply by {}",
            "residuals": "its last error"
            if change.get("residuals") == 1
            else "the mean of its last {} errors",
        }
        key = next(key for key in words if key in change)
        amounts = change[key] if isinstance(change[key], list) else [change[key]]
        text = words[key].format(", ".join(f"{amount:.10g}" for amount in amounts))
        if key != "multiply" and (unit := results.unit(change.get("variable") or target(change))):
            text += f" ({unit})"
        if "decay" in change:
            text += f", fading by {100 * (1 - change['decay']):.4g}% a {results.period_name}"
        return text

    rows = [(subject(c), action(c), when(c, results.start), c.get("why", "")) for c in changes]
    return _with_reasons(title, pd.DataFrame(rows, columns=["What", "How", "When", "Why"]))


def _with_reasons(title: str, rows: pd.DataFrame) -> Table:
    return Table(title, rows if (rows["Why"] != "").any() else rows.drop(columns="Why"))


def when(change: dict[str, Any], start: str) -> str:
    """The dates of a change, with `start+2` and the like as periods."""
    first, last = (
        str(resolve(text, parse_period(start))[0]) if text and is_relative(text) else text
        for text in (change.get("from", "start"), change.get("to"))
    )
    if "residuals" in change and "from" not in change:
        first = "the end of its data"
    if last is None:
        return f"from {first}"
    return str(first) if first == last else f"{first} to {last}"


def _rule_table(results: Results, title: str, rules: dict[str, dict[str, str]]) -> Table:
    last = results.table("databank").groupby("variable")["period"].max()

    def dated(rule: str) -> str:
        return re.sub(
            r"(?<= in )start[-+\d ]*", lambda m: str(resolve(m[0], parse_period(results.start))[0]), rule
        )

    rows = [
        (results.label(name), last.get(name, ""), dated(rule["rule"]), rule["why"])
        for name, rule in rules.items()
    ]
    return _with_reasons(title, pd.DataFrame(rows, columns=["Variable", "Data to", "Then", "Why"]))


def _all_variables(results: Results, name: str) -> Block:
    rows = results.rows("deviations", scenario=name)
    rows = rows[rows["period"].isin(results.years())]
    tables: list[Block] = []
    for column, title in (
        ("difference", "In levels"),
        ("percent", "In percent"),
        ("growth_points", "In points of growth"),
    ):
        table = rows.pivot(index="variable", columns="period", values=column).reindex(
            rows["variable"].unique()
        )
        table = table[(table.abs() > 1e-9).any(axis=1)]
        variables = list(table.index)
        if column == "difference":
            table.insert(0, "Unit", [results.unit(variable) for variable in variables])
        table.insert(0, "", [results.label(variable) for variable in variables])
        tables.append(
            Table(
                f"{results.scenario_title(name)}: {title.lower()}",
                table,
                None if column == "difference" else 2,
            )
        )
    return Group("Every variable that differs", [grid(tables)], folded=True)


def scenarios(results: Results) -> list[Block]:
    names = [name for name in results.record["scenarios"] if name != "baseline"]
    blocks = [_comparison(results, names)] if names else []
    for name in names:
        entry = results.record["scenarios"][name]
        stated: list[Block] = [Text(entry["description"], "note")] if entry["description"] else []
        stated += [_rule_table(results, "Assumptions", entry["assumptions"])] if entry["assumptions"] else []
        stated += [_change_table(results, "Changes", entry["changes"])] if entry["changes"] else []
        differences = _differences(results, name, "Difference from the baseline")
        blocks.append(
            Group(entry["title"], [grid([Group("", stated), differences]), _all_variables(results, name)])
        )
    return blocks + _multipliers(results)


def _multipliers(results: Results) -> list[Block]:
    if not results.has("multipliers.parquet"):
        return []
    names = {variable for made_from in results.record["made_from"].values() for variable in made_from}
    tables: list[Block] = []
    for instrument, rows in results.table("multipliers").groupby("instrument", sort=False):
        rows = rows[rows["variable"].isin(names) & rows["horizon"].isin([0, 1, 2, 4, 8])]
        table = rows.pivot(index="variable", columns="horizon", values="sustained")
        table = table.where(table.abs() > 1e-10, 0.0).rename(
            columns=lambda n: f"After {counted(n, results.period_name)}" if n else "At once"
        )
        table.insert(
            0,
            "",
            [f"{results.label(name)} ({results.unit(name)})".removesuffix(" ()") for name in table.index],
        )
        title = f"{results.label(str(instrument))}, one unit higher from then on"
        tables.append(
            Table(
                title, table, note=f"The unit is: {unit}." if (unit := results.unit(str(instrument))) else ""
            )
        )
    return [Group("Multipliers", [grid(tables)], folded=True)] if tables else []


def assumptions(results: Results) -> list[Block]:
    baseline = results.record["scenarios"]["baseline"]
    blocks: list[Block] = [Text(note, "warning") for note in notes(results)]
    if baseline["changes"]:
        effect = _differences(results, "no_judgement", "Effect of the judgement on every headline", sign=-1)
        stated = _change_table(results, "Judgement", baseline["changes"])
        blocks += [
            stated,
            _comparison(results, ["no_judgement"]),
            folded(effect),
        ]
    else:
        blocks.append(Text("The baseline has no judgement: it is the model's own forecast.", "note"))
    if baseline["assumptions"]:
        blocks.append(_rule_table(results, "What the baseline assumes", baseline["assumptions"]))
        charts = [
            line_chart(
                results.label(name),
                results.qualified(results.unit(name), [name]),
                results.path(name, table="values").reindex(results.periods()).to_frame("Baseline"),
                results.rows("values", scenario="baseline", variable=name, status="assumed")["period"]
                .loc[lambda periods: periods >= results.record["solved_from"]]
                .min(),
                decimals=None,
            )
            for name in baseline["assumptions"]
        ]
        blocks.append(Group("The assumed paths", [grid(charts)], folded=True))
    return blocks
