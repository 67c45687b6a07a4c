"""Estimates mean the same on a longer, a shorter or a newer databank."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from macroround import estimate_model, read_data, solve_model
from macroround.forecast.uncertainty.bootstrap import past_residuals
from macroround.forecasters.attribution import attribute, steps_between
from macroround.forecasters.interface import InformationSet
from macroround.language.model import build_model
from macroround.language.store import read_system, write_system
from macroround.yamlfile import parse_yaml

CASE = Path(__file__).parent / "cases" / "moving_average.csv"
DRIFT = "frequency: quarterly\nequations: {y: {equation: d(y) = c(1), ma: 1}}"
TRENDING = "frequency: quarterly\nequations: {y: y = c(1) + c(2)*@trend}"
LINE = "y = c(1) + c(2)*x + c(3)*@trend"
SEASONS = f"{LINE} + c(4)*@seas(2) + c(5)*@trend(-1)^2"
PAPER = {"published": [1, 2, 0.1], "published_se": [1, 0.1, 0.01]}
EQUATIONS = {
    "ols": {"equation": SEASONS},
    "nls": {"equation": "y = c(1) + c(2)*x + exp(c(3)*@trend)"},
    "2sls": {"method": "2sls", "instruments": ["x(-1 to -2)", "@trend"], "ar": 1},
    "tobit": {"method": "tobit", "limits": [3, None]},
    "fmols": {"method": "fmols"},
    "dols": {"method": "dols"},
    "pdl": {"pdl": {"c(2)": {"length": 4, "degree": 1}}},
    "ar": {"ar": 1, "sar": 1},
    "arma": {"ar": 1, "ma": 2},
    "seasonal ma": {"ma": 1, "sma": 1, "sample": "2002Q1 2008Q4 2010Q1 2016Q4"},
    "ma with a unit root": {"equation": "d(y, 2) = c(1)", "ma": 1, "mode": "fixed", "published": [0, -1]},
    "saturation": {"select": {"saturate": ["impulse", "step"], "level": 0.05}, "ma": 1},
    "prior": {"mode": "prior", **PAPER},
    "published": {"mode": "published", **PAPER},
    "numbers": {"equation": "y = 1 + 2*x + 0.1*@trend"},
}
RELATIONS = {
    "long run by ols": {},
    "long run by fmols": {"method": "fmols"},
    "long run by dols": {"method": "dols"},
    "johansen 4": {"method": "johansen", "lags": 2, "seasonal": True},
    "johansen 5": {"method": "johansen", "lags": 2, "case": 5},
}
SEEN = slice(20, 100)  # 2000Q1 to 2019Q4

pytestmark = pytest.mark.filterwarnings("ignore::macroround.errors.Note")


def model_of(text):
    return build_model(parse_yaml(text, Path("model.yaml")))


@cache
def history():
    """From 1995Q1 to 2024Q4."""
    draws = np.random.default_rng(1).normal(size=(2, 120))
    x = draws[0].cumsum() / 2
    y = 1 + 2 * x + 0.1 * np.arange(120) + lfilter([1, 0.8], [1, -0.3], draws[1])
    y[60:] += 5
    return pd.DataFrame({"x": x, "y": y}, pd.period_range("1995Q1", periods=120, freq="Q"))


@cache
def estimated(kind):
    if kind in RELATIONS:
        relation = {"u": {"equation": LINE, **RELATIONS[kind]}}
        content = {"long_run": relation, "equations": {"y": "d(y) = c(1) + c(2)*d(x) + c(3)*u(-1)"}}
    else:
        content = {"equations": {"y": {"equation": LINE, **EQUATIONS[kind]}}}
    model = model_of(yaml.safe_dump({"frequency": "quarterly", **content}))
    return model, estimate_model(model, history().iloc[SEEN], diagnostics=False)


@pytest.mark.parametrize("kind", [*EQUATIONS, *RELATIONS])
@settings(max_examples=4)
@given(first=st.integers(40, 112), before=st.integers(6, 112), after=st.integers(0, 20))
def test_a_solution_is_the_same_wherever_the_data_start_and_end(kind, first, before, after):
    model, estimates = estimated(kind)
    data = history()
    span = data.index[[first, first + 7]]
    expected = solve_model(model, data.iloc[SEEN.start :], *span, estimates=estimates)["y"]
    other = data.assign(y=data["y"].iloc[: first + after])
    start = max(0, min(first, SEEN.stop) - before)  # no period is unknown to both the data and the estimates
    found = solve_model(model, other.iloc[start : first + 8 + after], *span, estimates=estimates)["y"]
    assert_allclose(found, expected, rtol=1e-8)


@pytest.mark.parametrize("kind", [*EQUATIONS, *RELATIONS])
def test_stored_estimates_give_their_fitted_values_on_longer_data(kind, tmp_path):
    model, estimates = estimated(kind)
    write_system(estimates.system, tmp_path / "system.json")
    stored = replace(estimates, system=read_system(tmp_path / "system.json", model))
    found = solve_model(model, history(), "2012Q1", "2016Q4", estimates=stored, static=True)["y"]
    actual = history()["y"]["2012Q1":"2016Q4"]
    if kind == "numbers":
        residuals = actual - 1 - 2 * history()["x"]["2012Q1":"2016Q4"] - 0.1 * np.arange(48, 68)
    else:
        residuals = estimates.residuals.query("equation == 'y' and '2012' < period < '2017'")["residual"]
    assert_allclose(actual - found, residuals, atol=1e-8)


@settings(max_examples=15)
@given(weight=st.sampled_from([-1.0, -0.6, 0.95, 2.0]), end=st.integers(30, 120), seed=st.integers(0, 99))
def test_a_forecast_from_revised_data_is_that_of_the_kalman_filter(weight, end, seed):
    keys = f"equation: y = c(1), ar: 1, ma: 1, mode: fixed, published: [0, 0, {weight}]"
    model = model_of(f"frequency: quarterly\nequations: {{y: {{{keys}}}}}")
    estimates = estimate_model(model, history().iloc[:60], diagnostics=False)
    revised = history().iloc[:end] + np.random.default_rng(seed).normal(size=(end, 2))
    after = revised.index[-1] + 1
    found = solve_model(model, revised, after, after + 1, estimates=estimates)["y"]
    theirs = sm.tsa.SARIMAX(revised["y"].iloc[1:], order=(0, 0, 1), enforce_invertibility=False, tolerance=0)
    assert_allclose(found, theirs.smooth([weight, 1]).forecast(2), atol=1e-6)


def test_the_newest_observation_enters_the_ma_term():
    """115.72 + 0.1353 + 0.67584 * 3.215, where 3.215 is the innovation of 2024Q4."""
    model, data = model_of(DRIFT), read_data(CASE)
    for estimates in (estimate_model(model, data.iloc[:-1]), estimate_model(model, data, last="2024Q3")):
        found = solve_model(model, data, "2025Q1", "2025Q1", estimates=estimates)
        assert found["y"].item() == pytest.approx(118.028, abs=5e-4)


def test_ma_terms_may_reach_before_the_data():
    model = model_of("frequency: quarterly\nequations: {y: {equation: d(y) = c(1), sma: 1}}")
    data = read_data(CASE)
    estimates = estimate_model(model, data, diagnostics=False)
    constant, weight = estimates.coefficients["estimate"]
    changes = constant + weight * estimates.residuals["residual"].iloc[-4:]
    found = solve_model(model, data.iloc[-1:], "2025Q1", "2025Q4", estimates=estimates)
    assert_allclose(found["y"], data["y"].iloc[-1] + changes.cumsum())


def causes(inputs_of, text, earlier, later, stored=lambda system, model: system):
    """The parts of the revision of 2025Q1."""
    old, new = (inputs_of(data, "{}", text, horizon=4, level="y") for data in (earlier, later))
    published = old.forecast().values
    system = stored(old.fitted.system, old.fitted.model).with_trend_origin(earlier.index[0])
    previous = replace(old, fitted=replace(old.fitted, system=system))
    steps = steps_between(previous, new, InformationSet(later.loc[: earlier.index[-1]]), True)
    table, notes = attribute(steps, published, new.forecast().values)
    assert notes == []
    return table[table["period"] == "2025Q1"].set_index("cause")["value"]


@pytest.fixture(params=["today", "the first format"])
def stored(request, tmp_path):
    """A system through system.json. The first format had no past errors, and @trend without its origin."""

    def through_a_file(system, model):
        path = tmp_path / "system.json"
        write_system(system, path)
        if request.param != "today":
            record = json.loads(path.read_text())
            record["history"] = [["y.innovation", "2024Q3", -0.2815]] if record.pop("past_errors") else []
            for node in record["nodes"]:
                if node[:2] == ["Calendar", "trend"]:
                    node[2] = []
            path.write_text(json.dumps(record))
        return read_system(path, model)

    return through_a_file


def test_a_surprise_counts_as_new_data_and_not_as_re_estimation(inputs_of, stored):
    data = read_data(CASE)
    found = causes(inputs_of, DRIFT, data.iloc[:-1], data, stored)
    assert found[["new data", "re-estimation"]].tolist() == pytest.approx([5.388, 0.048], abs=5e-4)
    assert found.drop(["new data", "re-estimation"]).abs().max() < 1e-9


def test_a_history_that_grows_backwards_does_not_move_a_trend(inputs_of, stored):
    data = history()[["y"]].assign(y=10 + 0.5 * np.arange(120))
    assert causes(inputs_of, TRENDING, data.iloc[40:-1], data, stored).abs().max() < 1e-9


def test_an_outlier_put_back_for_the_draws_has_no_echo():
    model = model_of(DRIFT.replace("c(1)", "c(1) + c(2)*@during(2010Q1)"))
    data = read_data(CASE)
    estimates = estimate_model(model, data, diagnostics=False)
    expected = estimates.residuals.set_index("period")["residual"].loc["2005Q1":].copy()
    expected["2010Q1"] += estimates.coefficients["estimate"][1]
    assert_allclose(past_residuals(estimates.system, data, {}, ["y"])["y"]["2005Q1":], expected)


def test_frozen_dummies_from_before_the_data_are_left_out():
    terms = ['@during("1997Q2")', '@after("1998Q1")', '@after("2010Q1")']
    keys = {"select": {"saturate": ["step"]}, "frozen": {"through": "2019Q4", "terms": terms}}
    model = model_of(
        yaml.safe_dump({"frequency": "quarterly", "equations": {"y": {"equation": LINE, **keys}}})
    )
    data = history().iloc[20:]
    found = estimate_model(model, data, diagnostics=False)
    columns = np.column_stack([np.ones(100), data["x"], np.arange(100), np.arange(100) >= 40])
    assert_allclose(found.coefficients["estimate"], np.linalg.lstsq(columns, data["y"])[0])
    assert f"{terms[0]}, {terms[1]} cannot be told" in found.equations["notes"].item()
