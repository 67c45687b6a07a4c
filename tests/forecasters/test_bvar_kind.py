"""The kind `bvar`: its units, dates and scenarios, against least squares and the formulas of a known VAR."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from macroround.errors import MacroroundError
from macroround.forecast.scenarios.scenario import Scenario, load_scenario
from macroround.forecast.schema import UncertaintySpec
from macroround.forecasters.bvar.estimation import coefficient_table
from macroround.forecasters.bvar.schema import BvarSpec
from macroround.forecasters.bvar.transforms import Transform
from macroround.forecasters.interface import InformationSet
from macroround.language.evaluate import Evaluator
from macroround.language.parser import Source, parse_expression
from macroround.rounds.plan import make_plan
from macroround.rounds.schema import AnyEntrySpec

NONE = Scenario("baseline")
SERIES = "series: {gdp: growth, rate: level}"
FLAT = f"{SERIES}, lags: 1, outliers: [], prior: {{tightness: 1e5, mean_tightness: none}}"
SEASONS = np.array([-20.0, 5, 3, 12])


def economy(seasons=0 * SEASONS, periods=122):
    """From a third quarter. The last period is 2020Q4."""
    index = pd.period_range(end="2020Q4", periods=periods, freq="Q", name="period")
    errors = np.random.default_rng(3).standard_normal((periods, 2)) @ [[1, 0.3], [0, 0.4]]
    state = np.zeros((periods, 2))
    for row in range(1, periods):
        state[row] = np.array([[0.4, -0.3], [0.1, 0.7]]) @ state[row - 1] + errors[row]
    growth = 1 + state[:, 0] + seasons[index.quarter - 1]
    return pd.DataFrame({"gdp": 50 * np.exp(growth.cumsum() / 100), "rate": 5 + state[:, 1]}, index)


def modelled(levels):
    return pd.DataFrame({"gdp": 100 * np.log(levels["gdp"]).diff(), "rate": levels["rate"]}).dropna()


def least_squares(levels):
    """The transition matrix, the constants and the errors' covariance."""
    y = modelled(levels).to_numpy()
    x = np.column_stack([y[:-1], np.ones(len(y) - 1)])
    estimates = np.linalg.lstsq(x, y[1:])[0]
    return estimates[:2].T, estimates[2], np.cov((y[1:] - x @ estimates).T)


@pytest.fixture
def entry(write, tmp_path):
    def make(keys, frequency="quarterly"):
        write(
            "recipe.yaml",
            f"{{frequency: {frequency}, sources: {{s: {{file: s.csv}}}}, series: {{gdp: {{source: s}}}}}}",
        )
        write("s.csv", "period,gdp\n2020Q4,1\n")
        headlines = "headlines: {growth: {formula: 100*dlog(gdp)}}"
        file = write(
            "round.yaml", f"models:\n  m: {{kind: bvar, recipe: recipe.yaml, {headlines},\n    {keys}}}"
        )
        return make_plan({"round": file, "out": tmp_path / "out", "data": tmp_path}).round.models["m"]

    return make


@pytest.fixture
def forecast(entry, write):
    def make(keys, data, changes="", horizon=4):
        known = InformationSet(data, ("gdp",))
        fitted = entry(keys).forecaster.fit(known)
        judgement = load_scenario(write("judgement.yaml", f"changes: [{changes}]"))
        return fitted, fitted.baseline(known, horizon, judgement)

    return make


def test_seasonal_growth_under_a_flat_prior_is_least_squares_on_the_terms_that_the_table_names(forecast):
    data = economy(SEASONS)
    fitted, made = forecast(FLAT, data)
    table = coefficient_table(fitted.record, fitted.transforms).query("equation == 'gdp'")
    assert len(table) == 6
    evaluate = Evaluator.on(made.values)
    terms = [
        parse_expression(Source(term.replace("constant", "1 + 0*rate")), "quarterly")
        for term in table["term"]
    ]
    x = np.column_stack([evaluate(term) for term in terms])[2:]
    growth = modelled(made.values)["gdp"].to_numpy()[1:]
    estimates, (squares,), *_ = np.linalg.lstsq(x[:-4], growth[:-4])
    assert_allclose(table["estimate"], estimates, rtol=1e-5)
    variances = np.diag(np.linalg.inv(x[:-4].T @ x[:-4])) * squares / 120
    assert_allclose(table["std_error"], np.sqrt(variances), rtol=0.01)
    assert_allclose(growth[-4:], x[-4:] @ estimates, atol=1e-4)
    assert fitted.record.drifting == []


