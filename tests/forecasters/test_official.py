"""A pool in a round, and the official forecast that is steered onto it. The data are simulated."""

import shutil

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macroround.files import read_parquet
from macroround.forecast.uncertainty.widths import with_width_of
from macroround.forecasters.registry import open_results
from macroround.project.check import examine, faults
from macroround.rounds.plan import make_plan
from macroround.rounds.project import make_request
from macroround.rounds.stages.changes import changes_between
from macroround.rounds.workflow.execute import execute

ROUND = """
official: pool
models:
  core:
    model: model.yaml
    recipe: recipe.yaml
    baseline: baseline.yaml
    scenarios: [spending.yaml]
    anchor: [gdp]
    horizon: 6
    headlines:
      growth: &growth {formula: 100*@pchy(gdp)}
      inflation: &inflation {formula: 100*@pchy(cpi)}
      investment: {formula: 100*@pchy(inv)}
    uncertainty: {draws: 2000, events: {slow: {condition: growth < 2.5}}}
    backtest: {from: 2022Q4, headlines: [growth, inflation, investment], horizons: [1, 2], draws: 50, jobs: 1}
  pool:
    kind: pool
    data: core
    targets: {gdp: volume, cpi: price}
    members: [core]
    anchor: [gdp]
    horizon: 6
    headlines: {growth: *growth, inflation: *inflation}
    uncertainty: {draws: 2000}
"""
FILES = {
    "round.yaml": ROUND,
    "recipe.yaml": """
frequency: quarterly
sources: {accounts: {file: accounts.csv, delay: 100}, months: {file: months.csv, delay: 5}}
series:
  cons: {source: accounts}
  inv: {source: accounts}
  gov: {source: accounts}
  gdp: cons + inv + gov
  output: {source: months}
  prices: {source: months}
  cpi: {formula: prices, steps: [{aggregate: mean}]}
""",
    "model.yaml": """
frequency: quarterly
equations:
  cons: {equation: d(cons) = c(1)}
  inv: {equation: d(inv) = c(1)}
  gdp: gdp = cons + inv + gov
  cpi: {equation: dlog(cpi) = c(1) + c(2)*dlog(cpi(-1))}
""",
    "baseline.yaml": "assumptions: {gov: hold}\nchanges:\n  - {add_factor: cons, residuals: 4, decay: 0.5}\n",
    "spending.yaml": "changes: [{variable: gov, from: start+2, add: 3}]",
}
AHEAD = list(pd.period_range("2024Q1", periods=6, freq="Q").astype(str))


def write_data(folder):
    """The accounts end in 2023Q4. The months, of output close to GDP and of prices, run a quarter further."""
    generator = np.random.default_rng(4)
    quarters = pd.period_range(end="2024Q1", periods=29, freq="Q")
    moves = generator.normal([0.5, 0.25, 0.05], [0.2, 0.5, 0.02], (29, 3))
    accounts = pd.DataFrame(np.array([60, 20, 20]) + moves.cumsum(axis=0), quarters, ["cons", "inv", "gov"])
    accounts[:-1].to_csv(folder / "accounts.csv", index_label="period")
    months = pd.DataFrame(index=pd.period_range(end="2024-03", periods=87, freq="M"))
    months["output"] = np.repeat(accounts.sum(axis=1).to_numpy(), 3) + generator.normal(0, 0.05, 87)
    months["prices"] = 100 * np.exp(generator.normal(0.004, 0.002, 87).cumsum())
    months.to_csv(folder / "months.csv", index_label="period")
    return accounts.sum(axis=1)


def options(folder):
    return {"round": folder / "round.yaml", "out": folder / "out", "data": folder, "backtest": True}


def run(folder, without=("explain", "draws", "quantiles", "origins", "backtest", "publish")):
    """The rules that ran."""
    jobs = [job for job in make_plan(options(folder)).out_of_date() if job.rule not in without]
    for job in jobs:
        wildcards = {"folder": job.folder.parent, "model": job.folder.name}
        wildcards |= {} if job.number is None else {"job": job.number}
        execute(lambda job=job, wildcards=wildcards: make_plan(options(folder)).job(job.rule, wildcards))
    return [job.rule for job in jobs]


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def results(folder, model="core"):
    return open_results(folder / "out" / model)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("official")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    write_data(folder)
    run(folder, without=())
    return folder


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "project")


def test_the_headlines_are_the_pools_and_the_identity_holds(finished):
    core = results(finished)
    for name in ("growth", "inflation"):
        assert core.path(name).to_dict() == pytest.approx(
            results(finished, "pool").path(name).to_dict(), abs=1e-7
        )
        assert (core.path(name) - core.path(name, "model_alone")).abs().max() > 0.01
    published = read_parquet(finished / "out/forecast.parquet").query(
        "model == 'core' and scenario == 'baseline'"
    )
    values = published.pivot(index="period", columns="variable", values="value")
    assert values["gdp"].tolist() == pytest.approx((values["cons"] + values["inv"] + values["gov"]).tolist())


