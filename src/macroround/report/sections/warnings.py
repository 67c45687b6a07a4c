"""What bears on the decision to publish a forecast: a few plain sentences, by topic.

What concerns only the modeller is under Model, and every finding on the data is under Data.
"""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import pandas as pd

from macroround.forecasters.backtest import MODEL, OFFICIAL
from macroround.forecasters.registry import kind_of
from macroround.forecasters.results import Results
from macroround.periods import parse_period
from macroround.presentation.blocks import Block, Text
from macroround.presentation.wording import MOST_NAMED, named_or_counted
from macroround.report.sections.data_age import overdue
from macroround.report.sections.notes import cautions, failed_draws

_YARDSTICKS = {"relative_to_mean": "the historical mean", "relative_rmsfe": "assuming no change"}


def warnings_by_topic(
    results: Results, members: Sequence[Results] = (), day: date | None = None
) -> dict[str, str]:
    """`members` are the other models that have a part in its forecast, and `day` is the round's."""
    found = {"Forecast": _on_the_forecast(results), "Data": [], "Model": []}
    if not results.shares_data:  # else it is told with the model whose they are
        found["Data"] += overdue(results, day)
    for each in filter(None, (results, results.guide)):
        found["Data"] += _on_the_data(each)
        found["Model"] += kind_of(each).sections().warnings(each)
    if doubtful := [member.title for member in members if _is_doubtful(member)]:
        named = named_or_counted(doubtful, "models")
        found["Model"].append(
            f"Of the pool's members, see the warnings on {named} under Models side by side."
        )
    return {topic: " ".join(dict.fromkeys(sentences)) for topic, sentences in found.items() if sentences}


def warnings_by_model(models: Sequence[Results], day: date | None) -> list[Block]:
    """A paragraph for each model that has any."""
    blocks: list[Block] = []
    for results in models:
        if by_topic := warnings_by_topic(results, day=day):
            blocks.append(Text(" ".join(by_topic.values()), "warning", results.title))
    return blocks


def _is_doubtful(member: Results) -> bool:
    return bool(cautions(member) or kind_of(member).sections().warnings(member))


def _on_the_forecast(results: Results) -> list[str]:
    found = cautions(results)
    if len(found) > MOST_NAMED:
        found = [*found[:2], f"{len(found) - 2} more notes are under Assumptions and judgement."]
    return [*found, *failed_draws(results, many=True), *_beaten(results)]


def _beaten(results: Results) -> list[str]:
    """For each yardstick, the headlines on which it did better at every horizon."""
    if not results.has("backtest_scores.parquet"):
        return []
    is_official = bool(results.record.official)
    scores = results.rows("backtest_scores", method=OFFICIAL if is_official else MODEL)
    ours = "the official forecast" if is_official else "the model"
    found = []
    for column, yardstick in _YARDSTICKS.items():
        if column not in scores:  # a round of an earlier release
            continue
        best = scores.groupby("variable")[column].min()
        if beaten := [results.caption(name).label for name in results.headlines if best.get(name, 0) > 1]:
            named = named_or_counted(beaten, "headlines")
            found.append(f"In past tests, {yardstick} beat {ours} at every horizon for {named}.")
    return found


def _on_the_data(results: Results) -> list[str]:
    if results.shares_data:
        return []
    found = []
    if unusual := _that_matter(results, results.rows("checks", passed=False)):
        found.append(f"Checks found something unusual in {named_or_counted(unusual)}.")
    if revised := _that_matter(results, results.rows("revisions", flagged=True)):
        found.append(f"The publishers made large revisions to {named_or_counted(revised)}.")
    return found


def _that_matter(results: Results, findings: pd.DataFrame) -> list[str]:
    """The labels of the series behind the leading headlines, and of any whose finding is recent or has no date."""
    behind = _behind_the_headlines(results)
    last_year = (parse_period(results.start) - results.per_year).year
    labels = []
    for name, period in zip(findings["variable"], findings["period"].fillna(""), strict=True):
        is_old = period[:4].isdigit() and int(period[:4]) < last_year
        if name in behind or not is_old:
            labels.append(results.label(name))
    return labels


def _behind_the_headlines(results: Results) -> list[str]:
    """The variables in the leading and the steered headlines, and every series from which those are prepared."""
    series = results.record.recipe().series
    found = []
    for headline in (*results.leading, *results.record.steered):
        found += results.record.made_from[headline]
    for name in found:
        if name in series:
            found += [need for need in series[name].needs if need not in found]
    return found
