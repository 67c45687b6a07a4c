"""How old the newest figures are. Their age is counted to the round's own `day`, never to today."""

from __future__ import annotations

from collections import defaultdict
from datetime import date

import pandas as pd

from macroround.errors import counted
from macroround.forecasters.registry import kind_of
from macroround.forecasters.results import Results
from macroround.periods import parse_period
from macroround.prepare.inputs import fiscal_year_end, last_day
from macroround.presentation.wording import in_sentence, joined, month_or_day
from macroround.report.sections.headlines import on_first_screen

DAYS_IN_A_MONTH = 365.25 / 12
LONGEST_USUAL_DELAY = 180  # in days, for a series whose recipe states none


def newest_figures(results: Results, day: date | None) -> str:
    """Of the leading headlines, and of the indicators behind the official forecast. Empty for simulated data."""
    if results.simulated:
        return ""
    ending_in = defaultdict(list)
    for name in on_first_screen([results]):
        if last := _last_actual(results, name):
            ending_in[last].append(in_sentence(results.caption(name).label))
    items = [f"{joined(labels)} to {last}{_age(results, last, day)}" for last, labels in ending_in.items()]
    items += _indicators(results)
    if not items:
        return ""
    text = f"We have {joined(items)}."
    return f"{text} Ages are as of {month_or_day(str(day))}." if day else text


def overdue(results: Results, day: date | None) -> list[str]:
    """A warning if the anchors' figure for the first period of the forecast should have been out."""
    recipe = results.record.recipe()
    anchors = [name for name in results.record.anchor if name in recipe.series]
    if results.simulated or day is None or not anchors:
        return []
    delays = [recipe.delays.get(name, 0) for name in recipe.read_behind(anchors)]
    delay = max(delays, default=0) or LONGEST_USUAL_DELAY
    if (day - last_day(parse_period(results.start), year_ends(results))).days <= delay:
        return []
    labels = joined(in_sentence(results.label(name)) for name in anchors)
    due = f"should have been out by {month_or_day(str(day))}"
    return [f"The figure of {labels} for {results.start} {due}, but the data lack it, so it is forecast."]


def year_ends(results: Results) -> int:
    """The month in which the headlines' years end. Only an annual model has fiscal years."""
    inputs = results.table("inputs")
    return fiscal_year_end(inputs) if results.per_year == 1 and "fiscal_year_end" in inputs else 12


def _last_actual(results: Results, name: str) -> str:
    periods = results.rows("headlines", scenario="baseline", variable=name, actual=True)["period"]
    own = [period for period in periods if results.per_year == 1 or len(period) > 4]
    return str(max(own, default=""))


def _age(results: Results, period: str, day: date | None) -> str:
    if day is None:
        return ""
    days = (day - last_day(parse_period(period), year_ends(results))).days
    months = round(days / DAYS_IN_A_MONTH)
    return f" ({counted(months, 'month')} old)" if months > 0 else ""


def _indicators(results: Results) -> list[str]:
    """The ends of those that are monthly."""
    guide = results.guide
    if guide is None:
        return []
    rows = guide.observations
    is_used = rows["variable"].isin(kind_of(guide).sections().indicators(guide))
    is_monthly = rows["period"].str.fullmatch(r"\d{4}-\d\d")
    ends: pd.Series = (
        rows[is_used & is_monthly & (rows["status"] != "assumed")].groupby("variable")["period"].max()
    )
    if ends.empty:
        return []
    if ends.min() == ends.max():
        return [f"monthly indicators to {month_or_day(ends.max())}"]
    return [f"monthly indicators that end between {month_or_day(ends.min())} and {month_or_day(ends.max())}"]
