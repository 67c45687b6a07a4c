"""Other people's latest forecasts beside ours."""

from __future__ import annotations

import calendar
from collections.abc import Sequence
from typing import Any

import pandas as pd

from macroround.forecasters.record import BASELINE
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Table, shown
from macroround.presentation.wording import month_or_day
from macroround.report.outside.forecasts import OutsideForecasts, ended_before
from macroround.report.sections.data_age import year_ends
from macroround.report.sections.headlines import distinct, having

MOST_YEARS = 3


def outside_table(models: Sequence[Results], outside: OutsideForecasts | None) -> list[Block]:
    """Nothing if none of them is for a year that we forecast."""
    if outside is None:
        return []
    years = models[0].years()[:MOST_YEARS]
    month = year_ends(models[0])
    rows: list[dict[str, Any]] = []
    decimals = []
    has_estimates = False
    for name in distinct(results.headlines for results in models):
        theirs = outside.newest(name)
        theirs = theirs[theirs["year"].isin(years)]
        if theirs.empty:
            continue
        ours = having(models, name)
        places = ours[0].headlines[name].decimals
        own = [*_our_rows(ours, name, years), *_their_rows(theirs, places)]
        own[0][""] = ours[0].caption(name).label
        rows += own
        decimals += [places] * len(own)
        has_estimates |= bool(ended_before(theirs, month).any())
    if not rows:
        return []
    table = pd.DataFrame(rows, columns=["", "Forecaster", "Made", *years])
    said = []
    if month != 12:
        said.append(f"Years end in {calendar.month_name[month]}.")
    if has_estimates:
        said.append("A figure that was made after its year had ended is an outturn, or an estimate of one.")
    note = " ".join([*said, outside.credit]).strip()
    return [Table("Beside other forecasts", table, decimals, note=note, figures=years)]


def _our_rows(models: Sequence[Results], name: str, years: list[str]) -> list[dict[str, Any]]:
    rows = []
    for results in models:
        title = results.scenario_title(BASELINE) if results.alone else results.title
        rows.append({"Forecaster": title, **results.path(name).reindex(years)})
    return rows


def _their_rows(figures: pd.DataFrame, decimals: int) -> list[dict[str, Any]]:
    rows = []
    for (forecaster, made, note), own in figures.groupby(["forecaster", "made", "note"], sort=False):
        row: dict[str, Any] = {"Forecaster": f"{forecaster} ({note})" if note else forecaster}
        row["Made"] = month_or_day(made, short=True)
        for figure in own.itertuples():
            row[figure.year] = figure.low
            if figure.high != figure.low:
                row[figure.year] = f"{shown(figure.low, decimals)} to {shown(figure.high, decimals)}"
        rows.append(row)
    return rows
