"""Structural models with leads, from their files to a round's forecast."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from macroround import estimate_model, load_model, read_data, solve_model
from macroround.errors import ConfigError, ModelError, Note
from macroround.files import write_parquet
from macroround.forecast.explain.contributions import term_contributions
from macroround.forecast.explain.in_sample_fit import simulate_history
from macroround.forecast.explain.multipliers import multipliers
from macroround.forecast.explain.stability import check_stability
from macroround.forecast.schema import UncertaintySpec

pytestmark = pytest.mark.filterwarnings("ignore::macroround.errors.Note")

CASES = Path(__file__).parent / "cases"
FORWARD = """
frequency: quarterly
terminal: {y: {growth: 0}}
equations:
  y: {equation: y = 0.5*y(+1) + g, stochastic: true}
  z: {equation: z = 0.5*z(-1) + y, stochastic: true}
  total: total = y + z
"""


@pytest.fixture
def steady():
    """The steady state of FORWARD, to 2019Q4."""
    periods = pd.period_range("2015Q1", "2019Q4", freq="Q", name="period")
    return pd.DataFrame({"g": 1.0, "y": 2.0, "z": 4.0, "total": 6.0}, periods)


@pytest.fixture
def under(inputs_of, scenario_of, steady):
    """under(changes) is FORWARD's forecast of four quarters under them."""

    def make(*changes, data=steady, model=FORWARD):
        inputs = inputs_of(data, model=model, horizon=4, anchors=("z",))
        return inputs.fitted.scenario(inputs.forecast(), scenario_of(f"changes: [{', '.join(changes)}]"))

    return make


def ahead(forecast, name):
    return forecast.values.loc["2020Q1":"2020Q4", name].to_numpy()


@pytest.mark.parametrize("file", ["m.mdl", "m.txt"])
def test_imported_leads_end_in_the_data(file):
    model = load_model(CASES / "leads" / file, "annual")
    with pytest.warns(Note, match="terminal values of y drive the result"):
        solution = solve_model(model, read_data(CASES / "leads/data.csv"), 2001, 2002)
    assert solution["y"].tolist() == [6.25, 6.5]


def test_a_lead_of_an_exogenous_series(recwarn):
    folder = CASES / "exogenous-lead"
    solution = solve_model(load_model(folder / "model.yaml"), read_data(folder / "data.csv"), 2024, 2025)
    assert solution["y"].tolist() == [4, 5]
    assert not recwarn


def test_klein_with_a_lead_equals_bimets(reference, write):
    text = """
        cn = 16.237 + 0.193*p + 0.09*p(-1) + 0.796*(wp + wg)
        i = 10.126 + 0.48*p + 0.333*p(-1) - 0.112*k(-1) + 0.1*i(1)
        wp = 1.497 + 0.439*x + 0.146*x(-1) + 0.13*a
        x = cn + i + g
        p = x - t - wp
        k = k(-1) + i
        """
    data = read_data(reference / "klein/klein_data.csv")
    solution = solve_model(load_model(write("m.txt", text), "annual"), data, 1925, 1934)
    expected = pd.read_csv(reference / "klein/klein_lead.csv", index_col=0)
    np.testing.assert_allclose(solution[expected.columns], expected, atol=1e-8)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("variable: g, from: 2020Q3, to: 2020Q3, add: 1", [0.25, 0.5, 1, 0]),
        ("variable: g, from: 2020Q2, to: 2020Q3, add: 1, anticipated: true", [0.75, 1.5, 1, 0]),
        ("variable: g, from: 2020Q2, to: 2020Q3, add: 1, anticipated: false", [0, 1, 1, 0]),
        ("add_factor: y, from: 2020Q3, to: 2020Q3, add: 1, anticipated: false", [0, 0, 1, 0]),
        ("variable: y, from: 2020Q3, to: 2020Q3, set: 3", [0.25, 0.5, 1, 0]),
        ("variable: y, from: 2020Q3, to: 2020Q3, add: 1, anticipated: false", [0, 0, 1, 0]),
        ("target: y, from: 2020Q2, to: 2020Q3, set: 3, using: [g]", [0.5, 1, 1, 0]),
        ("target: y, from: 2020Q2, to: 2020Q3, set: 3, using: [g], anticipated: false", [0, 1, 1, 0]),
        ("target: y, to: 2020Q1, set: 3, using: [{name: g, from: 2020Q3, to: 2020Q3}]", [1, 2, 4, 0]),
    ],
)
def test_a_change_is_foreseen_or_not(under, change, expected):
    forecast = under(f"{{{change}}}")
    np.testing.assert_allclose(ahead(forecast, "y") - 2, expected, atol=1e-9)
    carried = [sum(0.5 ** (t - s) * expected[s] for s in range(t + 1)) for t in range(4)]
    np.testing.assert_allclose(ahead(forecast, "z") - 4, carried, atol=1e-9)
    again = forecast.setup.problem(forecast.values, forecast.add_factors).solve()
    pd.testing.assert_frame_equal(again, forecast.values, atol=1e-9)


