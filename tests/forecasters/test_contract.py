"""What every kind of forecaster must do. A new kind needs an entry in EXAMPLES, and then all of these run on it."""

import shutil

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from macroround.files import read_parquet
from macroround.forecast.scenarios.scenario import Scenario
from macroround.forecast.schema import UncertaintySpec
from macroround.forecasters.registry import KINDS, open_results
from macroround.forecasters.results import read_baseline_values
from macroround.project.check import faults
from macroround.rounds.plan import make_plan
from macroround.rounds.real_time import known_at
from macroround.rounds.stages.backtests import forecast_at
from macroround.rounds.stages.changes import changes_between
from macroround.rounds.workflow.execute import execute

# The keys of the kind's entry, besides those in ROUND.
EXAMPLES = {
    "structural": "model: model.yaml, baseline: structural.yaml",
    "dsge": "model: small_nk.mod, baseline: dsge.yaml, posterior: {draws: 0}",
    "bvar": "kind: bvar, series: {dy_obs: level, pi_obs: change, r_obs: growth}, lags: 2, baseline: bvar.yaml",
    "nowcast": "kind: nowcast, targets: {dy_obs: rate, pi_obs: rate, r_obs: rate}",
    "pool": "kind: pool, targets: {dy_obs: rate, pi_obs: rate, r_obs: rate}",
    "var": "kind: var, variables: [dy_obs, pi_obs, r_obs]",
}
ROUND = """
models:
  m: {%s, recipe: recipe.yaml, anchor: [dy_obs], horizon: 6,
      headlines: {growth: {formula: dy_obs}, inflation: {formula: pi_obs}, real_rate: {formula: r_obs - pi_obs}},
      uncertainty: {draws: 300, jobs: 2},
      backtest: {from: 2007Q3, headlines: [growth, inflation], horizons: [1], draws: 50, jobs: 1}}
"""
FILES = {
    "recipe.yaml": """
        frequency: quarterly
        sources: {us: {file: us.csv}}
        series: {dy_obs: {source: us}, pi_obs: {source: us}, r_obs: {source: us}}
    """,
    "model.yaml": """
        frequency: quarterly
        equations:
          dy_obs: {equation: dy_obs = c(1) + c(2)*dy_obs(-1) + c(3)*r_obs(-1)}
          pi_obs: {equation: pi_obs = c(1) + c(2)*dy_obs(-1), ma: 1}
          r_obs: {equation: r_obs = c(1) + c(2)*r_obs(-1) + c(3)*pi_obs}
    """,
    "structural.yaml": "changes: [{add_factor: pi_obs, add: 0.5, decay: 0.5}]",
    "bvar.yaml": "changes: [{variable: pi_obs, add: 0.5, decay: 0.5, from: start+1, to: start+2}]",
    "dsge.yaml": "changes: [{variable: pi_obs, add: 0.5, from: start+1, to: start+2, using: [e_u]}]",
}
EARLY_RATE = 3.25  # is out for 2008Q1, before the other series


def plan_in(folder):
    return make_plan(
        {"round": folder / "round.yaml", "out": folder / "out", "data": folder, "backtest": True}
    )


def run(folder, until="publish"):
    for job in plan_in(folder).out_of_date():
        wildcards = {"folder": job.folder.parent, "model": job.folder.name}
        wildcards |= {} if job.number is None else {"job": job.number}
        execute(lambda job=job, wildcards=wildcards: plan_in(folder).job(job.rule, wildcards))
        if job.rule == until:
            break
    return plan_in(folder).round.models["m"]


@pytest.fixture(scope="module", params=KINDS)
def model(request, tmp_path_factory, reference):
    """A finished round's only model."""
    folder = tmp_path_factory.mktemp(request.param)
    for name, text in {**FILES, "round.yaml": ROUND % EXAMPLES[request.param]}.items():
        (folder / name).write_text(text.replace("\n        ", "\n") if name in FILES else text)
    shutil.copy(reference / "small_nk/small_nk.mod", folder)
    data = pd.read_csv(reference / "small_nk/data.csv").tail(24)
    (folder / "us.csv").write_text(data.to_csv(index=False) + f"2008Q1,,,{EARLY_RATE}\n")
    made = run(folder)
    assert made.kind is KINDS[request.param]
    return made