def test_the_nowcast_finds_the_quarter_that_its_indicator_has_seen(finished, tmp_path):
    gdp = write_data(tmp_path)
    assert results(finished).path("gdp", table="values")["2024Q1"] == pytest.approx(gdp.iloc[-1], abs=0.1)


def test_the_pool_is_the_weighted_mean_of_its_members(finished):
    members = results(finished, "pool").rows("members", variable="gdp", period="2024Q4").set_index("member")
    assert members.at["core", "value"] == pytest.approx(
        results(finished).path("growth", "model_alone")["2024Q4"]
    )
    assert members["weight"].sum() == pytest.approx(1)
    mean_of_logs = members["weight"] @ np.log1p(members["value"] / 100)
    assert results(finished).path("growth")["2024Q4"] == pytest.approx(100 * np.expm1(mean_of_logs))


def test_the_moves_are_the_smallest_in_units_of_each_equations_residuals(finished):
    """Both equations move GDP one for one, so the least squares share a gap in proportion to their variances."""
    core = results(finished)
    table = core.table("add_factors").pivot(index="period", columns=["scenario", "equation"], values="value")
    moves = table["baseline"] - table["model_alone"]
    variances = pd.read_csv(finished / "accounts.csv")[["cons", "inv"]].diff().var()
    assert (moves["inv"] / moves["cons"]).to_numpy() == pytest.approx(
        variances["inv"] / variances["cons"], rel=1e-4
    )
    assert (moves["gdp"] == 0).all()


def test_the_way_passes_through_the_nowcast(finished):
    core = results(finished)
    way = core.rows("way", variable="growth").pivot(index="period", columns="step", values="value")
    assert way["model alone"][AHEAD].tolist() == core.path("growth", "model_alone")[AHEAD].tolist()
    assert way.at["2024Q1", "onto the nowcast"] == pytest.approx(way.at["2024Q1", "onto the pool"])
    # The level that the nowcast adds stays, so a year and a half on, growth is nearly the model's own again.
    assert way.at["2025Q2", "onto the nowcast"] == pytest.approx(way.at["2025Q2", "model alone"], abs=0.03)
    assert way["with judgement"][AHEAD].tolist() == core.path("growth")[AHEAD].tolist()


def test_judgement_and_scenarios_go_on_top_and_spare_the_pool(finished, project):
    edit(project / "baseline.yaml", "0.5}\n", "0.5}\n  - {variable: gov, from: start+1, add: 2}\n")
    assert run(project) == ["forecast"]
    before = results(finished).path("gdp", table="values")[AHEAD]
    core = results(project)
    after = core.path("gdp", table="values")[AHEAD]
    assert (after - before).tolist() == pytest.approx([0, 2, 2, 2, 2, 2])
    assert core.path("gdp", "no_judgement", "values")[AHEAD].tolist() == pytest.approx(before.tolist())
    assert (core.path("gdp", "spending", "values")[AHEAD] - after).tolist() == pytest.approx(
        [0, 0, 3, 3, 3, 3]
    )
    assert causes(finished, project) == {"changed judgement"}


def test_a_mechanical_change_belongs_to_the_model_alone(finished, project):
    edit(project / "baseline.yaml", "0.5}\n", "0.5}\n  - {add_factor: inv, add: 1, mechanical: true}\n")
    run(project)
    alone = [results(folder).path("gdp", "model_alone", "values")[AHEAD] for folder in (finished, project)]
    assert (alone[1] - alone[0]).tolist() == pytest.approx([1, 2, 3, 4, 5, 6])
    assert results(project).path("growth")["2024"] == pytest.approx(
        results(project, "pool").path("growth")["2024"]
    )
    # Its record has the same rule in it, and is the worse for that.
    weights = [results(folder, "pool").record.weights["gdp"]["core"] for folder in (finished, project)]
    assert weights[1] < weights[0]


def causes(earlier, later):
    """Those that have a part in the change of growth. They must add up to it."""
    table, notes = changes_between(earlier / "out/core", later / "out/core")
    table = table[table["variable"] == "growth"]
    whole = table.groupby("period")["value"].sum()
    gap = results(later).path("growth") - results(earlier).path("growth")
    assert whole.to_numpy() == pytest.approx(gap[whole.index].to_numpy(), abs=1e-7)
    assert notes == []
    return set(table.loc[table["value"].abs() > 1e-6, "cause"])


def test_without_the_key_the_model_is_alone(finished, project):
    edit(project / "round.yaml", "official: pool\n", "")
    run(project)
    assert (
        results(project).path("growth").to_dict() == results(finished).path("growth", "model_alone").to_dict()
    )
    assert "model_alone" not in set(results(project).table("values")["scenario"])
    assert causes(project, finished) == causes(finished, project) == {"changed model"}


