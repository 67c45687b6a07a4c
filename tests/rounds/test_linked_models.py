"""Models that share a databank, and jobs that wait for those of another model."""

import shutil
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macroround.errors import MacroroundError
from macroround.forecasters.kind import JobsOf, Stage, Task
from macroround.forecasters.var.kind import VarKind
from macroround.project.check import faults
from macroround.rounds.plan import make_plan
from macroround.rounds.project import make_request

RECIPE = """
frequency: quarterly
sources: {us: {file: data.csv}}
series: {dy_obs: {source: us}, pi_obs: {source: us, checks: {range: [0, 3], severity: {range: warning}}}}
"""
BACKTEST = "backtest: {from: 2007Q3, horizons: [1], draws: 20, jobs: 1}"
ENTRIES = {
    "b": f"kind: var, data: a, variables: [dy_obs, pi_obs], {BACKTEST}",
    "a": f"kind: var, recipe: recipe.yaml, variables: [dy_obs, pi_obs], {BACKTEST}",
}


@pytest.fixture
def round_of(tmp_path, reference):
    """round_of(entries) writes a round and its previous one, and gives the settings that run them."""
    shutil.copy(reference / "small_nk/data.csv", tmp_path)
    (tmp_path / "recipe.yaml").write_text(RECIPE)
    (tmp_path / "before.yaml").write_text("extends: round.yaml\ncut: 1")

    def make(entries):
        models = "".join(f"  {name}: {{{keys}}}\n" for name, keys in entries.items())
        (tmp_path / "round.yaml").write_text(f"previous: {{round: before.yaml}}\nmodels:\n{models}")
        return {"round": tmp_path / "round.yaml", "data": tmp_path, "out": tmp_path / "out"}

    return make


def test_a_model_on_shared_data_gives_what_it_would_on_its_own(round_of, run_here, tmp_path):
    ran = run_here(tmp_path, **round_of(ENTRIES), backtest=True)
    assert [name for name in ran if name.startswith("previous/b")] == [
        f"previous/b/{rule}" for rule in ("share", "var_estimate", "var_forecast")
    ]
    out = tmp_path / "out"
    for table in ("databank", "values", "changes", "backtest"):
        own, shared = (pd.read_parquet(out / name / f"{table}.parquet") for name in "ab")
        pd.testing.assert_frame_equal(own, shared, check_exact=True)
    page = (out / "report.html").read_text()
    assert page.count("Prepared by the recipe") == page.count("Checks found something unusual") == 1

    options = round_of(ENTRIES | {"b": "kind: var, data: a, variables: [r_obs]"})
    assert "does not make r_obs" in faults(make_request(options), with_releases=True)[0]
    with pytest.raises(MacroroundError, match=r"(?s)round.yaml.*b takes from a.*r_obs: the model needs"):
        run_here(tmp_path, **options)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"b": "data: c"}, "which has no 'c'"),
        ({"b": "data: b"}, "b takes its data from b"),
        ({"b": "data: a", "a": "data: b"}, "b takes its data from a takes its data from b"),
        ({"b": "data: a, recipe: recipe.yaml"}, "does not go with 'recipe'"),
    ],
)
def test_the_key_data_must_lead_to_a_recipe(round_of, entries, message):
    entries = {name: f"kind: var, variables: [dy_obs], {keys}" for name, keys in entries.items()}
    (fault,) = faults(make_request(round_of(ENTRIES | entries)), with_releases=False)
    assert message in fault and "round.yaml" in fault and "line " in fault


def test_a_later_file_can_change_where_the_data_come_from(round_of, tmp_path):
    options = round_of(ENTRIES) | {"round": tmp_path / "later.yaml"}
    options["round"].write_text("extends: round.yaml\nmodels: {a: {data: b}, b: {recipe: recipe.yaml}}")
    assert make_plan(options).models_with("share") == ["a"]


def with_links(monkeypatch, before_estimate, before_forecast):
    """Each maps a model to the jobs of others that must come before that step of its own."""
    tasks = VarKind.tasks

    def linked(kind, entry):
        (estimate,) = tasks(kind, entry)
        last = Task(Stage("last", ()), print, after_others=before_forecast.get(entry.name, ()))
        return [replace(estimate, after_others=before_estimate.get(entry.name, ())), last]

    monkeypatch.setattr(VarKind, "tasks", linked)


def test_jobs_of_two_models_interleave_whatever_their_order(round_of, monkeypatch):
    entries = ENTRIES | {"c": ENTRIES["a"]}
    with_links(monkeypatch, {"c": (JobsOf("b", "var_estimate"),)}, {"b": (JobsOf("c", "forecast"),)})
    way = ["a/validate", "b/share", "b/var_estimate", "c/var_estimate", "c/var_forecast", "b/var_forecast"]

    @given(order=st.permutations("abc"))
    def holds(order):
        names = [job.name for job in make_plan(round_of({name: entries[name] for name in order})).jobs]
        for steps in (way, [f"previous/{name}" for name in way]):
            assert [name for name in names if name in steps] == steps

    holds()
    before, after = (
        {job.name: job.identity for job in make_plan(round_of(entries | {"c": keys})).publication.after}
        for keys in (entries["c"], entries["c"] + ", horizon: 3")
    )
    changed = {name for name in before if before[name] != after[name]}
    assert "b/var_forecast" in changed and "b/var_estimate" not in changed


def test_a_backtest_job_runs_unasked_if_another_model_needs_it(round_of, monkeypatch, tmp_path):
    with_links(monkeypatch, {}, {"b": (JobsOf("a", "origins"),)})
    options = round_of(ENTRIES) | {"round": tmp_path / "alone.yaml"}
    options["round"].write_text("extends: round.yaml")
    names = [job.name for job in make_plan(options).jobs]
    assert "a/origins-0" in names and "a/backtest" not in names


@pytest.mark.parametrize(
    ("wanted", "message"),
    [
        (
            JobsOf("b", "forecast"),
            "circle: 'var_estimate' of b needs 'var_estimate' of a needs 'var_forecast' of b",
        ),
        (JobsOf("z", "forecast"), "needs the model 'z'"),
        (JobsOf("b", "draws"), "needs 'draws' of b, which has no such job"),
    ],
)
def test_a_link_that_cannot_be_met_is_an_error(round_of, monkeypatch, wanted, message):
    with_links(monkeypatch, {"a": (wanted,), "b": (JobsOf("a", "var_estimate"),)}, {})
    (fault,) = faults(make_request(round_of(ENTRIES)), with_releases=False)
    assert message in fault and "round.yaml" in fault
