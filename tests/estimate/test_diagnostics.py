import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.stats import diagnostic

LINE = "y = c(1) + c(2)*x + c(3)*z"


@pytest.fixture(scope="module")
def both(fit, noise):
    data = noise()
    return fit(data, LINE, tests_too=True), sm.OLS(data["y"], sm.add_constant(data[["x", "z"]])).fit()


def test_statistics_equal_statsmodels(both, finding):
    found, theirs = both
    wanted = {
        "adjusted_r2": theirs.rsquared_adj,
        "aic": theirs.aic / 80,
        "sic": theirs.bic / 80,
        "ljung_box": diagnostic.acorr_ljungbox(theirs.resid, [4])["lb_stat"].item(),
        "jarque_bera": sm.stats.jarque_bera(theirs.resid)[0],
        "breusch_pagan_godfrey": diagnostic.het_breuschpagan(theirs.resid, theirs.model.exog)[0],
    }
    early = sm.OLS(theirs.model.endog[:76], theirs.model.exog[:76]).fit()
    wanted["chow_forecast"] = (theirs.ssr - early.ssr) / 4 / early.scale
    assert {test: finding(found, test)["statistic"] for test in wanted} == pytest.approx(wanted)
    assert_allclose(found.coefficients["p"], theirs.pvalues)


def test_recursive_paths_equal_statsmodels(both):
    found, ols = both
    theirs = sm.RecursiveLS(ols.model.endog, ols.model.exog).fit()
    paths = found.paths.set_index(["path", "coefficient"]).sort_index(kind="stable")
    assert_allclose(paths.loc["cusum", "value"], theirs.cusum, atol=1e-6)
    assert_allclose(paths.loc["cusum_squares", "value"], theirs.cusum_squares, atol=1e-6)
    slope = paths.loc[("coefficient", "c(2)"), "value"]
    assert_allclose(slope, theirs.recursive_coefficients.filtered[1, -len(slope) :], atol=1e-6)


def test_a_break_and_a_change_of_variance_are_seen(fit, noise, finding):
    data = noise()
    late = data.index >= "2010Q1"
    found = fit(data.assign(y=data["y"] + 3 * late), LINE, tests_too=True)
    assert max(finding(found, "cusum")["p_value"], finding(found, "chow_break")["p_value"]) < 0.01
    squares = finding(
        fit(data.assign(y=data["y"] + 4 * late * data["e"]), LINE, tests_too=True), "cusum_squares"
    )
    assert squares["statistic"] > squares["critical_5"]


def test_an_impulse_dummy_acts_like_a_gap(fit, noise, finding):
    dummy = fit(noise(), LINE + ' + c(4)*@during("2012Q1")', tests_too=True)
    gap = fit(noise(), LINE, sample="first 2011Q4 2012Q2 last", tests_too=True)
    assert finding(dummy, "cusum")["statistic"] == pytest.approx(finding(gap, "cusum")["statistic"])


def test_robust_j_equals_linearmodels(fit, noise, finding):
    from linearmodels.iv import IVGMM

    data = noise().assign(one=1.0, v=lambda d: d["x"] + d["w"] ** 2, s=lambda d: d["x"] ** 3)
    keys = {"method": "2sls", "instruments": ["z", "v", "w", "s"], "covariance": "white"}
    theirs = IVGMM(data["y"], data[["one", "z"]], data["x"], data[["v", "w", "s"]]).fit()
    assert finding(fit(data, LINE, tests_too=True, **keys), "j")["statistic"] == pytest.approx(
        theirs.j_stat.stat
    )


@pytest.mark.parametrize(
    ("equation", "values", "effect", "root"),
    [
        ("log(y) = c(1)*log(y(-1)) + c(2)*log(x)", [0.5, 0.4], 0.8, 0.5),
        ("log(y/y(-4)) = c(1)*log(y(-4)) + c(2)*log(x(-4))", [-0.2, 0.1], 0.5, 0.8**0.25),
        ("log(y/y(-4)) = c(1)*log(y(-1)/y(-5)) + c(2)*log(x/x(-4))", [0.6, 0.2], 0.5, 0.6),
        ("dlog(y, 0, 4) = c(1)*dlog(y(-1), 0, 4) + c(2)*dlog(x)", [0.5, 0.2], 0.1, 0.5),
        ("d(y) = c(1)*(y(-1) - c(2)*x(-1))", [-0.25, 3], 3, 0.75),
    ],
)
def test_long_run_effects(fit, noise, finding, equation, values, effect, root):
    found = fit(np.exp(noise(30) / 10), equation, mode="fixed", published=values, tests_too=True)
    assert finding(found, "long_run_effect")["statistic"] == pytest.approx(effect)
    assert finding(found, "half_life")["statistic"] == pytest.approx(np.log(0.5) / np.log(root))


def test_flags(fit, noise, finding):
    keys = {"signs": {"c(2)": "positive", "c(3)": "positive"}, "published": [50, 0.5, -1]}
    found = fit(noise(), LINE, tests_too=True, **keys)
    flags = found.diagnostics.query("group == 'flag'")
    assert flags[["test", "subject"]].to_numpy().tolist() == [
        ["sign", "c(3)"],
        ["far_from_published", "c(2)"],
    ]
    explosive = fit(noise(), "y = c(1)*y(-1)", mode="fixed", published=[1.1], tests_too=True)
    assert finding(explosive, "unstable_root")["statistic"] == pytest.approx(1.1)


def test_each_variable_is_tested_for_unit_roots(fit, macro, expected, finding):
    found = fit(
        macro, "log(realcons) = c(1)*r", variable="realcons", top={"unit_root_lags": 4}, tests_too=True
    )
    rows = finding(found, "adf", equation="")
    assert set(rows["subject"]) >= {"log(realcons)", "d(log(realcons))", "d(log(realcons), 0, 4)", "d(r)"}
    assert rows["statistic"].iloc[0] == pytest.approx(expected("unitroot", "adf"))


VARIANTS = [
    {},
    {"method": "2sls", "instruments": ["x", "z"]},
    {"mode": "prior", "published": [0, 2, -1], "published_se": [None, 0.1, 0.1]},
    {"mode": "published", "published": [0, 2, -1]},
    {"mode": "fixed", "published": [0, 2, -1]},
    {"restrictions": ["c(2) = 2", "c(3) = -1", "c(1) = 0"]},
    {"select": {"saturate": ["impulse", "step"], "level": 0.1}},
]


@settings(max_examples=30)
@given(st.integers(4, 16), st.sampled_from(VARIANTS), st.sampled_from([0.0, 1.0]))
def test_every_row_has_a_number_or_a_reason(fit, noise, count, keys, error):
    data = noise(count, count)
    found = fit(data.assign(y=data["y"] - (1 - error) * data["e"]), LINE, tests_too=True, **keys)
    rows = found.diagnostics.query("group != 'flag'")
    assert (np.isfinite(rows["statistic"]) == (rows["reason"] == "")).all()
    assert rows["p_value"].dropna().between(0, 1).all()
    assert {"arch", "white", "reset", "chow_break", "cusum", "kpss"} <= set(rows["test"])