@pytest.mark.parametrize("by_actual", [True, False])
def test_an_early_actual_or_a_condition_informs_the_other_series_in_its_own_period(forecast, by_actual):
    data = economy()
    transition, constants, covariance = least_squares(data)
    expected = constants + transition @ modelled(data).iloc[-1]
    expected += covariance[1] / covariance[1, 1] * (6.5 - expected[1])
    if by_actual:
        data.loc[pd.Period("2021Q1"), "rate"] = 6.5
    _, made = forecast(FLAT, data, "" if by_actual else "{variable: rate, set: [6.5]}")
    assert made.values.at[pd.Period("2021Q1"), "rate"] == 6.5
    after = modelled(made.values).loc["2021Q1":"2021Q2"]
    assert_allclose(after, [expected, constants + transition @ expected], atol=0.02)


def test_a_late_series_is_filled_before_the_start(forecast):
    data = economy()
    transition, constants, covariance = least_squares(data[:-1])
    before, last = modelled(data).to_numpy()[-2:]
    expected = constants + transition @ before
    data.loc["2020Q4", "rate"] = np.nan
    _, made = forecast(FLAT, data)
    assert (str(made.setup.span[0]), str(made.setup.start)) == ("2020Q4", "2021Q1")
    filled = expected[1] + covariance[0, 1] / covariance[0, 0] * (last[0] - expected[0])
    assert made.values.at[pd.Period("2020Q4"), "rate"] == pytest.approx(filled, abs=0.01)


def test_a_scenario_moves_the_baseline_by_its_amounts_and_keeps_judgement_as_errors(forecast, write):
    fitted, baseline = forecast(FLAT, economy(), "{variable: rate, set: [6]}")
    changes = "changes: [{variable: gdp, multiply: 1.02, decay: 0.5}]"
    other = fitted.scenario(baseline, load_scenario(write("boom.yaml", changes))).values.loc["2021Q1":]
    base = baseline.values.loc["2021Q1":]
    assert_allclose(other["gdp"] / base["gdp"], [1.02, 1.01, 1.005, 1.0025])

    changes = "changes: [{variable: gdp, multiply: [1.02]}]"
    other = fitted.scenario(baseline, load_scenario(write("boom.yaml", changes))).values.loc["2021Q1":]
    _, _, covariance = least_squares(economy())
    response = covariance[0, 1] / covariance[0, 0] * 100 * np.log(1.02)
    assert other["rate"].iloc[0] == pytest.approx(6 + response, abs=0.01)


def test_the_fan_of_the_first_period_is_students_and_judgement_only_moves_it(forecast):
    data = economy(periods=18)
    y = modelled(data).to_numpy()
    x = np.column_stack([y, np.ones(17)])
    estimates, squares, *_ = np.linalg.lstsq(x[:-1], y[1:])
    psi = np.polyfit(y[:-1, 0], y[1:, 0], 1, full=True)[1][0] / 14
    leverage = x[-1] @ np.linalg.solve(x[:-1].T @ x[:-1], x[-1])
    exact = stats.t(19, x[-1] @ estimates[:, 0], np.sqrt((psi + squares[0]) * (1 + leverage) / 19))

    drawn = []
    for changes in ("", "{variable: gdp, multiply: [1.01]}"):
        fitted, made = forecast(FLAT, data, changes, horizon=1)
        draws = fitted.draws(made, NONE, fitted.forecaster.headlines, UncertaintySpec(), range(10_000))
        drawn.append(draws["growth", "2021Q1"])
    assert stats.kstest(drawn[0], exact.cdf).pvalue > 0.01
    assert_allclose(drawn[1] - drawn[0], 100 * np.log(1.01))