def test_a_foreseen_target_is_met_again_after_a_surprise(under):
    forecast = under(
        "{target: z, from: 2020Q3, to: 2020Q3, set: 4, using: [g]}",
        "{add_factor: z, from: 2020Q2, to: 2020Q2, add: 1, anticipated: false}",
    )
    # g in 2020Q3 moves y by 1 and by 0.5 the quarter before, so z by 1.25; it must undo 0.5.
    np.testing.assert_allclose(ahead(forecast, "y") - 2, [0, -0.2, -0.4, 0], atol=1e-9)


def test_assumptions_and_open_ended_changes_reach_as_far_as_an_exogenous_lead(under, steady):
    model = "{frequency: quarterly, equations: {z: z = 4*g(+2)}}"
    forecast = under("{variable: g, from: 2020Q4, add: 1}", model=model)
    assert ahead(forecast, "z").tolist() == [4, 8, 8, 8]
    assert forecast.notes == ()
    assert multipliers(forecast, ["g"])["sustained"].tolist() == pytest.approx([4] * 4)
    surprise = under("{variable: g, from: 2020Q4, add: 1, anticipated: false}", model=model)
    assert ahead(surprise, "z").tolist() == [4] * 4


def test_the_ragged_edge_keeps_actuals_and_does_not_foresee_a_scenario(under, steady):
    steady.loc["2019Q4", ["y", "total"]] = np.nan
    forecast = under("{variable: g, to: 2020Q1, add: 1}")
    assert forecast.values.loc["2019Q4":"2020Q2", "y"].tolist() == pytest.approx([2, 3, 2])
    assert forecast.values.at["2019Q4", "z"] == 4


def test_an_early_actual_of_an_identity_survives_a_later_target(under, steady):
    data = steady + np.random.default_rng(0).normal(0, 0.1, steady.shape)
    data.loc[pd.Period("2020Q1"), "total"] = 7.0
    forecast = under("{target: y, from: 2020Q2, to: 2020Q2, set: 5, using: [g]}", data=data)
    assert ahead(forecast, "y")[0] + ahead(forecast, "z")[0] == pytest.approx(7)
    assert ahead(forecast, "y")[1] == pytest.approx(5)


def test_steering(inputs_of, steady):
    data = steady + np.random.default_rng(0).normal(0, 0.1, steady.shape)
    inputs = inputs_of(data, model=FORWARD, horizon=4, anchors=("z",), twice="2*total")
    paths = pd.DataFrame({"twice": [13.0, 15.0, 11.0]}, pd.period_range("2020Q1", periods=3, freq="Q"))
    steered = inputs.fitted.steered(inputs.forecast(), paths)
    np.testing.assert_allclose((ahead(steered, "y") + ahead(steered, "z"))[:3], [6.5, 7.5, 5.5])


def test_what_explains_a_stored_forecast(inputs_of, steady, tmp_path):
    inputs = inputs_of(steady, model=FORWARD.replace("+ g", "+ g(+1)"), horizon=4, anchors=("z",))
    made = inputs.forecast()
    for name, table in inputs.fitted.tables({"baseline": made}).items():
        write_parquet(table, tmp_path / f"{name}.parquet")
    forecast = inputs.fitted.stored_baseline(inputs.known, 4, made.values.loc[:"2020Q4"], tmp_path)
    of_y = multipliers(forecast, ["y"]).query("variable == 'y'")
    np.testing.assert_allclose(of_y[["pulse", "sustained"]].T, [[1, 0, 0, 0], [2, 2, 2, 2]], atol=1e-9)
    stability = check_stability(forecast, inputs.scenario, 3)
    assert stability.roots["kind"].tolist() == ["forward", "stable"]
    np.testing.assert_allclose(stability.roots["modulus"], [2, 0.5])
    assert "one stable path" in stability.verdict
    assert stability.steady["settled"].all()
    history = simulate_history(forecast)
    np.testing.assert_allclose(history["value"], history["actual"])
    assert term_contributions(forecast).query("variable == 'y' and period == '2020Q4'")["value"].sum() == 2


