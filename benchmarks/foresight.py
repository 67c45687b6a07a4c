"""Perfect-foresight paths of `.mod` files, beside Dynare's.

    python benchmarks/foresight.py [--dynare FOLDER] [--keep DIR] FILE...

Each file is cut after its first simulation, and Dynare's tolerances are tightened. All run in one Octave process.
A difference is relative to the value, or to 1 if that is larger.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

import pandas as pd

from macroround.errors import MacroroundError
from macroround.solve.stacked.mod_paths import Simulation, simulate_mod

AGREEMENT = 1e-6
SOLVER = re.compile(r"^\s*(perfect_foresight_solver|simul)\b[^;]*;", re.MULTILINE)
TIGHT = "options_.solve_tolf = 1e-12; options_.dynatol.f = 1e-11; options_.dynatol.x = 1e-11;\n"
SAVE = """
verbatim;
if oo_.deterministic_simulation.status
  out = fopen('{name}.csv', 'w');
  fprintf(out, '%s\\n', strjoin(M_.endo_names(1:M_.orig_endo_nbr)', ','));
  fclose(out);
  solved = oo_.endo_simul(1:M_.orig_endo_nbr, M_.maximum_lag + (1:options_.periods))';
  dlmwrite('{name}.csv', solved, '-append', 'precision', '%.13g');
end
end;
"""


def run_dynare(files: list[Path], work: Path, dynare: str) -> None:
    """It writes m0.csv, m1.csv, ... for the files that it can solve."""
    script = [f"addpath {dynare}"]
    for number, file in enumerate(files):
        text = file.read_text(encoding="latin-1")
        solver = SOLVER.search(text)
        assert solver is not None
        name = f"m{number}"
        cut = TIGHT + text[: solver.end()] + SAVE.format(name=name)
        (work / f"{name}.mod").write_text(cut, encoding="latin-1")
        script += ["try", f"dynare {name} nolog", "catch fault", "disp(fault.message)", "end"]
    (work / "each_file.m").write_text("\n".join(script))
    with (work / "dynare.log").open("w") as log:
        subprocess.run(
            ["octave-cli", "--eval", "source each_file.m"], cwd=work, stdout=log, stderr=log, check=False
        )


def main(files: list[Path], work: Path, dynare: str) -> None:
    ours: dict[Path, Simulation] = {}
    for file in files:
        try:
            ours[file] = simulate_mod(file)
        except MacroroundError as error:
            print(f"refused: {str(error).splitlines()[0]}")
    run_dynare(list(ours), work, dynare)
    gaps = []
    for number, (file, simulation) in enumerate(ours.items()):
        if not (work / f"m{number}.csv").exists():
            print(f"{file}: Dynare gives no path")
            continue
        theirs = pd.read_csv(work / f"m{number}.csv")
        own = simulation.paths.iloc[1:-1].reset_index(drop=True)[theirs.columns]
        gaps.append(((own - theirs).abs() / theirs.abs().clip(lower=1)).max(axis=None))
        print(f"{file}: {theirs.shape[1]} variables, {len(theirs)} periods, within {gaps[-1]:.0e}")
    if not gaps or not all(gap <= AGREEMENT for gap in gaps):
        raise SystemExit("macroround and Dynare disagree")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--dynare", default="/usr/lib/dynare/matlab", help="Dynare's folder of MATLAB code")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep Dynare's paths and log")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        main(options.files, options.keep or Path(folder), options.dynare)
