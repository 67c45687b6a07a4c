import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from macroround.errors import ConfigError
from macroround.prepare import distribute

MEASURES = {"sum": np.sum, "mean": np.mean, "last": lambda x: x[-1], "first": lambda x: x[0]}
FISCAL = "frequency: annual\nfiscal_year_end: 6"


@pytest.fixture(scope="module")
def us(reference):
    folder = reference / "econometrics"
    results = pd.read_csv(folder / "results.csv")
    return {
        "x": ("1960", pd.read_csv(folder / "input_annual.csv")["gdp_a"]),
        "i": ("1960Q1", pd.read_csv(folder / "input_macro.csv")["realcons"]),
    }, results[results["quantity"] == "series"].groupby("block")["gretl"]


@pytest.mark.parametrize(
    ("block", "keys", "tolerance"),
    [
        ("denton-pfd", "denton", 1e-10),
        ("denton-afd", "denton_additive", 1e-10),
        ("chow-lin-rho0.9", "chow-lin, rho: 0.9", 1e-10),
        ("chow-lin", "chow-lin, rho: autocorrelation", 1e-6),  # both programs search for rho
        ("chow-lin-mle", "chow-lin", 1e-6),
        ("fernandez", "fernandez", 1e-10),
        ("fernandez", "litterman, rho: 0", 1e-10),
    ],
)
def test_matches_gretl(step, us, block, keys, tolerance):
    found = step(f"disaggregate: {{method: {keys}, of: sum, indicator: i}}", **us[0])
    assert_allclose(found, us[1].get_group(f"tdisagg_{block}"), rtol=tolerance)
    assert set(found.attrs["status"]) == {"i"}


def test_litterman_is_the_constrained_least_squares_of_its_innovations():
    random = np.random.default_rng(3)
    x, y = random.normal(size=(26, 1)).cumsum(0), random.normal(size=6)
    c = distribute.conversion("sum", 4, 6, 0, 2)
    whiten = (np.eye(26) - 0.6 * np.eye(26, k=-1)) @ (np.eye(26) - np.eye(26, k=-1))
    a = whiten @ np.hstack([np.eye(26), -np.ones((26, 1)), -x])  # unknowns: the series, then the coefficients
    limits = np.hstack([c, np.zeros((6, 2))])
    system = np.block([[a.T @ a, limits.T], [limits, np.zeros((6, 6))]])
    expected = np.linalg.solve(system, np.concatenate([np.zeros(28), y]))[:26]
    assert_allclose(distribute.regression(y, c, x, "litterman", 0.6), expected, atol=1e-9)


@pytest.mark.parametrize(
    "method",
    [
        "repeat",
        "constant_growth",
        "pro_rata",
        "denton",
        "denton_additive",
        "chow-lin",
        "fernandez",
        "litterman",
    ],
)
@settings(max_examples=8)
@given(
    st.lists(st.floats(50, 150), min_size=4, max_size=8),
    st.sampled_from(list(MEASURES)),
    st.sampled_from([1e-3, 1, 1e12]),
)
def test_quarters_make_up_their_year(step, method, years, measure, unit):
    years = np.array(years) * unit
    indicator = "" if method in ("repeat", "constant_growth") else ", indicator: i"
    shape = ("2009Q3", np.random.default_rng(0).uniform(1, 2, 4 * len(years) + 5))
    found = step(f"disaggregate: {{method: {method}, of: {measure}{indicator}}}", x=("2010", years), i=shape)
    assert_allclose(
        [MEASURES[measure](found[str(2010 + n)].values) for n in range(len(years))], years, rtol=1e-9
    )
    assert not indicator or (len(found), found.attrs["first"]) == (len(shape[1]), "2009Q3")


def test_extrapolation_follows_the_indicator(step):
    data = {"x": ("2010", [20, 36]), "i": ("2010Q1", [1, 2, 3, 4, 2, 3, 3, 4, 5, 10])}
    assert_allclose(step("disaggregate: {method: pro_rata, of: sum, indicator: i}", **data)[-2:], [15, 30])
    found = step("disaggregate: {method: denton, of: sum, indicator: i}", **data).to_numpy()
    assert_allclose(found[-2:] / found[-3], [5 / 4, 10 / 4])


@pytest.mark.parametrize("measure", ["sum", "mean", "last"])
def test_constant_growth_recovers_a_steady_path(step, measure):
    path = 100 * 1.01 ** np.arange(16)
    years = [MEASURES[measure](year) for year in path.reshape(4, 4)]
    found = step(f"disaggregate: {{method: constant_growth, of: {measure}}}", x=("2010", years))
    assert_allclose(found, path[3 * (measure == "last") :], rtol=1e-4)


