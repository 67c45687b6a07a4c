"""A published round is the product of its recorded inputs, or it is not published."""

import json
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from macroround import MacroroundError, files
from macroround.archive.compare import compare_rounds
from macroround.archive.freeze import freeze_round
from macroround.archive.verify import verify_round
from macroround.forecast.scenarios import scenario
from macroround.forecasters.registry import KINDS
from macroround.rounds.workflow import stages

DATA = "data/raw/accounts/1942-03-01/klein_data.csv"
BASELINE = "config/scenarios/baseline.yaml"
ROUND = "config/rounds/klein.yaml"


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def growth_in_1942(file, **equal):
    rows = pd.read_parquet(file).query("variable == 'growth' and period == '1942'")
    ((column, value),) = equal.items()
    return rows.loc[rows[column] == value, "value"].item()


def revise_1941(project):
    """It takes growth in 1942 from 16.4 to 38.5."""
    *rows, _ = (project / DATA).read_text().splitlines()
    (project / DATA).write_text("\n".join([*rows, "1941,69.7,43.5,53.3,4.9,209.4,108.4,8.5,33.8,11.6,10"]))


def test_a_round_that_stopped_after_its_forecast_is_finished_by_plain_snakemake(project, macroround, root):
    out = project / "results/klein"
    revise_1941(project)
    partial = macroround(project, "run", "--until=forecast")
    assert "The report is not up to date" in partial.stderr and "16.4" not in partial.stdout
    assert growth_in_1942(out / "headlines.parquet", scenario="baseline") == pytest.approx(16.4, abs=0.05)
    with pytest.raises(MacroroundError, match=r"is not what its round published"):
        compare_rounds(out, root / "tests/rounds/stored/format-1")

    shutil.rmtree(project / ".snakemake")
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "-s",
        root / "Snakefile",
        "-c2",
        "results/klein/report.html",
    ]
    subprocess.run(command, cwd=project, check=True, capture_output=True)
    assert growth_in_1942(out / "headlines.parquet", scenario="baseline") == pytest.approx(38.5, abs=0.05)
    assert growth_in_1942(out / "klein/quantiles.parquet", quantile=0.5) == pytest.approx(38.5, abs=2)
    assert not (out / "klein/backtest.parquet").exists()


def test_an_edited_result_is_made_again_and_never_published(project, run_here):
    out = project / "results/klein"
    table = pd.read_parquet(out / "klein/headlines.parquet")
    table.assign(value=table["value"] + 100).to_parquet(out / "klein/headlines.parquet")
    edit(project / ROUND, "title: Klein", "title: Final")
    assert {"klein/forecast", "klein/backtest"} <= set(run_here(project))
    assert growth_in_1942(out / "headlines.parquet", scenario="baseline") == pytest.approx(16.4, abs=0.05)


def test_a_missing_result_is_made_again(project, macroround):
    file = project / "results/klein/klein/roots.parquet"
    before = file.read_bytes()
    file.unlink()
    macroround(project, "run")
    assert file.read_bytes() == before


@pytest.mark.parametrize("rule", ["explain", "publish"])
def test_an_edit_between_two_jobs_stops_the_round(project, run_here, rule):
    manifest = (project / "results/klein/manifest.json").read_bytes()
    edit(project / BASELINE, "add: 0.5", "add: 1.5")
    with pytest.raises(
        MacroroundError, match="klein/forecast have changed since it ran; run the round again"
    ):
        run_here(project, lambda job: job.rule == rule and edit(project / BASELINE, "add: 1.5", "add: 9.5"))
    assert (project / "results/klein/manifest.json").read_bytes() == manifest
    with pytest.raises(MacroroundError, match="cannot be frozen"):
        freeze_round(project / "results/klein")


def test_a_file_has_one_content_within_a_job(tmp_path):
    file = tmp_path / "baseline.yaml"
    file.write_text("changes: []")
    with files.pinned():
        files.file_hash(file)
        file.write_text("changes: [{variable: g, add: 1}]")
        with pytest.raises(MacroroundError, match=r"baseline\.yaml: was changed while the round ran"):
            scenario.load_scenario(file)
        file.write_text("changes: []")
        with pytest.raises(MacroroundError, match="was changed"):
            files.require_unchanged()


def test_every_file_that_a_job_reads_is_recorded(make_project, run_here, tmp_path):
    """Seen from the operating system's side, so that a reader which bypasses `files` shows too."""
    project, opened = make_project(tmp_path / "project"), set()
    listening = [True]
    sys.addaudithook(lambda event, given: listening and event == "open" and opened.add(str(given[0])))
    run_here(project)
    listening.clear()
    used = {(project / name).resolve() for name in opened if (project / name).is_file()}
    users = {file for file in used if project / "config" in file.parents or project / "data" in file.parents}
    inputs = json.loads((project / "results/klein/manifest.json").read_text())["inputs"]
    recorded = {project / entry["from_working_folder"] for entry in inputs.values()}
    assert users - recorded == {project / "config/config.yaml"}  # its settings are in the manifest


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_every_key_of_a_model_reaches_the_identity_of_a_job(kind):
    by_content = {"kind", "model", "recipe", "sample", "data", "baseline", "scenarios"}
    own = (stages.SHARE, stages.DRAWS, stages.ORIGINS, *kind.stages, kind.forecast_stage)
    assert by_content.union(stages.FORECAST_KEYS, *(stage.keys for stage in own)) >= set(
        kind.spec.model_fields
    )


@pytest.mark.parametrize("name", ["report.html", "tables.xlsx", "summary.json", "klein/draws/0.parquet"])
@pytest.mark.parametrize("command", [freeze_round, verify_round])
def test_freeze_and_verify_cover_the_files_that_people_read(project, name, command):
    (project / "results/klein" / name).write_text("edited")
    with pytest.raises(MacroroundError, match=f"{name} differs"):
        command(project / "results/klein")


def test_a_previous_round_that_was_edited_is_refused(project, run_here):
    (project / "config/rounds/later.yaml").write_text(
        "{extends: klein.yaml, previous: {results: ../../results/klein}}"
    )
    with (project / "results/klein/klein/system.json").open("a") as file:
        file.write(" ")
    with pytest.raises(MacroroundError, match=r"system\.json: is not what its round published"):
        run_here(project, round="later")
    assert not (project / "results/later/klein").exists()
