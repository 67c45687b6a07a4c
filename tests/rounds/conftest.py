import os
import shutil
import subprocess
import sys
import textwrap

import pytest

FILES = {
    "config/config.yaml": "round: klein",
    "config/recipes/klein.yaml": """
        frequency: annual
        sources: {accounts: {file: klein*.csv, publisher: "Klein (1950)"}}
        series:
    """
    + "".join(
        f"      {name}: {{source: accounts}}\n    "
        for name in ["cn", "p", "wp", "i", "k", "x", "wg", "g", "t", "a"]
    ),
    "config/scenarios/baseline.yaml": """
        assumptions: {g: hold, t: hold, wg: hold, a: hold}
        changes: [{add_factor: cn, add: 0.5, why: "=1+1 </script><script>alert(1)</script>"}]
    """,
    "config/scenarios/spending.yaml": "changes: [{variable: g, add: 1}]",
    "config/rounds/klein.yaml": """
        title: Klein <b>I</b>
        models:
          klein:
            model: ../models/klein.yaml
            recipe: ../recipes/klein.yaml
            baseline: ../scenarios/baseline.yaml
            scenarios: ../scenarios/spending.yaml
            horizon: 3
            headlines:
              growth: {label: "=Growth <img src=x onerror=alert(1)> %{y}", formula: 100*@pchy(x)}
              profits: {formula: p}
            contributions: [x]
            multipliers: [g]
            uncertainty: {draws: 600, jobs: 2, events: {slump: {condition: growth < 0}}}
            backtest: {from: 1936, horizons: [1, 2], draws: 100, jobs: 2}
    """,
}


@pytest.fixture(scope="session")
def make_project(reference):
    """make_project(folder) lays out a small project on Klein's model."""

    def make(folder):
        copies = {"klein.yaml": "config/models", "klein_data.csv": "data/raw/accounts/1942-03-01"}
        for name, place in copies.items():
            (folder / place).mkdir(parents=True)
            shutil.copy(reference / "klein" / name, folder / place)
        for name, text in FILES.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(textwrap.dedent(text), encoding="utf-8")
        return folder

    return make


@pytest.fixture(scope="session")
def macroround():
    """macroround(folder, *words) runs the command there."""

    def run(folder, *words, check=True, **variables):
        command = [sys.executable, "-m", "macroround", *map(str, words)]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, env=os.environ | variables)
        assert "Traceback" not in done.stderr
        assert not check or done.returncode == 0, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def finished(make_project, macroround, tmp_path_factory):
    """The project after a run with its backtest. Copy it before changing anything."""
    folder = make_project(tmp_path_factory.mktemp("finished") / "мой проект")
    macroround(folder, "run", "--backtest")
    return folder


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")
