"""A round through a real SLURM, started on loopback in namespaces of its own."""

import importlib.util
import os
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import pytest

from macroround.cli.workflow import with_profiles
from macroround.rounds.project import BUNDLE

TOOLS = ("unshare", "ip", "munged", "slurmctld", "slurmd", "sbatch")
NO_ACCOUNTING = ["--slurm-no-account", "--slurm-status-command", "squeue"]
IMPATIENT = ["--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1"]


@pytest.fixture
def cluster(unavailable):
    """The daemons' folder. Its path is short, since it holds sockets."""
    path = f"{os.environ['PATH']}:/usr/sbin:/sbin"
    if lacking := [tool for tool in TOOLS if not shutil.which(tool, path=path)]:
        unavailable(f"SLURM cannot start here: it needs {', '.join(lacking)}")
    if os.geteuid():
        unavailable("SLURM cannot start here: its namespaces need root")
    if not importlib.util.find_spec("snakemake_executor_plugin_slurm"):
        unavailable("needs the extra macroround[slurm]")
    with tempfile.TemporaryDirectory(prefix="slurm") as folder:
        yield Path(folder)


def parquet(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.parquet")}


def test_a_round_through_slurm_gives_the_files_of_a_local_run(
    cluster, python, make_project, request, unavailable, tmp_path
):
    project = make_project(tmp_path / "на кластере")
    command = [python, "-m", "macroround", "run", "--backtest", "--profile", "config/profiles/slurm"]
    done = subprocess.run(
        ["bash", Path(__file__).with_name("with_slurm.sh"), cluster, *command, *NO_ACCOUNTING, *IMPATIENT],
        cwd=project,
        capture_output=True,
        text=True,
        timeout=900,
    )
    if done.returncode == 77:
        unavailable(f"SLURM cannot start here: {done.stderr}")
    assert done.returncode == 0, done.stderr

    log = (project / "results/klein/logs/snakemake.log").read_text(encoding="utf-8")
    submitted = dict(re.findall(r"SLURM jobid (\d+) .*?/rule_(\w+)/", log))
    assert Counter(submitted.values()) == {"estimate": 1, "draws": 2, "origins": 2}
    ended = [dict(re.findall(r"(\w+)=(\S*)", line)) for line in (cluster / "jobs").read_text().splitlines()]
    assert {job["JobId"]: job["JobState"] for job in ended} == dict.fromkeys(submitted, "COMPLETED")
    assert all(job["TimeLimit"].isdigit() and "mem=2000M" in job["Tres"] for job in ended)

    ours = parquet(project / "results/klein")
    local = parquet(request.getfixturevalue("finished") / "results/klein")
    assert {"forecast.parquet", "klein/quantiles.parquet", "klein/backtest.parquet"} <= set(ours)
    assert set(ours) == set(local)
    assert [name for name in ours if ours[name] != local[name]] == []


def test_a_profile_is_the_project_s_own_or_else_the_bundled_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bundled = str(BUNDLE / "config/profiles/slurm")
    assert with_profiles(["--profile", "slurm", "-n"]) == ["--profile", bundled, "-n"]
    assert with_profiles(["--profile=config/profiles/slurm"]) == ["--profile", bundled]
    assert with_profiles(["--profile", "site"]) == ["--profile", "site"]
    shutil.copytree(bundled, "config/profiles/slurm")
    assert with_profiles(["--profile", "slurm"]) == ["--profile", str(Path("config/profiles/slurm"))]
