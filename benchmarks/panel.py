"""How well `forecast_series` does on a panel of economies, against the IMF and against simple methods.

    python benchmarks/panel.py FOLDER [--jobs N] [--save FILE]

FOLDER has quarterly.csv (country, period, gdp), monthly.csv (country, period, cpi, industry, exchange_rate),
world.csv (period, and world series) and imf_forecasts.csv (country, variable, made, year, forecast, outturn).
docs/forecast.md gives the method. Exits non-zero if a figure misses its target.
"""

from __future__ import annotations

import argparse
import os
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from macroround import forecast_series
from macroround.errors import Note

TARGETS = {"gdp": "volume", "cpi": "price"}
PANDEMIC = [2020, 2021]
QUARTERS = pd.period_range("2010Q1", "2019Q4", freq="Q")
SIMPLE_FROM = "2000"  # the simple methods' sample


class Economy(NamedTuple):
    name: str
    quarterly: pd.DataFrame
    monthly: pd.DataFrame
    imf: pd.DataFrame


def read_panel(folder: Path) -> list[Economy]:
    def on_periods(table: pd.DataFrame, frequency: str) -> pd.DataFrame:
        periods = pd.PeriodIndex(table["period"], freq=frequency)
        return table.drop(columns=["country", "period"], errors="ignore").set_index(periods)

    world = on_periods(pd.read_csv(folder / "world.csv"), "M")
    monthly = pd.read_csv(folder / "monthly.csv").groupby("country")
    imf = pd.read_csv(folder / "imf_forecasts.csv").groupby("country")
    economies = []
    for name, quarters in pd.read_csv(folder / "quarterly.csv").groupby("country"):
        months = on_periods(monthly.get_group(name), "M").join(world)
        economies.append(Economy(name, on_periods(quarters, "Q"), months, imf.get_group(name)))
    return economies


def growth_in(levels: pd.Series, year: int) -> float:
    means = levels.groupby(levels.index.year).mean()
    return 100 * (means[year] / means[year - 1] - 1)


def carried_on(levels: pd.Series, change: float, year: int) -> float:
    """The year's growth if the log level changes by this much in each period."""
    ahead = pd.period_range(levels.index[-1] + 1, pd.Period(str(year), "Y").asfreq(levels.index.freq))
    path = levels.iloc[-1] * np.exp(change * np.arange(1, len(ahead) + 1))
    return growth_in(pd.concat([levels, pd.Series(path, ahead)]), year)


def next_year(economy: Economy) -> list[dict]:
    """April sees GDP to the fourth quarter and months to February; October, the second quarter and August."""
    rows = []
    for made, cases in economy.imf.groupby("made"):
        month = pd.Period(made, "M")
        year = month.year + 1
        tables = [economy.quarterly[: month.asfreq("Q") - 2], economy.monthly[: month - 2]]
        started = time.process_time()
        result = forecast_series(tables, TARGETS, year)
        seconds = time.process_time() - started
        growth = result.growth.set_index(["variable", "period"])["value"]
        bands = result.quantiles.set_index(["variable", "period", "quantile"])["value"]
        for case in cases.itertuples():
            is_quarterly = case.variable in economy.quarterly
            seen = tables[0 if is_quarterly else 1][case.variable].dropna()
            actual = growth_in((economy.quarterly if is_quarterly else economy.monthly)[case.variable], year)
            changes = np.log(seen[SIMPLE_FROM:]).diff().dropna()
            last_year = changes.iloc[-4 if is_quarterly else -12 :]
            key = (case.variable, str(year))
            rows.append(
                {
                    "test": case.variable,
                    "country": economy.name,
                    "year": year,
                    "ours": growth[key] - actual,
                    "mean": carried_on(seen, changes.mean(), year) - actual,
                    "random walk": carried_on(seen, last_year.mean(), year) - actual,
                    "rival": case.forecast - case.outturn,
                    "inside": bands[(*key, 0.05)] <= actual <= bands[(*key, 0.95)],
                    "seconds": seconds,
                }
            )
    return rows


def unpublished_quarter(economy: Economy) -> list[dict]:
    """From GDP to the quarter before and months to the quarter's end, where industry is known from 2003 on."""
    industry = economy.monthly["industry"]
    if industry["2003":"2023"].isna().any():
        return []
    gdp = economy.quarterly["gdp"]
    rows = []
    for quarter in QUARTERS:
        tables = [economy.quarterly[: quarter - 1], economy.monthly[: quarter.asfreq("M", "end")]]
        result = forecast_series(tables, {"gdp": "volume"}, quarter)
        changes = np.log(gdp[SIMPLE_FROM:quarter]).diff().to_numpy()[1:]
        past, actual = changes[:-1], changes[-1]
        slope, constant = np.polyfit(past[:-1], past[1:], 1)
        band = result.quantiles[result.quantiles["period"] == str(quarter)].set_index("quantile")["value"]
        rows.append(
            {
                "test": "nowcast",
                "country": economy.name,
                "year": quarter.year,
                "ours": np.log(result.forecast["value"].iloc[0] / gdp[quarter]),
                "mean": past.mean() - actual,
                "random walk": past[-1] - actual,
                "rival": constant + slope * past[-1] - actual,
                "inside": band[0.05] <= 100 * (gdp[quarter] / gdp[quarter - 4] - 1) <= band[0.95],
            }
        )
    return rows


def errors_of(economy: Economy) -> pd.DataFrame:
    warnings.simplefilter("ignore", Note)
    return pd.DataFrame([*next_year(economy), *unpublished_quarter(economy)])


def scores(errors: pd.DataFrame) -> pd.Series:
    """The median over economies of each method's RMSE over the rival's."""
    squares = (errors[["ours", "mean", "random walk", "rival"]] ** 2).groupby(errors["country"]).mean()
    ratios = np.sqrt(squares.drop(columns="rival").div(squares["rival"], axis=0))
    return pd.Series({"economies": len(ratios), **ratios.median(), "in 90% band": errors["inside"].mean()})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--save", type=Path, help="a CSV file for every error")
    options = parser.parse_args()
    with ProcessPoolExecutor(options.jobs) as pool:
        errors = pd.concat(pool.map(errors_of, read_panel(options.folder)), ignore_index=True)
    if options.save:
        errors.to_csv(options.save, index=False)
    is_pandemic = errors["year"].isin(PANDEMIC)
    tests = {
        "gdp": ("next year's growth, over the IMF's", 1.00),
        "cpi": ("next year's inflation, over the IMF's", 0.95),
        "nowcast": ("the unpublished quarter, over an AR(1)'s", 0.85),
    }
    rows = {}
    for test, (title, target) in tests.items():
        rows[title] = {**scores(errors[(errors["test"] == test) & ~is_pandemic]), "target": target}
    table = pd.DataFrame(rows).T
    is_met = (table["ours"] <= table["target"]) & table["in 90% band"].between(0.83, 0.95)
    print(table.round(3).assign(met=is_met).to_string())
    print("\n2020 and 2021 apart:")
    print(errors[is_pandemic].groupby("test").apply(scores).round(3).to_string())
    slowest = errors["seconds"].max()
    print(
        f"\nCPU of a call with both targets: median {errors['seconds'].median():.2f} s, at most {slowest:.2f} s"
    )
    print("We see revised and seasonally adjusted data, which the IMF did not.")
    return 0 if is_met.all() and slowest <= 1 else 1


if __name__ == "__main__":
    sys.exit(main())
