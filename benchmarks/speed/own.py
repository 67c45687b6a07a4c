"""macroround's side of the benchmark: `own.py TASK REGIONS WORK`."""

from __future__ import annotations

import json
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from macroround import estimate_model, load_model
from macroround.forecast.schema import UncertaintySpec
from macroround.forecast.solution import solve_model, solve_span, span_quantiles
from macroround.solve.problem import Problem

TASK, REGIONS, WORK = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
DEVIATIONS = {"c": 0.004, "i": 0.012, "m": 0.008, "x": 0.008, "l": 0.002, "w": 0.003, "p": 0.002, "r": 0.15}
FIRST, LAST = pd.Period("2025Q1"), pd.Period("2034Q4")


def timed(
    work: Callable[[], Any], repeats: int = 3, clock: Callable[[], float] = time.process_time
) -> tuple[float, Any]:
    best, result = float("inf"), None
    for _ in range(repeats):
        start = clock()
        result = work()
        best = min(best, clock() - start)
    return best, result


def table(path: Path) -> pd.DataFrame:
    data = pd.read_csv(path, index_col=0)
    return data.set_axis(pd.PeriodIndex(data.index, freq="Q")).astype(float).copy()


def regions(copies: int = 1) -> tuple[Path, pd.DataFrame]:
    """The model with its shocks. Further copies of the five regions lengthen the ring in which they trade."""
    names = [letter + str(copy or "") for copy in range(copies) for letter in "abcde"]
    template, data = (REGIONS / "model.txt").read_text().splitlines()[:12], table(REGIONS / "data.csv")
    lines, columns = [], {}
    for place, name in enumerate(names):
        near = {letter: names[(place + step) % len(names)] for step, letter in enumerate("abc")}
        lines += [
            re.sub(r"_([abc])\b", lambda match, near=near: f"_{near[match[1]]}", line) for line in template
        ]
        lines += [f"@innov e_{variable}_{name} {size}" for variable, size in DEVIATIONS.items()]
        columns |= {column[:-1] + name: data[column] for column in data if column.endswith(f"_{name[0]}")}
    (WORK / "regions.txt").write_text("\n".join(lines))
    return WORK / "regions.txt", pd.DataFrame(columns)


def drawing(
    file: Path, data: pd.DataFrame, span: tuple[str, str], track: bool = False, tolerance: float = 1e-8
) -> Callable[..., pd.DataFrame]:
    """What `macroround solve --draws` does once the model is loaded."""
    model = load_model(file, "quarterly")
    estimates = estimate_model(model, data, diagnostics=False)

    def draw(count: int, threads: int = 1, names: list[str] | None = None) -> pd.DataFrame:
        forecast = solve_span(model, estimates.system, data, *span, False, track, None)
        spec = UncertaintySpec(draws=count, tolerance=tolerance)
        return span_quantiles(forecast, estimates, data, names, spec, threads)[0]

    draw(2)
    return draw


def time_draws(draw: Callable[..., pd.DataFrame], count: int) -> tuple[float, pd.DataFrame]:
    seconds, found = timed(lambda: draw(count))
    last = found[found["period"] == found["period"].max()].groupby("variable")[["mean", "std"]].first()
    return seconds, last.assign(draws=count).T


def solving(copies: int = 1) -> Callable[[], pd.DataFrame]:
    file, data = regions(copies)
    system = estimate_model(load_model(file, "quarterly"), data, diagnostics=False).system
    return lambda: Problem(system, data, FIRST, LAST).solve(1e-8)


def scaling() -> dict[str, float]:
    small, large = (drawing(*regions(copies), ("2025", "2034")) for copies in (1, 10))
    base = timed(lambda: small(2560))[0]
    one, two = (timed(lambda n=n: small(20_000, n), 5, time.perf_counter)[0] for n in (1, 2))
    return {
        "2 threads against 1, on draws (wall time)": one / two,
        "600 equations against 60, one solve": timed(solving(10), 10)[0] / timed(solving(), 30)[0],
        "600 equations against 60, draws": timed(lambda: large(2560))[0] / base,
        "ten times the draws": timed(lambda: small(25_600))[0] / base,
    }


def million() -> tuple[float, pd.DataFrame]:
    """On the clock, since it uses two threads."""
    draw = drawing(*regions(), ("2025", "2034"))
    return timed(lambda: draw(1_000_000, 2, ["y_a", "p_a"]), 1, time.perf_counter)


def frb_shock() -> tuple[float, pd.DataFrame]:
    data = table(WORK / "frb.csv")
    (WORK / "shock.yaml").write_text("changes: [{add_factor: rffintay, from: 2040Q1, to: 2040Q1, add: 1}]")
    solving()()  # loads the kernels, as the import of a package would

    def work() -> pd.DataFrame:
        model = load_model(WORK / "frb.mdl", "quarterly")
        solution = solve_model(model, data, 2040, 2045, track=True, scenario=WORK / "shock.yaml")
        return solution[model.endogenous]

    return timed(work)


def frb_draws() -> tuple[float, pd.DataFrame]:
    shocks = pd.read_csv(WORK / "frb-shocks.csv", index_col=0).iloc[:, 0].to_dict()
    (WORK / "frb.yaml").write_text(
        json.dumps({"extends": "frb.mdl", "frequency": "quarterly", "shocks": shocks})
    )
    return time_draws(drawing(WORK / "frb.yaml", table(WORK / "frb.csv"), ("2040", "2045"), True, 1e-4), 1000)


def main() -> dict[str, float]:
    if TASK == "scaling":
        return scaling()
    tasks: dict[str, Callable[[], tuple[float, pd.DataFrame]]] = {
        "first": lambda: timed(lambda: solving()(), 1),
        "regions-solve": lambda: timed(solving(), 30),
        "regions-draws": lambda: time_draws(drawing(*regions(), ("2025", "2034")), 10_000),
        "million": million,
        "frb-shock": frb_shock,
        "frb-draws": frb_draws,
    }
    seconds, answer = tasks[TASK]()
    if TASK == "regions-solve":
        answer = answer.loc[FIRST:, pd.read_csv(REGIONS / "bimets_deterministic.csv", index_col=0).columns]
    answer.to_csv(WORK / f"macroround-{TASK}.csv")
    return {"seconds": seconds}


print(json.dumps(main()))