def test_constant_growth_has_one_rate_in_each_year(step):
    found = step("disaggregate: {method: constant_growth, of: mean}", x=("2010", [100, 103, 104, 110]))
    rates = np.diff(np.log(found))[3:].reshape(3, 4)
    assert_allclose(rates, rates[:, :1].repeat(4, axis=1))


@pytest.mark.parametrize("method", ["denton", "pro_rata"])
def test_benchmark_keeps_totals_and_the_growth_of_an_incomplete_year(step, method):
    shape, totals = [1, 2, 3, 4, 1, 3, 3, 5, 2, 3, 4], [5, 5, 5, 5, 6, 6, 6, 6, 6.3, 6.9]
    found = step(
        f"benchmark: {{to: t, method: {method}}}", x=("2010Q1", shape), t=("2010Q1", totals)
    ).to_numpy()
    assert_allclose([found[:4].sum(), found[4:8].sum()], [20, 24])
    assert found[8:10].sum() / found[4:6].sum() == pytest.approx(1.1)
    assert_allclose(found[8:] / found[8], [1, 1.5, 2])


def test_only_complete_periods_are_aggregated(step):
    months = {"x": ("2010-02", [2, 3, 4, 5, 9, 7, 8])}
    assert step("aggregate: sum", **months).to_dict() == {pd.Period("2010Q2"): 18}
    assert list(step("aggregate: mean", **months)) == [6]
    assert list(step("aggregate: last", **months)) == [3, 9]


def test_events_are_weighted_by_time_up_to_the_release(step):
    events = {"2009-12-15": 10, "2010-01-31": 19, "2010-04-01": 7}
    found = step("aggregate: time_weighted", released="2010-11-20", x=events)
    assert_allclose(found, [(30 * 10 + 60 * 19) / 90, 7, 7])
    assert found.attrs["first"] == "2010Q1"


def test_daily_quotes_are_not_held_past_their_end(step):
    days = pd.bdate_range("2010-01-04", "2010-05-14")
    found = step("aggregate: mean", x={f"{day:%Y-%m-%d}": day.month for day in days})
    assert_allclose(found, [np.mean(days.month[days.month <= 3])])


def test_fiscal_years(step, bank):
    found = step("aggregate: sum", FISCAL, x=("2010-01", range(1, 31)))
    assert found.to_dict() == {pd.Period("2011"): sum(range(7, 19)), pd.Period("2012"): sum(range(19, 31))}
    found = step("decumulate", "frequency: quarterly\nfiscal_year_end: 6", x=("2010Q3", [1, 3, 6, 10, 5, 11]))
    assert list(found) == [1, 2, 3, 4, 5, 6]
    found = step("realign_years", "frequency: annual\nfiscal_year_end: 9", x=("2010", [100, 200, 400]))
    assert (found.attrs["first"], list(found)) == ("2011", [175, 350])
    frame = bank("fy: {source: fy, steps: [realign_years]}", "frequency: annual", fy=("2010", [10, 20])).frame
    assert frame["fy"].to_dict() == {pd.Period("2010"): 15}
    frame = bank(
        "fy: {source: fy, steps: [disaggregate: {method: repeat, of: sum}]}", fy=("2010", [8, 4])
    ).frame
    assert (str(frame.index[0]), list(frame["fy"])) == ("2009Q3", [2] * 4 + [1] * 4)


def test_calendar_and_fiscal_years_do_not_mix(bank):
    with pytest.raises(ConfigError, match="realign_years"):
        bank("s: fy + x", FISCAL, fy=("2010", [1, 2]), x=("2010", [1, 2]))


@settings(max_examples=20)
@given(st.lists(st.integers(-1000, 1000), min_size=2, max_size=30), st.sampled_from(["sum", "mean"]))
def test_decumulating_undoes_cumulating(step, values, of):
    to_date = [MEASURES[of](values[n - n % 12 : n + 1]) for n in range(len(values))]
    assert_allclose(step(f"decumulate: {of}", x=("2010-01", to_date)), values, atol=1e-9)


def test_a_revised_total_is_spread_over_its_year(step):
    found = step("decumulate: {revised: 2011}", x=("2010Q1", [1, 3, 6, 10, 2, 6, 12, 10]))
    assert_allclose(found, [1, 2, 3, 4, 1, 2, 3, 4])
    assert found.attrs["status"] == "odddiiii"
