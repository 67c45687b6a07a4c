"""Rounds with --sample: one through the command, one stage by stage."""

import json
import subprocess
import sys

import pandas as pd
import pyarrow.parquet
import pytest

from macroround import read_data
from macroround.errors import ConfigError
from macroround.rounds.config import load_round
from macroround.rounds.plan import make_plan
from macroround.rounds.project import make_request


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    command = [sys.executable, "-m", "macroround", "run", "pakistan", "--sample"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "simulated data" in done.stdout
    return folder / "results" / "pakistan-sample"


def test_every_parquet_file_says_that_it_is_simulated(out):
    files = list(out.rglob("*.parquet"))
    assert {"coefficients", "quantiles", "forecast", "databank", "0"} <= {file.stem for file in files}
    for file in files:
        assert pyarrow.parquet.read_schema(file).metadata[b"simulated"] == b"true", file
        assert pd.read_parquet(file)["simulated"].all(), file
    assert set(pd.read_parquet(out / "pakistan/databank.parquet")["status"]) == {"simulated"}
    assert json.loads((out / "manifest.json").read_text())["simulated"] is True


def test_every_table_and_chart_says_so_too(out):
    captions = (out / "report.html").read_text(encoding="utf-8").split("<figcaption>")[1:]
    assert len(captions) > 30
    assert all("simulated data" in caption.partition("</figcaption>")[0] for caption in captions)


def test_the_files_look_like_the_publishers(out):
    text = (out / "pakistan/simulated_releases/simulated_survey.csv").read_bytes()
    assert text.startswith("SIMULATED DATA –".encode("cp1252")) and b",1972-73," in text
    assert 5e6 < read_data(out / "pakistan/databank.parquet", "annual").loc["2006", "gdpn"] < 1e7


def test_the_structural_models_of_a_round_run_on_their_own_samples(tmp_path):
    plan = make_plan({"round": "azerbaijan", "sample": True, "out": tmp_path})
    to_the_forecast = {"sample", "read", "prepare", "validate", "estimate", "forecast"}
    for_the_pool = {"share", "past", "members", "pool_forecast"}
    for job in plan.jobs:
        if job.folder.name != "dsge" and job.rule in to_the_forecast | for_the_pool:
            job.work()
    for name in ("memaz", "forsaz"):
        part = plan.round.models[name]
        table = pd.read_parquet(part.folder / "headlines.parquet").query(
            "scenario == 'baseline' and not actual"
        )
        for name in ("gdp_growth", "inflation"):
            years = table[(table["variable"] == name) & table["period"].isin(["2026", "2027"])]
            assert len(years) == 2 and years["value"].between(-5, 15).all()


def test_a_sample_never_takes_a_real_rounds_folder(tmp_path, write):
    write("config/rounds/mine.yaml", "title: Mine")
    write("config/config.yaml", "{round: mine, out: december, data: nowhere, as_of: 2020-01-01}")
    assert make_request({"sample": True}, tmp_path).out.name == "december-sample"
    write("real/manifest.json", '{"format_version": 1}')
    with pytest.raises(ConfigError, match="must not overwrite"):
        make_request({"sample": True, "out": "real"}, tmp_path)
    with pytest.raises(ConfigError, match="does not go with --data"):
        make_request({"sample": True, "data": "real"}, tmp_path)


def test_a_sample_that_the_project_asks_for_is_traced_to_its_line(tmp_path, write):
    write("config/rounds/mine.yaml", "title: Mine")
    write("config/config.yaml", "round: mine\nsample: true\n")
    with pytest.raises(ConfigError, match=r"config.yaml, line 2.*--data; remove 'sample: true'"):
        make_request({"data": "real"}, tmp_path)


def test_a_real_round_is_not_compared_with_a_sample(out, root, write):
    file = write("next.yaml", f"extends: {root}/config/rounds/pakistan.yaml\nprevious: {{results: {out}}}")
    with pytest.raises(ConfigError, match="a round on simulated data"):
        load_round(make_request({"round": file}))


def test_a_model_without_a_sample_says_so():
    with pytest.raises(ConfigError, match="nothing to simulate"):
        make_plan({"round": "kazakhstan", "sample": True})
