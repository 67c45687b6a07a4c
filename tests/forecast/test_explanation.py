from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macroround import read_data
from macroround.forecast.explain.contributions import growth_contributions, term_contributions
from macroround.forecast.explain.in_sample_fit import fit_statistics, simulate_history
from macroround.forecast.explain.multipliers import multipliers
from macroround.forecast.explain.stability import check_stability
from macroround.forecasters.attribution import CAUSES, attribute, steps_between
from macroround.forecasters.interface import InformationSet
from macroround.forecasters.structural.forecaster import StructuralForecaster

MODEL = """
frequency: quarterly
equations:
  cons: cons = c(1) + c(2)*y + c(3)*cons(-1)
  y: y = cons + g
"""
JUDGED = "assumptions: {g: hold}\nchanges: [{add_factor: cons, add: 1}]"


@pytest.fixture
def klein(inputs_of, reference):
    def make(file="klein.yaml"):
        data = read_data(reference / "klein" / "klein_data.csv", "annual")
        rules = "assumptions: {g: hold, t: hold, wg: hold, a: hold}"
        return inputs_of(data, rules, (reference / "klein" / file).read_text(), anchors=("x",))

    return make


@pytest.mark.parametrize(("estimator", "file"), [("ols", "klein.yaml"), ("2sls", "klein_2sls.yaml")])
def test_klein_multipliers_match_bimets(klein, reference, estimator, file):
    expected = pd.read_csv(reference / "klein" / "klein_impact_multipliers.csv", index_col=[0, 1]).loc[
        estimator
    ]
    table = multipliers(klein(file).forecast(), ["g", "t", "wg"]).query("horizon == 0")
    found = table.pivot(index="variable", columns="instrument", values="pulse")
    np.testing.assert_allclose(found.loc[expected.index, expected.columns], expected, rtol=0, atol=1e-8)


def test_dynamic_multipliers(inputs_of, data):
    table = multipliers(inputs_of(data).forecast(), ["cons"]).query("variable == 'y'")
    np.testing.assert_allclose(table["pulse"], 2 * 0.4 ** np.arange(8), atol=1e-8)
    np.testing.assert_allclose(table["sustained"], np.cumsum(2 * 0.4 ** np.arange(8)), atol=1e-8)


def test_fit_statistics_of_klein_from_bimets_paths(klein, reference):
    inputs = klein()
    fit = fit_statistics(simulate_history(inputs.forecast())).set_index(["kind", "variable"])
    actual = inputs.known.data["x"].to_numpy()[1:]
    for kind in ("static", "dynamic"):
        path = pd.read_csv(reference / "klein" / f"klein_{kind}_ols.csv")["x"].to_numpy()
        mse = np.mean((path - actual) ** 2)
        expected = {
            "rmse": mse**0.5,
            "mape": 100 * np.mean(abs(path - actual) / actual),
            "theil": mse**0.5 / (np.mean(path**2) ** 0.5 + np.mean(actual**2) ** 0.5),
            "bias_share": np.mean(path - actual) ** 2 / mse,
            "covariance_share": 2 * (1 - np.corrcoef(path, actual)[0, 1]) * path.std() * actual.std() / mse,
        }
        assert fit.loc[(kind, "x"), list(expected)].to_dict() == pytest.approx(expected, abs=1e-8)


def test_roots_and_steady_state(inputs_of, data):
    inputs = inputs_of(data)
    found = check_stability(inputs.forecast(), inputs.scenario, 30)
    assert found.roots["modulus"].tolist() == pytest.approx([1, 0.4])
    assert found.roots["kind"].tolist() == ["unit", "stable"]
    assert found.steady.set_index("variable").at["p", "value"] == pytest.approx(100 * np.expm1(0.04))
    assert found.steady["settled"].all()