@pytest.mark.parametrize("transform", ["growth", "growth_on_year"])
def test_a_stated_long_run_is_percent_a_year(forecast, transform):
    keys = (
        f"series: {{gdp: {{transform: {transform}, long_run: 6}}, rate: {{transform: level, long_run: 4.5}}}}"
    )
    fitted, made = forecast(f"{keys}, prior: {{mean_tightness: 1e-4}}", economy(SEASONS), horizon=400)
    assert made.values["gdp"].pct_change(4).iloc[-1] == pytest.approx(0.06, abs=1e-4)
    assert made.values["rate"].iloc[-4:].mean() == pytest.approx(4.5, abs=1e-2)
    assert fitted.record.long_run == pytest.approx({"gdp": 6, "rate": 4.5}, abs=1e-2)


@given(st.sampled_from([1, 4, 12]), st.floats(0.1, 50))
def test_the_mean_of_a_period_compounds_to_the_long_run_of_a_year(per_year, long_run):
    growth = Transform.named("growth", per_year).mean_of(long_run)
    assert np.exp(growth / 100) ** per_year == pytest.approx(1 + long_run / 100)
    assert Transform.named("change", per_year).mean_of(long_run) * per_year == pytest.approx(long_run)
    assert np.exp(Transform.named("log", per_year).mean_of(long_run) / 100) == pytest.approx(long_run)


def test_an_outlier_at_the_end_widens_the_first_fans(forecast):
    data = economy()
    data.loc["2020Q4", "gdp"] *= 0.8
    fitted, made = forecast(SERIES, data, horizon=12)
    scale = fitted.record.scales["2020Q4"]
    assert list(fitted.record.scales) == ["2020Q4"] and scale > 10
    draws = fitted.draws(made, NONE, fitted.forecaster.headlines, UncertaintySpec(), range(1000))
    assert draws["growth", "2021Q1"].std() == pytest.approx((1 + scale) / 2, rel=0.2)
    assert stats.iqr(draws["growth", "2023Q4"]) < 2
    fitted, _ = forecast(f"{SERIES}, outliers: [2020, 2031Q1]", data)
    assert fitted.record.scales["2020Q4"] == scale
    assert "2031Q1 lie outside the sample" in fitted.record.notes[0]


def test_outliers_recur_in_the_fans_as_often_as_in_the_sample(forecast):
    data = economy()
    for period in ("1995Q1", "2000Q1", "2005Q1"):
        data.loc[period:, "gdp"] *= 0.01
    fitted, made = forecast(SERIES, data, horizon=1)
    draws = fitted.draws(made, NONE, fitted.forecaster.headlines, UncertaintySpec(), range(10_000))
    growth = draws["growth", "2021Q1"]
    usual = stats.iqr(growth, scale="normal")
    beyond = [
        2 * stats.norm.sf(5 / scale)
        for scale in map(fitted.record.scales.get, ("1995Q1", "2000Q1", "2005Q1"))
    ]
    assert (abs(growth - growth.median()) > 5 * usual).mean() == pytest.approx(sum(beyond) / 120, rel=0.2)


def test_a_drifting_season_a_gap_and_a_slip_of_units_are_told(forecast):
    data = economy(SEASONS)
    data["gdp"] *= np.exp(np.arange(122) * (data.index.quarter == 4) / 400)
    data.loc["1995Q2", "rate"] = np.nan
    fitted, made = forecast(SERIES, data, "{variable: gdp, multiply: [1.0]},\n{variable: rate, set: 500}")
    assert fitted.record.drifting == ["gdp"]
    assert fitted.record.notes == [
        "the Bayesian VAR uses no data before 1995Q3, since 1995Q2 has no value of rate"
    ]
    (note,) = made.notes
    assert "line 2" in note and "standard deviations in 2021Q1" in note


def test_labels_do_not_make_another_model_and_the_record_keeps_the_settings(entry):
    def definition(keys):
        model = entry(keys)
        record = model.kind.record.model_construct(settings=model.spec.settings)
        stored = json.loads(record.settings.model_dump_json(exclude_unset=True))
        assert type(record.settings).model_validate(stored) == record.settings
        return record.definition()

    assert definition("series: {gdp: {transform: growth, label: GDP}, rate: level}") == definition(SERIES)
    assert definition("series: {rate: level, gdp: growth}") != definition(SERIES) != definition(FLAT)


