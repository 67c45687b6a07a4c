"""How the forecast has done: out of sample, beside other forecasters, and on history."""

from __future__ import annotations

import pandas as pd

from macroround.errors import counted, listing
from macroround.forecast.evaluation.scoring import COMBINED, MEAN, YARDSTICK
from macroround.forecasters.backtest import MODEL, MODEL_ACTUAL_EXOGENOUS, OFFICIAL
from macroround.forecasters.record import BacktestRecord
from macroround.forecasters.registry import BENCHMARKS, kind_of
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Group, Table, Text, folded, grid, table_of
from macroround.presentation.charts import line_chart
from macroround.report.outside.forecasts import OutsideForecasts
from macroround.report.sections.backtest_data import backtest_data
from macroround.report.sections.outside_record import outside_record

_COMBINED_BENCHMARKS = [each.method for each in BENCHMARKS if each.is_combined]
# For each yardstick, the column of ratios to its errors, and its name.
_RATIOS = {
    MEAN: ("relative_to_mean", "the historical mean"),
    YARDSTICK: ("relative_rmsfe", "the random walk"),
}
_SCORES = {
    "method": "Method",
    "horizon": "Horizon",
    "origins": "Origins",
    "bias": "Bias",
    "rmsfe": "RMSFE",
    "relative_to_mean": "Against mean",
    "dm_p_value_to_mean": "p, mean",
    "relative_rmsfe": "Against random walk",
    "dm_p_value": "p, random walk",
    "crps": "CRPS",
    "coverage_90": "90% band covers",
}
_P_VALUES = "Each p is that of the Diebold-Mariano test of equal accuracy with the yardstick."


def track_record(results: Results, outside: OutsideForecasts | None = None) -> list[Block]:
    on_history = kind_of(results).sections().in_sample(results)
    if results.has("backtest.json"):
        beside_others = outside_record(results, outside, _methods(results))
        return [Group("Out of sample", _backtest(results)), *beside_others, *on_history]
    if results.is_guide:
        return on_history
    return [*on_history, Text("For forecasts from past origins, run the round with --backtest.", "note")]


def _methods(results: Results) -> dict[str, str]:
    """Their labels, in the order in which they are shown."""
    return {
        OFFICIAL: "Official forecast",
        MODEL: "Model alone" if results.record.official else "Model",
        MODEL_ACTUAL_EXOGENOUS: "Model, told the exogenous variables",
        **{each.method: each.label for each in BENCHMARKS},
        COMBINED: "Model and autoregressions combined",
    }


def _backtest(results: Results) -> list[Block]:
    record = BacktestRecord.read(results.folder / "backtest.json")
    note = (
        f"Origins from {record.first_origin}. At each, the data are prepared, and the model is selected "
        "and estimated, anew."
    )
    if results.record.official:
        note += " The official forecast is steered onto the pool of that date, and has no judgement."
    blocks: list[Block] = [Text(note, "note"), *backtest_data(results)]
    if failed := record.most_failed_draws:
        blocks.append(
            Text(f"At the worst origin {failed:.1%} of the draws had no solution and were left out.", "note")
        )
    if unscored := record.horizons_without_outturn:
        blocks.append(Text(f"Horizons with no outturn yet, and so no score: {listing(unscored)}.", "warning"))
    blocks += kind_of(results).sections().on_backtest(results)
    scored = set(results.table("backtest_scores")["variable"])
    for name in results.headlines:
        if name in scored:
            blocks += _of_headline(results, name, record.last_origin)
    return blocks


def _of_headline(results: Results, name: str, last_origin: str) -> list[Block]:
    label = results.caption(name).label
    labels = _methods(results)
    order = {method: place for place, method in enumerate(labels)}
    scores = results.rows("backtest_scores", variable=name)
    scores = scores.sort_values("method", key=lambda methods: methods.map(order), kind="stable")
    origins = listing(scores.groupby("horizon")["origins"].max(), most=len(scores))
    note = f"Root mean squared errors, in the headline's unit. Past forecasts at each horizon: {origins}."
    errors = Table(f"{label}: size of past errors", _by_horizon(results, scores, "rmsfe"), 2, note=note)
    ratios: list[Block] = []
    for method, (column, yardstick) in _RATIOS.items():
        if column in scores:  # a round of an earlier release has only the random walk
            table = _by_horizon(results, scores[scores["method"] != method], column)
            note = f"Errors over those of {yardstick}. Below 1 is better."
            ratios.append(Table(f"{label}: against {yardstick}", table, 2, note=note))
    columns = {column: heading for column, heading in _SCORES.items() if column in scores}
    named = scores.assign(method=scores["method"].map(labels))
    detail = table_of(f"{label}: all scores", named, columns, _P_VALUES, decimals=2)
    return [grid([errors, _latest_forecasts(results, name, last_origin)]), grid(ratios), folded(detail)]


def _by_horizon(results: Results, scores: pd.DataFrame, column: str) -> pd.DataFrame:
    table = scores.pivot(index="method", columns="horizon", values=column).reindex(scores["method"].unique())
    table = table.rename(columns=lambda horizon: counted(horizon, results.period_name))
    table.insert(0, "", table.index.map(_methods(results)))
    return table


def _latest_forecasts(results: Results, name: str, origin: str) -> Block:
    made = results.rows("backtest", origin=origin, variable=name)
    paths = made.pivot(index="period", columns="method", values="value")
    methods = [MODEL, *_COMBINED_BENCHMARKS, COMBINED]
    labels = _methods(results)
    if results.record.official:
        methods = [OFFICIAL, MODEL, MEAN, YARDSTICK]
        # They are not this round's own, which may know more and assume otherwise.
        labels |= {OFFICIAL: "Official, as tested", MODEL: "Model alone, as tested"}
    paths = paths[methods].rename(columns=labels)
    paths.insert(0, "This round's baseline", results.path(name))
    label, unit = results.caption(name)
    return line_chart(f"{label}: each method on data to {origin}", unit, paths)
