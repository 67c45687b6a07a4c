"""macroround beside whichever of bimets and ModelFlow are installed.

    python benchmarks/speed [--modelflow PYTHON] [--million]

Each task runs in a process of its own and reports CPU seconds after imports (the best of a few runs) and
its peak memory. FRB/US comes with bimets, so its tasks need that package.
"""

from __future__ import annotations

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

HERE = Path(__file__).parent
REGIONS = HERE.parents[1] / "tests" / "reference" / "regions"


def run(command: list[Any], work: Path, **variables: str) -> dict[str, float]:
    """A task prints its figures as JSON on its last line."""
    single = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **variables}
    with subprocess.Popen(
        [*map(str, command), REGIONS, work],
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | single,
        cwd=work,
    ) as task:
        assert task.stdout is not None
        output = task.stdout.read()
        _, status, usage = os.wait4(task.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return json.loads(output.splitlines()[-1]) | {"megabytes": usage.ru_maxrss / 1024}


def ours(task: str, work: Path, **variables: str) -> dict[str, float]:
    return run([sys.executable, HERE / "own.py", task], work, **variables)


def works(command: list[str]) -> bool:
    return bool(shutil.which(command[0])) and not subprocess.run(command, capture_output=True).returncode


def disagreement(work: Path, task: str, peer: str) -> str:
    """Stops if the answers differ by more than the tolerance, or for draws by more than chance."""
    own, other = (pd.read_csv(work / f"{name}-{task}.csv", index_col=0) for name in ("macroround", peer))
    other = other.rename(columns=str.lower).set_axis(own.index)[own.columns]
    if task.endswith("draws"):
        moving = own.loc["std"] > 1e-6 * own.loc["mean"].abs()
        errors = (own.loc["mean"] - other.loc["mean"]) / np.sqrt(
            (own.loc["std"] ** 2 + other.loc["std"] ** 2) / own.loc["draws"]
        )
        gap, limit = errors[moving].abs().max(), 4.5
        widths = (own.loc["std"] / other.loc["std"])[moving].median()
        text = f"means within {gap:.1f} standard errors; widths {widths:.2f} times theirs"
        gap = gap if abs(widths - 1) < 0.1 else np.inf
    else:
        gap = ((own - other).abs() / other.abs().clip(lower=1)).max().max()
        limit = 1e-7 if "frb" in task else 1e-6
        text = f"within {gap:.0e}"
    if not gap <= limit:
        raise SystemExit(f"{task}: macroround and {peer} disagree: {text}")
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--modelflow", default=sys.executable, help="a Python that has ModelFlow")
    parser.add_argument("--million", action="store_true", help="also a million draws")
    options = parser.parse_args()
    bimets = works(["Rscript", "-e", "library(bimets)"])
    modelflow = works([options.modelflow, "-c", "import modelclass"])
    peers = {
        "bimets": ["Rscript", HERE / "bimets.R"] if bimets else None,
        "modelflow": [options.modelflow, HERE / "flow.py"] if modelflow else None,
    }
    tasks = {"regions-solve": ("bimets", "modelflow"), "regions-draws": ("bimets",)}
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        cold = ours("first", work, NUMBA_CACHE_DIR=folder)
        print(f"first call, with the kernels to compile: {cold['seconds']:.1f} s")
        ours("first", work)  # fills the usual cache
        print("first call, with the kernels cached: {seconds:.2f} s".format(**ours("first", work)))
        if peers["bimets"]:
            run([*peers["bimets"], "export"], work)
            tasks |= {"frb-shock": ("bimets",), "frb-draws": ("bimets",)}
        for name in (name for name, command in peers.items() if not command):
            print(f"{name} is not installed")
        for task, rivals in tasks.items():
            own = ours(task, work)
            print(f"{task}: macroround {own['seconds']:.4f} s, {own['megabytes']:.0f} MB", flush=True)
            for peer in rivals:
                if command := peers[peer]:
                    other = run([*command, task], work)
                    first = f", first call {other['first']:.1f} s" if "first" in other else ""
                    print(
                        f"  {peer} {other['seconds']:.3f} s, {other['megabytes']:.0f} MB{first}: "
                        f"{other['seconds'] / own['seconds']:.1f} times as long; {disagreement(work, task, peer)}",
                        flush=True,
                    )
        for name, ratio in ours("scaling", work).items():
            if name != "megabytes":
                print(f"{name}: {ratio:.2f}", flush=True)
        if options.million:
            own = ours("million", work)
            print(f"a million draws: {own['seconds']:.0f} s on the clock, {own['megabytes']:.0f} MB")


main()
