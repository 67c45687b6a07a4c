"""The time-series models that every backtest holds a model against."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from macroround.forecast.headlines import Headlines
from macroround.forecasters.kind import Benchmark
from macroround.forecasters.var.forecaster import VarForecaster
from macroround.language.variables import Variables
from macroround.periods import Frequency

LABELS = {
    "random_walk": "Random walk",
    "mean": "Historical mean",
    "anchored": "Autoregression that returns to the mean",
    "ar": "Autoregression",
    "var": "VAR",
    "bvar": "Bayesian VAR",
}
COMBINED = ("ar", "var", "bvar")


def _on_headlines(method: str, names: Sequence[str], frequency: Frequency) -> VarForecaster:
    headlines = Headlines(Variables(frequency, names))
    for name in names:
        headlines = headlines.adding(name, headlines.of_variable(name))
    return VarForecaster(title=LABELS[method], headlines=headlines, method=method)


TIME_SERIES_BENCHMARKS = tuple(
    Benchmark(method, label, partial(_on_headlines, method), is_combined=method in COMBINED)
    for method, label in LABELS.items()
)
