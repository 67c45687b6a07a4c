"""Our past annual errors beside other people's."""

from __future__ import annotations

import calendar
from collections.abc import Mapping

import pandas as pd

from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Group, Table, Text, folded, table_of
from macroround.report.outside.forecasts import OutsideForecasts
from macroround.report.outside.scoring import annual_errors, paired_cases
from macroround.report.sections.data_age import year_ends

_AHEAD = {0: "This year", 1: "Next year"}
_PAIRS = (
    "Each of their forecasts is paired with ours from the latest origin dated no later, so both are scored on the "
    "same years. One that gives only its month counts as made on the first of it."
)
_OUTTURNS = (
    "Root mean squared errors, in the headline's unit. Ours and theirs are against today's figures in our databank; "
    "the last column is against the forecaster's own last figure for each year. A range counts as its middle. A figure "
    "with a note measures something else, and is not scored. The cases are few and share their years, so a small "
    "difference means little."
)


def outside_record(
    results: Results, outside: OutsideForecasts | None, labels: Mapping[str, str]
) -> list[Block]:
    """`labels` are those of our methods, in the order in which they are shown."""
    if outside is None or not results.has("backtest_years.parquet") or results.table("backtest_years").empty:
        return []
    years = results.table("backtest_years")
    month = year_ends(results)
    cases = paired_cases(outside.figures, years, month)
    if cases.empty:
        return []
    methods = {method: label for method, label in labels.items() if method in cases}
    said = [_PAIRS]
    if month != 12:
        said.append(f"This year is the one under way at the time, and ends in {calendar.month_name[month]}.")
    blocks: list[Block] = [
        Text(" ".join(said), "note"),
        Text(_advantage(results), "warning"),
        _errors(results, annual_errors(cases, list(methods)), methods, outside.credit),
        folded(_cases(results, cases, methods)),
    ]
    return [Group("Beside other forecasters", blocks)]


def _advantage(results: Results) -> str:
    bases = results.table("backtest_releases")["basis"]
    hindsight = "Our model may have been built with these years in view."
    if len(bases) and (bases == "vintage").all():
        return f"{hindsight} That favours us, although we see only the releases of the time."
    return f"We see revised data, and they did not. {hindsight} Both favour us."


def _errors(results: Results, errors: pd.DataFrame, methods: dict[str, str], credit: str) -> Table:
    errors = _by_headline(results, errors)
    errors = errors.assign(
        headline=errors["headline"].mask(errors["headline"].duplicated(), ""),
        ahead=errors["ahead"].map(_AHEAD),
        years=errors["first"].mask(
            errors["first"] != errors["last"], errors["first"] + " to " + errors["last"]
        ),
        days_older=errors["days_older"].round().astype(int),
    )
    columns = {"headline": "", "forecaster": "Forecaster", "ahead": "For", "years": "Years", "cases": "Cases"}
    columns |= {"days_older": "Ours is older by, days", **methods, "theirs": "Theirs"}
    columns["theirs_own"] = "Theirs, on their outturn"
    return table_of(
        "Errors in annual forecasts", errors, columns, f"{_OUTTURNS} {credit}".strip(), decimals=2
    )


def _cases(results: Results, cases: pd.DataFrame, methods: dict[str, str]) -> Table:
    cases = _by_headline(results, cases.sort_values(["forecaster", "made", "year"]))
    columns = {
        "headline": "",
        "forecaster": "Forecaster",
        "made": "Made",
        "origin": "Our origin",
        "year": "Year",
    }
    columns |= {**methods, "theirs": "Theirs", "actual": "Outturn", "their_actual": "Their outturn"}
    return table_of("Every pair of forecasts", cases, columns, decimals=2)


def _by_headline(results: Results, table: pd.DataFrame) -> pd.DataFrame:
    """In the order of the headlines, and with their labels."""
    places = {name: place for place, name in enumerate(results.headlines)}
    table = table.sort_values("headline", key=lambda names: names.map(places), kind="stable")
    return table.assign(headline=[results.caption(name).label for name in table["headline"]])
