import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from macroround.solve.problem import Problem
from macroround.solve.tracking import tracking_add_factors

LINE = "y = c(1) + c(2)*x"


def with_errors(data, ma, ar):
    return data.assign(y=1 + 2 * data["x"] + lfilter(ma, ar, data["e"]))


def test_ar_errors_equal_iterated_cochrane_orcutt(fit, noise):
    data = with_errors(noise(), [1], [1, -0.6])
    y, x, rho = data["y"].to_numpy(), sm.add_constant(data["x"].to_numpy()), 0.0
    for _ in range(100):
        values = np.linalg.lstsq(x[1:] - rho * x[:-1], y[1:] - rho * y[:-1])[0]
        u = y - x @ values
        rho = u[1:] @ u[:-1] / (u[:-1] @ u[:-1])
    found = fit(data, LINE, ar=1)
    assert_allclose(found.coefficients["estimate"], [*values, rho], rtol=1e-8)
    assert_allclose(found.residuals["residual"], u[1:] - rho * u[:-1], atol=1e-7)


def test_ma_errors_have_the_exact_likelihood_even_with_a_gap(fit, noise, finding):
    data = with_errors(noise(120), np.convolve([1, 0.7], [1, 0, 0, 0, -0.5]), [1])
    found = fit(data, LINE, ma=1, sma=1, sample="first 2009Q4 2010Q3 last", tests_too=True)
    seen = data["y"].where(~data.index.astype(str).isin(["2010Q1", "2010Q2"]))[5:]
    theirs = sm.tsa.SARIMAX(seen, sm.add_constant(data["x"][5:]), (0, 0, 1), (0, 0, 1, 4))
    theirs = theirs.fit(disp=False, method="bfgs", gtol=1e-8, cov_type="approx")
    assert_allclose(found.coefficients["estimate"], theirs.params[:4], atol=1e-4)
    assert_allclose(found.coefficients["std_error"], theirs.bse[:4] * np.sqrt(113 / 109), rtol=1e-2)
    assert finding(found, "log_likelihood")["statistic"] == pytest.approx(theirs.llf)


def test_seasonal_arima_is_recovered(fit, noise):
    data = noise(900)
    data["y"] = 1e-5 * np.cumsum(
        0.5 + lfilter([1, 0.4], np.convolve([1, -0.5], [1, 0, 0, 0, -0.6]), data["e"])
    )
    found = fit(data, "d(y) = c(1)", ar=1, sar=1, ma=1).coefficients
    assert found["coefficient"].tolist() == ["c(1)", "ar(1)", "sar(4)", "ma(1)"]
    assert (abs(found["estimate"] - [0.5e-5, 0.5, 0.6, 0.4]) < 3 * found["std_error"]).all()
    assert (found["std_error"][1:] < 0.06).all()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("order", "keys"), [(2, {}), (3, {"sar": 1})])
def test_smooth_trends_with_ma_roots_near_one(fit, noise, seed, order, keys):
    data = noise(90, seed)
    data["y"] = sm.tsa.filters.hpfilter(0.05 + 0.002 * data["e"].cumsum(), 1600)[1]
    found = fit(data, f"d(y, {order}) = c(1)", ar=2, ma=2, **keys)
    values = found.coefficients.set_index("coefficient")["estimate"]
    assert np.abs(np.roots([1, values["ma(1)"], values["ma(2)"]])).max() <= 1 + 1e-6
    assert found.coefficients["std_error"].between(0, 2).all()
    without = fit(data, f"d(y, {order}) = c(1)", ar=2, **keys)
    assert found.equations["sigma"].item() < 1.03 * without.equations["sigma"].item()


@pytest.mark.parametrize(
    "keys",
    [
        {"ar": 1, "sar": 1, "ma": 2, "sma": 1},
        {"ar": [1, 3], "pdl": {"c(2)": {"length": 4, "degree": 1}}},
        {"ma": 1, "select": {"saturate": ["impulse"], "level": 0.05}},
        {"method": "tobit", "limits": [-1, 3]},
        {"method": "2sls", "instruments": ["x", "w"], "ar": 1},
    ],
)
def test_residuals_are_the_add_factors_that_reproduce_the_data(fit, noise, keys):
    data = with_errors(noise(), [1, 0.5], [1, -0.3])
    found = fit(data, LINE, sample="2003Q1 2015Q4", **keys)
    periods = pd.PeriodIndex(found.residuals["period"], freq="Q")
    factors = pd.DataFrame({"y": found.residuals["residual"].to_numpy()}, periods)
    assert_allclose(tracking_add_factors(found.system, data, periods[0], periods[-1]), factors, atol=1e-12)
    hidden = data.assign(y=data["y"].where(data.index < periods[0]))
    solved = Problem(found.system, hidden, periods[0], periods[-1], add_factors=factors).solve()
    assert_allclose(solved["y"], data["y"], atol=1e-8)


def test_forecasts_and_shocks_pass_through_the_ma_terms(fit, noise):
    data = with_errors(noise(), [1, 0.5, 0.2], [1, -0.6])[["y"]]
    found = fit(data, "y = c(1)", ar=1, ma=2, mode="fixed", published=[1, 0.6, 0.5, 0.2])
    first, last = data.index[-1] + 1, data.index[-1] + 6
    base = Problem(found.system, data, first, last).solve()["y"][first:]
    theirs = sm.tsa.SARIMAX(data["y"] - 1, order=(1, 0, 2)).smooth([0.6, 0.5, 0.2, 1]).forecast(6) + 1
    assert_allclose(base, theirs, atol=1e-8)
    shock = pd.DataFrame({"y": [1.0]}, pd.PeriodIndex([first]))
    moved = Problem(found.system, data, first, last, add_factors=shock).solve()["y"][first:]
    assert_allclose(moved - base, lfilter([1, 0.5, 0.2], [1, -0.6], np.eye(6)[0]))