def test_a_backtest_ends_as_far_off_as_the_forecast(inputs_of, steady):
    inputs = inputs_of(steady, model=FORWARD.replace("growth: 0", "level: 10"), anchors=("z",))
    fitted = replace(inputs.fitted.forecaster, horizon=4).fit(inputs.known)
    assert ahead(fitted.baseline(inputs.known, 1, inputs.scenario), "y")[0] == pytest.approx(2 + 8 / 16)


@pytest.mark.parametrize(("source", "spread"), [("shock", [3, 3, 3]), ("walk", 2 * np.sqrt([1, 2, 3]))])
def test_draws_are_surprises(inputs_of, steady, source, spread):
    """A passing shock moves y by itself. A step in a random walk is expected to stay, and moves y by twice itself."""
    steady["g"] = [0.0, 1.0] * 10
    model = FORWARD.replace("growth: 0", "level: 2") + "shocks: {y: 3}"
    inputs = inputs_of(steady, model=model, horizon=14, anchors=("z",), level="y")
    spec = UncertaintySpec(residuals=source == "shock", exogenous=["g"] if source == "walk" else [])
    headlines = inputs.fitted.forecaster.headlines
    draws = inputs.fitted.draws(inputs.forecast(), inputs.scenario, headlines, spec, range(1024))
    np.testing.assert_allclose(draws["level"].iloc[:, :3].std(), spread, rtol=0.07)  # 3 standard errors


def test_estimation_with_a_lead(write, data):
    equation = "equation: y = c(1) + c(2)*y(+1)"
    text = f"frequency: quarterly\nequations:\n  y: {{{equation}, method: 2sls, instruments: [g(-1)]}}"
    estimates = estimate_model(load_model(write("m.yaml", text)), data, last="2014Q4")
    y, g = data.loc[:"2014Q4", ["y", "g"]].to_numpy().T  # no lead may see 2015
    slope = np.cov(g[:-2], y[1:-1])[0, 1] / np.cov(g[:-2], y[2:])[0, 1]
    assert estimates.coefficients["estimate"].iloc[1] == pytest.approx(slope)
    assert "covariance: hac" in estimates.notes[0]
    with pytest.warns(Note, match="line 3: the lead of y is correlated with the error"):
        model = load_model(write("m.yaml", f"frequency: quarterly\nequations:\n  y: {{{equation}}}"))
        estimate_model(model, data, diagnostics=False)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("equations: {y: y = x(+1)}\nterminal: {x: {level: 1}}", "line 3.*x is exogenous"),
        ("equations: {y: y = x}\nterminal: {y: {level: 1}}", "line 3.*no equation has a lead of 'y'"),
        ("equations: {y: y = y(+1)}\nterminal: {y: {level: 1, growth: 1}}", "line 3.*exactly one"),
        ("equations: {y: y(+1) = x}", "line 2.*a lead, but not the present value"),
        ("equations: {y: {equation: y = c(1)*y(+1), ma: 1}}", "line 2.*'ma' does not go with a lead"),
        ("equations: {y: y = r}\nlong_run: {r: y = c(1)*x(+1)}", "line 3.*cannot have a lead"),
        ("equations: {y: y = x + ar(1)}", "line 2.*ARMA errors are not terms"),
    ],
)
def test_faults_in_a_model_with_leads(write, text, words):
    with pytest.raises(ModelError, match=words):
        load_model(write("m.yaml", f"frequency: annual\n{text}"))


def test_foresight_without_leads_is_noted_and_a_headline_has_no_lead(under):
    model = "{frequency: quarterly, equations: {z: z = 4*g}}"
    assert (
        "'anticipated' has no effect"
        in under("{variable: g, add: 1, anticipated: true}", model=model).notes[0]
    )
    with pytest.raises(ConfigError, match="is a lead"):
        under("{target: y(+1), set: 1, using: [g]}")