@pytest.fixture(scope="module")
def fitted(model):
    return model.kind.load(model)


@pytest.fixture(scope="module")
def baseline(model, fitted):
    return fitted.baseline(model.information_set(), model.spec.horizon, model.baseline)


def draws(model, fitted, around, rows):
    return fitted.draws(around, model.baseline, model.forecaster.headlines, UncertaintySpec(draws=300), rows)


def test_check_finds_no_fault_and_the_report_has_its_sections(model):
    assert faults(model.request, with_releases=True) == []
    results = open_results(model.folder)
    assert model.kind.sections().model(results)
    assert "The fans come from 300 draws of: ." not in (model.request.out / "report.html").read_text()


def test_the_forecast_covers_the_horizon_and_keeps_every_actual(model, baseline):
    data = model.information_set().data
    assert baseline.setup.start == model.forecaster.start(model.information_set()) == pd.Period("2008Q1")
    assert baseline.values.loc["2008Q1":"2009Q2", data.columns].notna().to_numpy().sum() == 6 * 3
    assert_frame_equal(
        baseline.values.loc[data.index, data.columns].where(data.notna()), data, check_names=False
    )


def test_an_actual_holds_in_every_draw(model, fitted, baseline):
    drawn = draws(model, fitted, baseline, range(300))
    assert (drawn["real_rate", "2008Q1"] + drawn["inflation", "2008Q1"]).to_numpy() == pytest.approx(
        EARLY_RATE
    )
    assert drawn["growth", "2008Q1"].std() > 0


def test_an_empty_scenario_is_the_baseline(fitted, baseline):
    assert_frame_equal(fitted.scenario(baseline, Scenario("empty")).values, baseline.values, rtol=1e-10)


def test_a_model_restored_from_its_results_gives_the_stored_forecast(model):
    results = open_results(model.folder)
    stored = read_baseline_values(model.folder)
    again = model.kind.restore(results).baseline(
        model.information_set(), results.record.horizon, results.record.baseline_scenario()
    )
    assert_frame_equal(again.values[stored.columns], stored, check_exact=True, check_names=False)


def test_draws_around_the_stored_baseline_are_those_around_the_solved_one(model, fitted, baseline):
    stored = pd.concat(read_parquet(model.folder / f"draws/{job}.parquet") for job in range(2))
    solved = draws(model, fitted, baseline, range(300))
    assert stored.to_numpy() == pytest.approx(solved.to_numpy(), rel=1e-12, abs=1e-12)


def test_draws_do_not_depend_on_the_split_into_jobs(model, fitted, baseline):
    whole = draws(model, fitted, baseline, range(300))
    parts = [draws(model, fitted, baseline, rows) for rows in (range(256), range(256, 300))]
    assert_frame_equal(pd.concat(parts), whole, check_exact=True)


def test_data_after_an_origin_do_not_change_its_forecast(model, with_inputs):
    inputs = read_parquet(model.folder / "inputs.parquet")
    inputs.loc[inputs["period"] > "2007Q3", "value"] *= 3
    known = known_at(with_inputs(model, inputs), pd.Period("2007Q3"))
    again = forecast_at(model, known, model.information_set().data)[0]
    made = read_parquet(model.folder / "backtest.parquet").query("method == 'model' and origin == '2007Q3'")
    assert len(made) == 2 and again["value"].tolist() == made["value"].tolist()


def test_the_causes_of_a_change_add_up_and_are_the_true_ones(model, tmp_path):
    folder = shutil.copytree(model.request.file.parent, tmp_path / "later")
    data = folder / "us.csv"
    data.write_text(data.read_text().replace("2008Q1,,,", "2008Q1,-0.5,4,"))
    later = run(folder, until=model.kind.forecast_stage.rule)
    table, notes = changes_between(model.folder, later.folder)
    whole = table[table["variable"] == "growth"].groupby("period")["value"].sum()
    gap = open_results(later.folder).path("growth") - open_results(model.folder).path("growth")
    assert len(whole) == 7 and whole.to_numpy() == pytest.approx(gap[whole.index].to_numpy(), abs=1e-9)
    causes = set(table.loc[table["value"].abs() > 1e-9, "cause"])
    assert "re-estimation" in causes and causes <= {"data revisions", "new data", "re-estimation"}
    assert notes == []
