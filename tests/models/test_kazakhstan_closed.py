"""Kazakhstan's oil volumes, and the closed model that the round runs."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macroround.forecast.explain.in_sample_fit import simulate_history
from macroround.forecast.scenarios.scenario import load_scenario
from macroround.language.model import load_model
from macroround.rounds.real_time import known_at


def growth(series):
    return 100 * series.pct_change(4)


def years(series):
    return series.groupby(series.index.year).sum(min_count=4).dropna()


@pytest.fixture(scope="module")
def real(bundled):
    return bundled


@pytest.fixture(scope="module")
def data(bundled):
    return bundled[2].frame


@pytest.fixture(scope="module")
def baseline(baseline_inputs):
    return baseline_inputs.forecast()


def test_oil_exports_are_barrels_at_the_price_of_2010(data):
    price = (data["oilpusd"] * data["kztusd"])["2010"].mean()
    barrels = years(1e3 * data["oil_usd"].shift(-1) / data["oilpusd"])
    np.testing.assert_allclose(years(data["exoilr"]), barrels * price / 1e9)


def test_the_oil_price_does_not_leak_into_volumes(data):
    assert abs(growth(data["exoilr"]).corr(growth(data["oilpusd"]))) < 0.3
    contribution = (100 * data["exoilr"].diff(4) / data["gdpr"].shift(4)).dropna()
    assert contribution.std() < growth(data["gdpr"])[contribution.index].std()


def test_oil_exports_follow_the_output_that_the_eia_reports(data, shared):
    file = shared / "data/releases/international/eia_steo_2026-03.xlsx"
    table = pd.read_excel(file, sheet_name="3btab", header=None, index_col=0, engine="calamine")
    output = table.loc["papr_KZ"].iloc[1:49].to_numpy(float).reshape(4, 12).mean(axis=1)  # 2022 to 2025
    exports = years(data["exoilr"]).loc[2022:2025].to_numpy()
    np.testing.assert_allclose(exports[1:] / exports[:-1], output[1:] / output[:-1], atol=0.05)


def test_growth_in_the_sample_is_near_the_actual(baseline):
    rows = simulate_history(baseline).query("variable == 'gdp_growth'").set_index(["period", "kind"])
    errors = (rows["value"] - rows["actual"]).unstack()
    assert errors.loc[["2022Q1", "2023Q3"]].abs().max(axis=None) < 1.5
    assert errors.loc["2021Q1":, "static"].abs().max() < 4  # nothing in the model foretells the lockdowns


def test_the_forecast_of_growth_has_no_saw_tooth(baseline):
    assert growth(baseline.values["gdpr"]).diff()["2026Q2":].abs().max() < 1


def test_growth_one_quarter_ahead_errs_by_at_most_three_points(bundled, data, with_inputs):
    """For speed, no dummies are searched for, and the trends behind potential output keep the paper's values."""
    entry = with_inputs(*bundled[:2])
    model = entry.forecaster.model
    equations = {}
    for name, each in model.equations.items():
        quick = {"mode": "fixed"} if name.startswith("hp_") else {"select": None}
        equations[name] = replace(each, spec=each.spec.model_copy(update=quick))
    forecaster = replace(entry.forecaster, model=replace(model, equations=equations))
    errors = []
    for origin in pd.period_range("2020Q4", "2025Q4", freq="Q"):
        known = known_at(entry, origin)
        values = forecaster.fit(known).baseline(known, 1, entry.baseline).values
        errors.append(growth(values["gdpr"])[origin + 1] - growth(data["gdpr"])[origin + 1])
    assert np.sqrt(np.mean(np.square(errors))) <= 3


def test_cheap_oil_weakens_the_tenge_lifts_inflation_and_costs_output_and_revenue(
    bundled, data, baseline_inputs, baseline
):
    low = baseline_inputs.fitted.scenario(baseline, bundled[0].scenarios["oil_low"]).values
    ratio = (low / baseline.values).loc["2027Q3"]
    changes = np.log(data[["oilpusd", "kztusd"]]).diff().loc["2016":]
    elasticity = np.polyfit(changes["oilpusd"], changes["kztusd"], 1)[0]
    assert ratio["kztusd"] == pytest.approx(ratio["oilpusd"] ** elasticity)
    assert (ratio[["kztusd", "kzteur", "cpi", "infl", "nbrkr"]] > 1.01).all()
    assert (ratio[["gdpr", "cr", "tgrn", "exn"]] < 0.995).all()


@pytest.mark.parametrize(("name", "moved"), [("cr", "gdpr"), ("invr", "gdpr"), ("cpi", "cpi")])
def test_add_factors_move_the_headlines(baseline_inputs, baseline, write, name, moved):
    scenario = load_scenario(write("push.yaml", f"changes: [{{add_factor: {name}, from: 2027, add: 0.01}}]"))
    values = baseline_inputs.fitted.scenario(baseline, scenario).values
    assert 1.001 < (values / baseline.values).loc["2027Q1", moved] < 1.02


def test_the_papers_model_is_whole_and_has_a_baseline_of_its_own(root):
    model = load_model(root / "config/models/kazakhstan.yaml")
    assert len(model.equations) == 25 + 28
    scenario = root / "config/scenarios/kazakhstan/baseline-paper.yaml"
    assert sorted(load_scenario(scenario).assumptions) == model.exogenous
