"""The outline of the report of `macroround forecast`, in the blocks of a round's."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import pandas as pd

from macroround.cli.forecast.inputs import Inputs
from macroround.cli.forecast.outlook import fan_chart, level_chart, of_target, period_table, year_table
from macroround.errors import counted
from macroround.forecasters.pool.blocks import MOST_INDICATORS, member_blocks, nowcast_blocks, record_blocks
from macroround.periods import frequency_of
from macroround.presentation.blocks import Block, Group, Table, Text, folded, grid
from macroround.presentation.wording import named_or_counted, sentence
from macroround.report.page import Report
from macroround.timeseries.series import SeriesForecast
from macroround.timeseries.targets import Target

WHAT_IT_IS = (
    "A statistical forecast from the data alone: a nowcast where indicators run ahead, and then a pool of "
    "time-series methods. It knows nothing of policy plans or of events since the newest figures."
)
MOST_ON_TOP = 5  # notes in the summary


def outline(
    result: SeriesForecast, news: pd.DataFrame, targets: Sequence[Target], inputs: Inputs, today: date
) -> Report:
    """`news` is a table of `latest_news`, and `targets` are those that are forecast."""
    charts: list[Block] = []
    nowcasts: list[Block] = []
    pools: list[Block] = []
    for target in targets:
        is_rate = target.nature == "rate"
        if is_rate:
            charts.append(level_chart(result, target))
        charts.append(fan_chart(result, target))
        nowcasts += _nowcast(result, of_target(news, target), target)
        pools += member_blocks(of_target(result.members, target), target.name, is_rate)
        no_record = Text(f"{target.name} is too short for a record, so its members weigh alike.", "note")
        pools += record_blocks(of_target(result.scores, target), target.name, target.per_year) or [no_record]
    notes = list(dict.fromkeys([*inputs.notes, *result.notes]))
    summary: list[Block] = [
        grid(charts),
        year_table(result, targets),
        Text(WHAT_IT_IS),
        Text(_ages(targets, inputs, today)),
    ]
    sections = [
        Group("Summary", [*summary, *_warnings(notes, targets)]),
        Group("Outlook", [grid([_by_period(result, target) for target in targets])]),
        Group("Nowcast", nowcasts),
        Group("Members and track record", pools),
        Group("Data", [*(Text(sentence(note), "note") for note in notes), _series_table(inputs)]),
    ]
    names = named_or_counted(target.name for target in targets)
    last = max(result.forecast["period"].groupby(result.forecast["variable"]).last())
    return Report(f"Forecast of {names}", f"To {last}. Made on {today}.", inputs.simulated, sections)


def _ages(targets: Sequence[Target], inputs: Inputs, today: date) -> str:
    ends = [f"{target.name} is published to {target.last}, {_age(target.last, today)}." for target in targets]
    newest = max(inputs.series, key=lambda each: each.values.index[-1].end_time)
    period = newest.values.index[-1]
    if all(period.end_time > target.last.end_time for target in targets):
        ends.append(
            f"The newest figure in the data is that of {newest.name} for {period}, {_age(period, today)}."
        )
    return " ".join(ends)


def _age(period: pd.Period, today: date) -> str:
    months = pd.Period(today, "M").ordinal - period.asfreq("M", "end").ordinal - 1
    if months < 0:
        return "which had not ended when this was made"
    return f"which ended {counted(months, 'month') if months else 'less than a month'} before this was made"


def _warnings(notes: Sequence[str], targets: Sequence[Target]) -> list[Block]:
    """The notes that name a target, other than those on indicators that it does without."""
    urgent = []
    for note in notes:
        names_target = any(f"'{target.name}'" in note for target in targets)
        if names_target and "as an indicator" not in note:
            urgent.append(note)
    blocks: list[Block] = [Text(sentence(note), "warning") for note in urgent[:MOST_ON_TOP]]
    if others := len(notes) - len(blocks):
        blocks.append(
            Text(f"The section Data has {counted(others, 'further note' if blocks else 'note')}.", "note")
        )
    return blocks


def _by_period(result: SeriesForecast, target: Target) -> Block:
    table = period_table(result, target)
    return folded(table) if target.per_year == 12 else table


def _nowcast(result: SeriesForecast, news: pd.DataFrame, target: Target) -> list[Block]:
    blocks = nowcast_blocks(of_target(result.nowcast, target), target.name, target.nature == "rate")
    if not blocks:
        return [
            Text(f"{target.name} has no nowcast: no indicator that moves with it runs beyond {target.last}.")
        ]
    moves = news.pivot(index=["indicator", "release"], columns="period", values="value")
    moves = moves.loc[moves.abs().max(axis=1).sort_values(ascending=False).index]
    indicator, release = moves.index[0]
    period = moves.iloc[0].abs().idxmax()
    largest = (
        f"Of the newest figures, that of {indicator} for {release} mattered most: it moved the change of "
        f"{target.name} in {period} on a year earlier by {moves.iloc[0][period]:+.2f} points."
    )
    note = (
        "Points of the change on a year earlier: the forecast, less the forecast made again without that one "
        "figure. Where several figures tell the same news, each alone moves little."
    )
    if len(moves) > MOST_INDICATORS:
        note += f" The {len(moves) - MOST_INDICATORS} smaller moves are in news.parquet."
    table = moves.iloc[:MOST_INDICATORS].rename_axis(["Indicator", "Newest figure"]).reset_index()
    return [Text(largest), *blocks, Table(f"{target.name}: what the newest figures did", table, 2, note=note)]


def _series_table(inputs: Inputs) -> Table:
    rows = []
    for each in inputs.series:
        periods = each.values.index
        rows.append((each.name, frequency_of(periods), str(periods[0]), str(periods[-1]), each.file))
    return Table("Series read", pd.DataFrame(rows, columns=["Series", "Frequency", "From", "To", "File"]))
