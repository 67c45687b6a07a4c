"""Kills, a full disk and two runs at once. Each must end with the results of an undisturbed run."""

import os
import signal
import subprocess
import sys
import time

import pytest

from macroround.files import file_hash

resource = pytest.importorskip("resource", reason="needs POSIX signals and limits")
COMMAND = [sys.executable, "-m", "macroround", "run", "--out", "other"]


def tables(folder):
    files = [
        file
        for file in folder.rglob("*.parquet")
        if "backtest" not in file.name and file.parent.name != "origins"
    ]
    return {file.relative_to(folder): file_hash(file) for file in files}


def start(folder, *words, **options):
    return subprocess.Popen(
        [*COMMAND, *words], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options
    )


def test_kills_and_a_full_disk(project, macroround):
    expected = tables(project / "results" / "klein")
    for trigger in (
        "klein/inputs.parquet",
        "klein/coefficients.parquet",
        "klein/values.parquet",
        "klein/draws/*.parquet",
    ):
        with start(project, "--cores", "1", start_new_session=True) as run:
            while not list((project / "other").glob(trigger)):
                assert run.poll() is None, run.stdout.read()
                time.sleep(0.002)
            os.killpg(run.pid, signal.SIGKILL)
        assert not (project / "other" / "manifest.json").exists()

    # A write past this limit fails as it does on a full disk; only the report is that large.
    with start(
        project, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3_000_000, 3_000_000))
    ) as run:
        output = run.stdout.read()
    assert run.returncode == 1
    assert "report.html: cannot be written" in output
    assert not list((project / "other").glob("*report*"))

    macroround(project, "run", "--out", "other")
    assert tables(project / "other") == expected
    assert tables(project / "results" / "klein") == expected


def test_two_runs_in_one_folder_take_turns(project):
    runs = [start(project), start(project)]
    outputs = [run.communicate()[0] for run in runs]
    assert [run.returncode for run in runs] == [0, 0], outputs
    assert sorted("Waiting for another run" in text and "Nothing to be done" in text for text in outputs) == [
        False,
        True,
    ]
    assert tables(project / "other") == tables(project / "results" / "klein")
