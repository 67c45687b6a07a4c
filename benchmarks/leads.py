"""FRB/US with model-consistent expectations, beside bimets.

    python benchmarks/leads.py

The model and its data come with the R package bimets. The experiment is that of its vignette: one point on the policy
rule in 2040Q1, on top of the add-factors that track the data. Times are CPU seconds.
"""

from __future__ import annotations

import argparse
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import pandas as pd

from macroround import estimate_model, load_model
from macroround.forecast.scenarios.scenario import load_scenario
from macroround.forecast.solution import solve_span
from macroround.solve.warm_up import warm_up

FIRST = pd.Period("2040Q1")
SHOCK = "changes: [{add_factor: rffintay, from: 2040Q1, to: 2040Q1, add: 1}]"
AGREEMENT = 1e-5  # relative; bimets stops at a change of 1e-4


def bimets(task: str, work: Path) -> str:
    command = ["Rscript", str(Path(__file__).with_suffix(".R")), task, str(work)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def shocked(work: Path, quarters: int) -> tuple[float, pd.DataFrame, pd.DataFrame]:
    """The seconds that it takes to compile, track, solve and check the model; the solution; and the data."""
    last = FIRST + quarters - 1
    data = pd.read_csv(work / "frb.csv", index_col=0)
    data = data.set_axis(pd.PeriodIndex(data.index, freq="Q")).astype(float).copy()
    data.loc[FIRST:last, ["dfpdbt", "dfpsrp", "drstar"]] = [0, 1, 0]
    data.loc[FIRST + 4 : last, "drstar"] = 1
    model = load_model(work / "frb.mdl", "quarterly")
    system = estimate_model(model, data, diagnostics=False).system
    (work / "shock.yaml").write_text(SHOCK)
    scenario = load_scenario(work / "shock.yaml")
    start = time.process_time()
    forecast = solve_span(model, system, data, str(FIRST), str(last), False, True, scenario)
    seconds = time.process_time() - start
    for note in forecast.notes:
        print(f"  note: {note}")
    return seconds, forecast.values.loc[FIRST:last, model.endogenous], data.loc[FIRST:last]


def main(work: Path, with_bimets: bool) -> None:
    bimets("export", work)
    warm_up()  # loads the kernels, as the import of a package would
    seconds, solution, data = min((shocked(work, 9) for _ in range(3)), key=lambda run: run[0])
    rates = ", ".join(f"{value:+.5f}" for value in (solution["rff"] - data["rff"]).iloc[:3])
    output = 100 * (solution["xgdp"] / data["xgdp"] - 1).iloc[5]
    print(f"9 quarters: {seconds:.2f} s; rff {rates}; xgdp {output:+.5f}% in the sixth")
    long_seconds, _, _ = shocked(work, 200)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"200 quarters: {long_seconds:.1f} s, {megabytes:.0f} MB")
    if not with_bimets:
        return
    their_seconds = float(bimets("solve", work).split()[-1])
    theirs = pd.read_csv(work / "bimets.csv", index_col=0).set_axis(solution.index)[solution.columns]
    gap = ((solution - theirs).abs() / theirs.abs().clip(lower=1)).max().max()
    print(
        f"bimets, 9 quarters: {their_seconds:.1f} s, {their_seconds / seconds:.0f} times as long; within {gap:.0e}"
    )
    if not gap <= AGREEMENT:
        raise SystemExit("macroround and bimets disagree")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--alone", action="store_true", help="do not time bimets")
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), with_bimets=not parser.parse_args().alone)