def test_keys_without_effect_get_a_note(entry):
    series = "series: {gdp: {transform: growth, long_run: 3}, rate: change}"
    model = entry(
        f"{series}, seasonal: true, prior: {{sum_of_coefficients: 1, mean_tightness: none}}", "annual"
    )
    keys = [note.split("'")[1] for note in model.kind.notes(model)]
    assert keys == ["prior.sum_of_coefficients", "series.gdp.long_run", "seasonal"]


@pytest.mark.parametrize(
    ("keys", "changes", "message"),
    [
        ("series: {gdp: grwth}", "", r"round.yaml, line 3.*did you mean 'growth'"),
        (f"{SERIES}, prior: {{tightness: -1}}", "", r"line 3.*tightness: should be a number from .* or auto"),
        (f"{SERIES}, prior: {{tightness: none}}", "", r"line 3.*or auto, not 'none'"),
        (f"{SERIES}, outliers: [2020-03]", "", r"line 3.*'2020-03' is monthly"),
        (f"{SERIES}, estimate_from: 2018", "", r"line 3.*needs 17 periods .* has 12: 2018Q1 to 2020Q4"),
        ("series: {gdp: log, rate: {transform: level, long_run: 4}}", "", "line 3.*hold gdp to its median"),
        ("series: {gdp: {transform: log, long_run: 0}, rate: level}", "", "line 3.*must be above 0"),
        ("series: {gdp: growth, rate: level, peg: log}", "", r"line 3.*100\*log\(peg\) is constant"),
        ("series: {gdp: growth, rate: level, gap: growth}", "", "gap is not positive in 1990Q3"),
        (SERIES, "{add_factor: gdp, add: 1}", "judgement.yaml, line 1.*takes no 'add_factor'"),
        (SERIES, "{target: growth, set: 1, using: [rate]}", "line 1.*takes no 'target'"),
        (SERIES, "{variable: gdp, set: 1, using: [rate]}", "line 1.*takes no 'using'"),
        (SERIES, "{variable: growth, set: 1}", "line 1.*is a headline.*fix gdp"),
        (SERIES, "{variable: gpd, set: 1}", "line 1.*did you mean 'gdp'"),
        (SERIES, "{variable: gdp, set: -2}", "line 1.*zero or below in 2021Q1 to 2021Q4"),
        (SERIES, "{variable: rate, set: 1e12}", "line 1.*the forecast of gdp explodes"),
    ],
)
def test_faults_name_their_place_and_cause(forecast, keys, changes, message):
    with pytest.raises(MacroroundError, match=message):
        forecast(keys, economy().assign(peg=3.75, gap=np.arange(122.0)), changes)


@pytest.mark.parametrize(("frequency", "code", "seasons"), [("annual", "Y", 1), ("monthly", "M", 12)])
def test_one_series_at_another_frequency_goes_on_at_the_mean_of_each_season(entry, frequency, code, seasons):
    index = pd.period_range(end="2020-08", periods=101, freq=code)
    growth = pd.Series(index.asi8 % seasons + np.random.default_rng(0).normal(1, 0.3, 101), index)
    known = InformationSet(np.exp(growth.cumsum() / 100).to_frame("gdp"))
    prior = "prior: {tightness: 1e-6, mean_tightness: none}"
    fitted = entry(f"series: {{gdp: growth}}, lags: 1, outliers: [], {prior}", frequency).forecaster.fit(
        known
    )
    ahead = 100 * np.log(fitted.baseline(known, 12, NONE).values["gdp"]).diff().iloc[-12:]
    means = growth.iloc[2:].groupby(index.asi8[2:] % seasons).mean()
    assert_allclose(ahead, means[ahead.index.asi8 % seasons], atol=1e-4)


def test_no_other_kind_reads_its_keys_as_another_type():
    """An entry is parsed by one schema, in which the last kind to declare a key decides its type."""
    for key, field in BvarSpec.model_fields.items():
        assert AnyEntrySpec.model_fields[key].annotation == field.annotation, key
