"""Our past annual forecasts beside other people's.

Each outside forecast of the year under way, or of the next, is paired with ours from the latest origin dated no
later. One that gives only its month is taken to be from the first day of it, so ours never has the later date.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from macroround.report.outside.forecasts import ended_before, year_under_way

YEARS_AHEAD = (0, 1)


def paired_cases(figures: pd.DataFrame, years: pd.DataFrame, year_ends: int) -> pd.DataFrame:
    """A row for each outside figure that has both a forecast of ours and an outturn.

    `figures` are those of `OutsideForecasts`, and `years` is backtest_years.parquet. The columns are `headline,
    forecaster, made, year, ahead, origin, days_older, theirs, actual, their_actual` and one for each of our methods.
    A range counts as its middle. A figure with a note measures something else, and is left out.
    """
    alike = figures[figures["note"] == ""]
    alike = alike.assign(theirs=(alike["low"] + alike["high"]) / 2)
    cases = alike.assign(ahead=alike["year"].astype(int) - year_under_way(alike, year_ends))
    cases = cases[cases["ahead"].isin(YEARS_AHEAD)]
    cases = _with_our_origin(cases, years)
    forecasts = years[~years["known"]].rename(columns={"variable": "headline"})
    keys = ["origin", "headline", "year"]
    ours = forecasts.pivot(index=keys, columns="method", values="value")
    ours["actual"] = forecasts.groupby(keys)["actual"].first()
    cases = cases.merge(ours.dropna().reset_index(), on=keys)
    their_actual = _own_later_figures(alike, year_ends)
    cases = cases.join(their_actual, on=["forecaster", "headline", "year"])
    return cases.drop(columns=["earliest", "latest", "low", "high", "note"]).reset_index(drop=True)


def _with_our_origin(cases: pd.DataFrame, years: pd.DataFrame) -> pd.DataFrame:
    dates = years.groupby("origin")["date"].first().sort_values()
    places = np.searchsorted(dates.to_numpy(str), cases["earliest"].to_numpy(str), side="right") - 1
    is_paired = places >= 0
    cases = cases[is_paired]
    ours = dates.iloc[places[is_paired]]
    older = pd.to_datetime(cases["earliest"]) - pd.to_datetime(ours.to_numpy())
    return cases.assign(origin=ours.index, days_older=older.dt.days)


def _own_later_figures(figures: pd.DataFrame, year_ends: int) -> pd.Series:
    """Each forecaster's last figure for a year, if it was made after that year had ended."""
    later = figures[ended_before(figures, year_ends)].sort_values("made", kind="stable")
    return later.groupby(["forecaster", "headline", "year"])["theirs"].last().rename("their_actual")


def annual_errors(cases: pd.DataFrame, methods: Sequence[str]) -> pd.DataFrame:
    """Root mean squared errors by `headline, forecaster, ahead`: of each of our `methods`, and `theirs`.

    `theirs_own` is against the forecaster's own later figures, and is missing unless every case has one.
    """
    rows = []
    for (headline, forecaster, ahead), own in cases.groupby(["headline", "forecaster", "ahead"]):
        row = {"headline": headline, "forecaster": forecaster, "ahead": ahead, "cases": len(own)}
        row |= {"first": own["year"].min(), "last": own["year"].max(), "days_older": own["days_older"].mean()}
        for column in (*methods, "theirs"):
            row[column] = _rmse(own[column] - own["actual"])
        row["theirs_own"] = _rmse(own["theirs"] - own["their_actual"])
        rows.append(row)
    return pd.DataFrame(rows)


def _rmse(errors: pd.Series) -> float:
    return float(np.sqrt(np.mean(errors.to_numpy(float) ** 2)))