def test_a_new_month_is_new_data_and_a_revised_one_a_revision(finished, project):
    months = pd.read_csv(project / "months.csv")
    months.loc[len(months)] = ["2024-04", months["output"].iloc[-1] + 3, months["prices"].iloc[-1]]
    months.to_csv(project / "months.csv", index=False)
    run(project)
    assert "new data" in causes(finished, project) <= {"new data", "re-estimation"}
    months.loc[85, "output"] += 1
    months[:-1].to_csv(project / "months.csv", index=False)
    run(project)
    assert "data revisions" in causes(finished, project) <= {"data revisions", "re-estimation"}


def test_the_fans_and_events_are_the_pools(finished):
    def bands(model):
        rows = results(finished, model).rows("quantiles", variable="growth")
        return rows.set_index(["period", "quantile"])["value"]

    assert bands("core").to_dict() == pytest.approx(bands("pool").to_dict(), abs=1e-6)
    pools_draws = read_parquet(finished / "out/pool/draws/0.parquet")
    chances = results(finished).rows("probabilities", event="slow").set_index("period")["probability"]
    for period in ("2024Q3", "2024"):
        assert 0 < chances[period] == (pools_draws[f"growth {period}"] < 2.5).mean() < 1


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.integers(0, 1000), st.integers(2, 60))
def test_a_new_width_keeps_the_ranks_and_a_fixed_figure(seed, count):
    generator = np.random.default_rng(seed)
    keys = pd.MultiIndex.from_product([["x"], ["2024", "2025"]])
    draws = pd.DataFrame(np.column_stack([generator.normal(size=count), np.full(count, 7.0)]), columns=keys)
    deviations = pd.DataFrame(generator.normal(size=(count, 2)), columns=keys)
    changed = with_width_of(draws, pd.Series([3.0, 7.0], keys), deviations)
    assert changed["x", "2024"].rank().tolist() == draws["x", "2024"].rank().tolist()
    assert sorted(changed["x", "2024"]) == pytest.approx(sorted(3 + deviations["x", "2024"]))
    assert (changed["x", "2025"] == 7).all()


def test_no_figure_published_after_an_origin_moves_its_official_forecast(finished, project):
    """The origin 2023Q1 is dated 9 July, when the months to June were out."""
    for name, last in (("accounts.csv", "2023Q1"), ("months.csv", "2023-06")):
        table = pd.read_csv(project / name, index_col="period")
        table.loc[table.index > last] *= 1.02
        table.to_csv(project / name)
    run(project, without=("explain", "draws", "quantiles", "publish"))
    before, after = (results(folder).rows("backtest", method="official") for folder in (finished, project))
    is_early = before["origin"] <= "2023Q1"
    assert is_early.sum() == 2 * 3 * 2
    assert after["value"][is_early].tolist() == before["value"][is_early].tolist()
    assert np.array_equal(np.stack(after["quantiles"][is_early]), np.stack(before["quantiles"][is_early]))
    assert (after["value"] != before["value"])[~is_early].all()


def test_horizon_one_is_the_unpublished_quarter_where_the_nowcast_wins(finished):
    scores = results(finished).rows("backtest_scores", variable="growth", horizon=1).set_index("method")
    assert scores.at["official", "rmsfe"] < 0.3 * scores.at["model", "rmsfe"]


def test_mechanical_in_a_scenario_is_noted(project):
    edit(project / "spending.yaml", "from: start+2", "mechanical: true")
    notes = examine(make_request(options(project)), with_releases=True).notes
    assert any("'mechanical' has no effect" in note and "line 1" in note for note in notes)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("round.yaml", "official: pool", "official: pol", r"line 2.*'pol' is not another model.*mean 'pool'"),
        ("round.yaml", "official: pool", "official: core", "'core' is not another model"),
        ("round.yaml", "members: [core]", "members: [kore]", "line 21.*did you mean 'core'"),
        ("round.yaml", "members: [core]", "members: {core: {gdp: gpd}}", "does not forecast 'gpd'"),
        ("round.yaml", "members: [core]", "members: {core: {y: gdp}}", "'y' is not among the targets"),
        ("round.yaml", "{growth: *growth, inflation: *inflation}", "{own: *growth}", "must state a headline"),
        ("round.yaml", "    members:", "    indicators: [outptu]\n    members:", "did you mean 'output'"),
        (
            "round.yaml",
            "    members:",
            "    baseline: spending.yaml\n    members:",
            "no variable 'gov'|takes no",
        ),
        ("baseline.yaml", "decay: 0.5", "from: 2024Q2, mechanical: true", "line 3.*takes no 'from'"),
    ],
)
def test_check_names_the_fault(project, file, old, new, message):
    edit(project / file, old, new)
    found = faults(make_request(options(project)), with_releases=False)
    assert pd.Series(found, dtype=str).str.contains(message).any(), found
