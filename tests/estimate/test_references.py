"""Against bimets, gretl, R and arch."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from macroround.estimate.diagnostics.unit_roots import unit_root_tests
from macroround.estimate.model import estimate_model
from macroround.language.model import load_model

OLS = "dc = c(1) + c(2)*dy + c(3)*dc_l1 + c(4)*r_l1 + c(5)*ecm_l1"
INSTRUMENTS = ["dc_l1", "dc_l2", "dy_l1", "dy_l2", "r_l1", "ecm_l1"]


def close(found, wanted):
    assert_allclose(np.asarray(found, float), wanted, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize(("method", "file"), [("ols", "klein.yaml"), ("2sls", "klein_2sls.yaml")])
def test_klein(reference, klein, finding, method, file):
    found = estimate_model(load_model(reference / "klein" / file), klein)
    wanted = pd.read_csv(reference / "klein" / "klein_coefficients.csv").query("estimator == @method")
    columns = ["estimate", "std_error"]
    assert_allclose(found.coefficients[columns], wanted[columns], rtol=0, atol=1e-9)
    statistics = pd.read_csv(reference / "klein" / "klein_equation_statistics.csv")
    statistics = statistics.query("estimator == @method")
    names = {"ssr": "sum_of_squares", "ser": "standard_error", "r2": "r2", "durbin_watson": "durbin_watson"}
    for theirs, ours in names.items():
        assert_allclose(finding(found, ours)["statistic"], statistics[theirs], rtol=0, atol=1e-9)


def test_examples_printed_in_the_manual_of_bimets(fit, klein, finding):
    top = {"frequency": "annual", "sample": "1923 1940"}
    equation = "i = c(1) + c(2)*p + c(3)*p(-1) + c(4)*k(-1)"
    found = fit(klein, equation, variable="i", top=top, restrictions=["c(2) + c(3) = 1"], tests_too=True)
    close(found.coefficients["estimate"], [0.5348561, 0.6267204, 0.3732796, -0.0796483])
    close(found.coefficients["t"], [0.06197295, 4.835884, 2.88029, -1.871304])
    close(finding(found, "wald_f")[["statistic", "p_value"]], [5.542962, 0.03368297])

    equation = "wp = c(1) + c(2)*x + c(3)*x(-1) + c(4)*a"
    found = fit(klein, equation, variable="wp", top=top, pdl={"c(3)": {"degree": 1, "length": 2}})
    close(found.coefficients["estimate"], [2.916775, 0.4229623, 0.1292072, 0.1020647, 0.01035948])

    # bimets stops iterating when the AR coefficients move by less than 0.005.
    found = fit(klein, "cn = c(1) + c(2)*p + c(3)*p(-1) + c(4)*(wp + wg)", variable="cn", top=top, ar=2)
    printed = [14.82685, 0.2589094, 0.01423821, 0.8390274, 0.2542111, -0.05250591]
    assert_allclose(found.coefficients["estimate"], printed, rtol=0.002, atol=0.005)
    assert 8.07 < (found.residuals.query("in_sample")["residual"] ** 2).sum() <= 8.071633


def test_ols_and_its_tests(fit, macro, expected, finding):
    found = fit(macro, OLS, variable="dc", tests={"lags": 4, "chow_break": "1984Q1"}, tests_too=True)
    close(found.coefficients["estimate"], expected("ols", "coef"))
    close(found.coefficients["std_error"], expected("ols", "se"))
    close(finding(found, "log_likelihood")["statistic"], expected("ols", "loglik"))
    close(finding(found, "white_no_cross")["statistic"], expected("ols", "white_nocross_LM"))
    names = {
        "arch": "arch4_LM",
        "breusch_godfrey": "bg4_LM",
        "breusch_godfrey_f": "bg4_F",
        "white": "white_LM",
        "chow_break": "chow_F",
        "reset": "reset2_F",
        "reset_cubes": "reset23_F",
    }
    for ours, theirs in names.items():
        wanted = [expected("ols", theirs), expected("ols", f"{theirs}_p")]
        close(finding(found, ours)[["statistic", "p_value"]], wanted)


def test_two_stage(fit, macro, expected, finding):
    keys = {"variable": "dc", "method": "2sls", "instruments": INSTRUMENTS}
    found = fit(macro, "dc = c(1) + c(2)*dy + c(3)*r_l1", tests_too=True, **keys)
    close(found.coefficients["estimate"], expected("tsls", "coef"))
    close(found.coefficients["std_error"], expected("tsls", "se"))
    close(finding(found, "sargan")["statistic"], expected("tsls", "sargan"))
    close(finding(found, "sargan")["p_value"], expected("tsls", "sargan_p"))
    close(finding(found, "j")["statistic"], expected("tsls", "sargan") * 193 / 196)
    close(finding(found, "first_stage_f")["statistic"], expected("tsls", "first_stage_F"))
    close(finding(found, "wu_hausman")["statistic"], expected("tsls", "wu_hausman_F"))
    assert finding(found, "weak_instruments")["subject"] == "dy"
    white = fit(macro, "dc = c(1) + c(2)*dy + c(3)*r_l1", covariance="white", **keys)
    close(white.coefficients["std_error"], expected("tsls", "se_hc1"))


def test_tobit(fit, macro, expected, finding):
    keys = {"variable": "rcens", "method": "tobit", "limits": [3, 8], "tests_too": True}
    found = fit(macro, "rcens = c(1) + c(2)*infl + c(3)*u", **keys)
    close(found.coefficients["estimate"], expected("tobit", "coef"))
    close(found.coefficients["std_error"], expected("tobit", "se"))
    close(finding(found, "standard_error")["statistic"], expected("tobit", "sigma"))
    close(finding(found, "log_likelihood")["statistic"], expected("tobit", "loglik"))
    censored = [finding(found, f"at_{side}_limit")["statistic"] for side in ("lower", "upper")]
    close(censored, expected("tobit", "n_left_right"))
    index = np.column_stack([np.ones(196), macro["infl"], macro["u"]]) @ expected("tobit", "coef")
    close(found.residuals["fitted"], index.clip(3, 8))
    assert "censored" in finding(found, "jarque_bera")["reason"]


@pytest.mark.parametrize(("method", "keys"), [("dols", {"leads": 2, "lags": 2}), ("fmols", {})])
def test_cointegrating_regressions(fit, macro, expected, method, keys):
    from arch.unitroot.cointegration import DynamicOLS, FullyModifiedOLS

    found = fit(macro, "lc = c(1) + c(2)*ly", variable="lc", method=method, bandwidth=4, **keys)
    close(found.coefficients["estimate"], expected(method, "coef"))
    found = fit(macro, "lc = c(1)*ly + c(2)*r + c(3)", variable="lc", method=method, bandwidth=3, **keys)
    estimator = DynamicOLS if method == "dols" else FullyModifiedOLS
    theirs = estimator(macro["lc"], macro[["ly", "r"]], **keys).fit(bandwidth=3, df_adjust=True)
    close(found.coefficients["estimate"], theirs.params[:3])
    close(found.coefficients["std_error"], theirs.std_errors[:3])


def test_unit_roots(macro, expected):
    found = [each.statistic for each in unit_root_tests(macro["r"].to_numpy(), "c", 4)]
    close(found, [expected("unitroot", name, "python") for name in ("adf", "pp_tau", "kpss")])


@pytest.fixture
def johansen(model_of, danish, macro):
    def run(data, case, **keys):
        left, *others = ["lrm", "lry", "ibo", "ide"] if data == "danish" else ["lc", "ly", "r"]
        terms = [*others, *["@trend"] * (case == 4), "1"]
        relation = {
            "equation": f"{left} = " + " + ".join(f"c({n})*{term}" for n, term in enumerate(terms, 1)),
            "method": "johansen",
            "case": case,
            "seasonal": True,
            "lags": 2 if data == "danish" else 3,
        }
        model = model_of({"long_run": {"gap": relation | keys}}, shown="shown = gap")
        found = estimate_model(model, danish if data == "danish" else macro)
        size = len(others) + (case != 3)
        return found, np.r_[1, -found.coefficients["estimate"][:size]], found.coefficients["std_error"][:size]

    return run


@pytest.mark.parametrize("case", [2, 3, 4])
@pytest.mark.parametrize("data", ["danish", "macro"])
def test_johansen(johansen, expected, finding, data, case):
    (found, beta, errors), block = johansen(data, case), f"{data}_case{case}"
    close(beta, expected(block, "beta"))
    close(errors, expected(block, "beta_se"))
    close(finding(found, "loading")["statistic"], expected(block, "alpha"))
    close(finding(found, "eigenvalue")["statistic"], expected(block, "eigenvalues"))
    close(finding(found, "log_likelihood")["statistic"], expected(block, "loglik"))
    close(finding(found, "var_observations")["statistic"], expected(block, "nobs"))
    for ours, theirs in (("trace", "trace"), ("max_eigenvalue", "maxeig")):
        close(finding(found, ours)["statistic"], expected(block, theirs))
        close(finding(found, ours)["p_value"], expected(block, f"{theirs}_p"))


RESTRICTIONS = {
    "unit": ["c(1) = 1"],
    "spread": ["c(2) = -c(3)"],
    "weakexog": ["a(2) = 0", "a(3) = 0", "a(4) = 0"],
}


@pytest.mark.parametrize("case", [2, 3, 4])
@pytest.mark.parametrize("name", ["unit", "weakexog", "unit_weakexog", "unit_spread_weakexog"])
def test_johansen_restrictions(johansen, expected, finding, name, case):
    restrictions = [text for part in name.split("_") for text in RESTRICTIONS[part]]
    (found, beta, _), block = johansen("danish", case, restrictions=restrictions), f"danish_case{case}_{name}"
    close(beta, expected(block, "beta", "R"))
    close(finding(found, "loading")["statistic"], expected(block, "alpha", "R"))
    ratio = finding(found, "likelihood_ratio")
    close(ratio[["statistic", "p_value"]], [expected(block, "lr", "R"), expected(block, "p", "gretl")])
    assert ratio["df"] == len(restrictions)
