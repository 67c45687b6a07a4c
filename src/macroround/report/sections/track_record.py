"""How the model has done: on history, and out of sample."""

from __future__ import annotations

import pandas as pd

from macroround.errors import counted, listing
from macroround.forecast.evaluation.scoring import COMBINED, YARDSTICK
from macroround.forecasters.backtest import MODEL, MODEL_ACTUAL_EXOGENOUS
from macroround.forecasters.record import BacktestRecord
from macroround.forecasters.registry import BENCHMARKS, kind_of
from macroround.forecasters.results import Results
from macroround.presentation.blocks import Block, Group, Table, Text, folded, grid, table_of
from macroround.presentation.charts import line_chart
from macroround.report.sections.backtest_data import backtest_data

_COMBINED_BENCHMARKS = {each.method: each.label for each in BENCHMARKS if each.is_combined}
METHODS = {
    COMBINED: "Combined",
    MODEL: "Model",
    MODEL_ACTUAL_EXOGENOUS: "Model, told the exogenous variables",
    **_COMBINED_BENCHMARKS,
    **{each.method: each.label for each in BENCHMARKS},
}
_RELATIVE = "Root mean squared error over that of assuming no change (a random walk). Below 1 is better."
_SCORES = {
    "method": "Method",
    "horizon": "Horizon",
    "origins": "Origins",
    "bias": "Bias",
    "rmsfe": "RMSFE",
    "relative_rmsfe": "Against random walk",
    "dm_p_value": "Diebold-Mariano p",
    "crps": "CRPS",
    "coverage_90": "90% band covers",
}


def track_record(results: Results) -> list[Block]:
    blocks = kind_of(results).sections().in_sample(results)
    if results.has("backtest.json"):
        return [*blocks, Group("Out of sample", _backtest(results))]
    return [*blocks, Text("For forecasts from past origins, run the round with --backtest.", "note")]


def _backtest(results: Results) -> list[Block]:
    record = BacktestRecord.read(results.folder / "backtest.json")
    note = (
        f"Origins from {record.first_origin}. At each, the data are prepared, and the model is selected "
        "and estimated, anew. "
        "The combined forecast weights the model and the autoregressions by their past errors."
    )
    blocks: list[Block] = [Text(note, "note"), *backtest_data(results)]
    if failed := record.most_failed_draws:
        blocks.append(
            Text(f"At the worst origin {failed:.1%} of the draws had no solution and were left out.", "note")
        )
    if unscored := record.horizons_without_outturn:
        blocks.append(Text(f"Horizons with no outturn yet, and so no score: {listing(unscored)}.", "warning"))
    blocks += kind_of(results).sections().on_backtest(results)
    order = {method: place for place, method in enumerate(METHODS)}
    for name, scores in results.table("backtest_scores").groupby("variable", sort=False):
        label = results.caption(str(name)).label
        scores = scores.sort_values("method", key=lambda methods: methods.map(order), kind="stable")
        summary = Table(
            f"{label}: size of past errors, by horizon", _relative_errors(results, scores), 2, note=_RELATIVE
        )
        detail = table_of(
            f"{label}: all scores", scores.assign(method=scores["method"].map(METHODS)), _SCORES, decimals=2
        )
        blocks += [grid([summary, _latest_forecasts(results, str(name), record.last_origin)]), folded(detail)]
    return blocks


def _relative_errors(results: Results, scores: pd.DataFrame) -> pd.DataFrame:
    table = scores.pivot(index="method", columns="horizon", values="relative_rmsfe")
    table = table.reindex(scores["method"].unique()).drop(index=YARDSTICK)
    table = table.rename(columns=lambda horizon: counted(horizon, results.period_name))
    table.insert(0, "", table.index.map(METHODS))
    return table


def _latest_forecasts(results: Results, name: str, origin: str) -> Block:
    made = results.rows("backtest", origin=origin, variable=name)
    paths = made.pivot(index="period", columns="method", values="value")[
        [COMBINED, MODEL, *_COMBINED_BENCHMARKS]
    ]
    paths = paths.rename(columns=METHODS)
    paths.insert(0, "This round's baseline", results.path(name))
    label, unit = results.caption(name)
    return line_chart(f"{label}: each method on data to {origin}", unit, paths)