def test_an_unstable_model_is_called_so(inputs_of, data):
    inputs = inputs_of(data, model="frequency: quarterly\nequations: {y: y = 1.5*y(-1) - 1.1*y(-2) + g}")
    found = check_stability(inputs.forecast(), inputs.scenario, 30)
    assert found.roots["modulus"].tolist() == pytest.approx([1.1**0.5] * 2)
    assert "2 explosive" in found.verdict
    assert "Not settled after 30 years: y" in found.verdict


def test_contributions(inputs_of, data):
    forecast = inputs_of(data).forecast()
    growth = growth_contributions(forecast, ["y"]).set_index(["period", "term"])["value"]
    years = data.groupby(data.index.year).sum()
    assert growth["2019", "g"] == pytest.approx(100 * years["g"].diff()[2019] / years["y"][2018])
    assert growth["2019Q4"].sum() == pytest.approx(100 * data["y"].pct_change(4).iloc[-1])
    terms = term_contributions(forecast).query("variable == 'cons' and period == '2019Q4'")
    last = data.iloc[-1]
    assert terms["value"].tolist() == pytest.approx(
        [10, 0.5 * last["y"], 0.2 * data["cons"].iloc[-2], last["shock"]]
    )


@pytest.mark.parametrize("changed", [*((cause,) for cause in CAUSES), CAUSES], ids="+".join)
def test_a_change_of_one_cause_falls_under_that_cause(inputs_of, scenario_of, data, changed, monkeypatch):
    old = inputs_of(data.iloc[:-1], model=MODEL, growth="100*@pchy(y)")
    today = data.copy() if "new data" in changed else old.known.data.copy()
    if "data revisions" in changed:
        today.loc["2019Q3", ["cons", "y"]] += 2
    known = replace(old.known, data=today)
    refitted = old.fitted
    if "re-estimation" in changed:
        refitted = old.fitted.forecaster.fit(replace(known, origin=pd.Period("2010Q4")))
    monkeypatch.setattr(
        StructuralForecaster,
        "fit",
        lambda self, known, fit=StructuralForecaster.fit: (
            refitted if self is old.fitted.forecaster else fit(self, known)
        ),
    )
    new = replace(old, known=known, fitted=refitted)
    if "changed model" in changed:
        new = inputs_of(today, model=MODEL.replace(" + c(3)*cons(-1)", ""), growth="100*@pchy(y)")
    baseline = JUDGED if "changed judgement" in changed else "assumptions: {g: hold}"
    if "changed assumptions" in changed:
        baseline = baseline.replace("hold", "{rule: growth, rate: 5}")
    new = replace(new, scenario=scenario_of(baseline))

    before, after = old.forecast().values, new.forecast().values
    is_same_model = "changed model" not in changed
    steps = steps_between(old, new, InformationSet(today.loc[:"2019Q3"]), is_same_model)
    table, notes = attribute(steps, before, after)
    parts = table.pivot(index="period", columns="cause", values="value")
    whole = 100 * (after["y"].pct_change(4) - before["y"].pct_change(4)).loc["2019Q4":"2021Q3"]
    np.testing.assert_allclose(parts.loc[whole.index.astype(str)].sum(axis=1), whole, atol=1e-10)
    assert set(parts.columns[parts.abs().max() > 1e-10]) == set(changed)
    assert not notes


def test_a_target_beyond_the_previous_horizon_counts_in_the_change(inputs_of, data):
    old = inputs_of(data.iloc[:-1], level="y")
    target = "{target: y, from: start+7, set: 120, using: [{name: g, from: start}]}"
    new = inputs_of(data, f"assumptions: {{g: hold}}\nchanges: [{target}]", level="y")
    table, _ = attribute(
        steps_between(old, new, old.known, True), old.forecast().values, new.forecast().values
    )
    last = table[table["period"] == "2021Q3"].set_index("cause")
    assert last["current"].iloc[0] == pytest.approx(new.forecast().values.loc["2021Q3", "y"])
    assert abs(last.at["changed judgement", "value"]) > 1
