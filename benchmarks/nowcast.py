"""The kind `nowcast`: its time on 100 monthly series, and its errors on a panel of economies.

    python benchmarks/nowcast.py time
    python benchmarks/nowcast.py panel FOLDER [--every N]

`time` exits non-zero if a method needs more than 60 s of CPU for its estimates, its nowcast and its news.
FOLDER is that of panel.py, and docs/nowcast.md gives the method. `--every 2` takes every second economy.
"""

from __future__ import annotations

import argparse
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from panel import QUARTERS, SIMPLE_FROM, Economy, read_panel

from macroround.forecast.headlines import Headlines
from macroround.forecasters.interface import InformationSet
from macroround.forecasters.nowcast.evidence import Evidence
from macroround.forecasters.nowcast.forecaster import NowcastForecaster
from macroround.forecasters.nowcast.news import State, latest_news
from macroround.forecasters.nowcast.schema import NowcastSettings
from macroround.language.variables import Variables

METHODS = ("bridge", "factor")
MOST_SECONDS = 60
QUARTERS_PER_ESTIMATE = 8
BAND = 1.645  # standard deviations on each side of a 90% band


def forecaster_of(method: str, factors: int = 1) -> NowcastForecaster:
    settings = NowcastSettings(targets={"gdp": "volume"}, method=method, factors=factors)
    headlines = Headlines(Variables("quarterly", ["gdp"]))
    return NowcastForecaster(title=method, headlines=headlines, settings=settings)


def hundred_series() -> InformationSet:
    """25 years of series that all follow one cycle, so that none is left out. They start and end on different dates."""
    random = np.random.default_rng(0)
    months = pd.period_range("2000-01", periods=300, freq="M")
    cycle = np.zeros(len(months))
    for month in range(1, len(months)):
        cycle[month] = 0.7 * cycle[month - 1] + random.normal()
    growth = 0.002 + 0.004 * (cycle[:, None] + random.normal(size=(len(months), 100)))
    monthly = pd.DataFrame(100 * np.exp(growth.cumsum(axis=0)), months).add_prefix("x")
    for name in monthly:
        last = len(months) - random.integers(3)
        monthly[name] = monthly[name].iloc[random.integers(150) : last]
    output = pd.Series(np.exp(np.cumsum(0.002 + 0.003 * cycle)), months).groupby(months.asfreq("Q")).sum()
    output *= np.exp(random.normal(0, 0.002, len(output)).cumsum())
    return InformationSet(output.iloc[:-1].to_frame("gdp"), other_frequencies={"monthly": monthly})


def times() -> int:
    known = hundred_series()
    slowest = 0.0
    for method, factors in (("bridge", 1), ("factor", 1), ("factor", 3)):
        forecaster = forecaster_of(method, factors)
        started = time.process_time()
        today = State(forecaster.fit(known), Evidence.of(known, forecaster.settings))
        projection = today.fitted.project("gdp", today.evidence)
        nowcast_seconds = time.process_time() - started
        news = latest_news(today, {})
        seconds = time.process_time() - started
        slowest = max(slowest, seconds)
        print(
            f"{method}, factors: {factors}. {len(projection.as_level)} indicators: {nowcast_seconds:.1f} s of CPU, "
            f"and {seconds:.1f} s with the news of {len(news)} releases"
        )
    return int(slowest > MOST_SECONDS)


def errors_of(economy: Economy, method: str) -> pd.DataFrame:
    """Of each quarter's log change, from GDP to the quarter before and months to the quarter's end."""
    forecaster = forecaster_of(method)
    logs = np.log(economy.quarterly["gdp"])
    rows = []
    for number, quarter in enumerate(QUARTERS):
        months = economy.monthly[: quarter.asfreq("M", "end")]
        known = InformationSet(economy.quarterly[: quarter - 1], other_frequencies={"monthly": months})
        if number % QUARTERS_PER_ESTIMATE == 0:
            fitted = forecaster.fit(known)
        projection = fitted.project("gdp", Evidence.of(known, forecaster.settings))
        centre, upper = np.log(projection.draws(np.array([[0.0], [BAND]]))[:, 0])
        *past, actual = logs[SIMPLE_FROM:quarter].diff().iloc[1:]
        slope, constant = np.polyfit(past[:-1], past[1:], 1)
        error = centre - logs[quarter]
        rows.append((error, constant + slope * past[-1] - actual, abs(error) <= upper - centre))
    return pd.DataFrame(rows, columns=["ours", "rival", "inside"])


def panel(folder: Path, every: int) -> int:
    economies = [each for each in read_panel(folder) if each.monthly["industry"]["2003":"2023"].notna().all()]
    for method in METHODS:
        errors = [errors_of(economy, method) for economy in economies[::every]]
        ratios = [np.linalg.norm(each["ours"]) / np.linalg.norm(each["rival"]) for each in errors]
        print(
            f"{method}: RMSE over an AR(1)'s in {len(ratios)} economies: median {np.median(ratios):.3f}, "
            f"worst {max(ratios):.2f}; in the 90% band {pd.concat(errors)['inside'].mean():.0%}",
            flush=True,
        )
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("time")
    scoring = commands.add_parser("panel")
    scoring.add_argument("folder", type=Path)
    scoring.add_argument("--every", type=int, default=1)
    options = parser.parse_args()
    return times() if options.command == "time" else panel(options.folder, options.every)


if __name__ == "__main__":
    sys.exit(main())
