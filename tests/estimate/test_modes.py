"""Published values as coefficients or as priors."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from macroround.errors import EstimationError
from macroround.estimate.model import estimate_model

LINE = "y = c(1) + c(2)*x + c(3)*z"
PAPER = {"published": [9.0, 1.5, -0.5], "published_se": [0.1, 0.2, 0.3]}


def test_published_keeps_slopes_and_fits_the_constant_and_the_blanks(fit, noise):
    data = noise()
    found = fit(data, LINE, mode="published", published=[9, 1.5, None]).coefficients
    wanted = np.polyfit(data["z"], data["y"] - 1.5 * data["x"], 1)
    assert_allclose(found["estimate"], [wanted[1], 1.5, wanted[0]])
    assert found["status"].tolist() == ["estimated", "published", "estimated"]


def test_published_without_data_and_fixed_use_the_printed_numbers(fit, noise):
    found = fit(noise()[["x"]], LINE, mode="published", **PAPER)
    assert found.coefficients["estimate"].tolist() == PAPER["published"]
    assert "published constant is used" in found.equations["notes"].item()
    assert fit(noise(), LINE, mode="fixed", **PAPER).coefficients["estimate"].tolist() == PAPER["published"]
    with pytest.raises(EstimationError, match=r"no published value for c\(3\)"):
        fit(noise(), LINE, mode="fixed", published=[1, 2, None])


@pytest.mark.parametrize("constant", [False, True])
def test_prior_is_theil_and_goldberger(fit, noise, constant):
    data = noise(20)
    x = sm.add_constant(data[["x", "z"]].to_numpy())
    variance = sm.OLS(data["y"], x).fit().scale
    precision = np.diag([constant, 1, 1] / np.square(PAPER["published_se"]))
    covariance = np.linalg.inv(x.T @ x / variance + precision)
    found = fit(data, LINE, mode="prior", prior_constant=constant, **PAPER)
    wanted = covariance @ (x.T @ data["y"] / variance + precision @ PAPER["published"])
    assert_allclose(found.coefficients["estimate"], wanted)
    assert_allclose(found.covariance.pivot(index="row", columns="column", values="value"), covariance)


@pytest.mark.parametrize(
    "keys",
    [
        {"method": "tobit", "limits": [-1, 3]},
        {"method": "2sls", "instruments": ["x", "z", "w"]},
        {"method": "fmols"},
        {"equation": "y = c(1) + c(2)*(x + c(3)*z)"},
    ],
)
def test_prior_runs_from_the_data_to_the_paper(fit, noise, keys):
    def slopes(**more):
        return fit(noise(), **{"equation": LINE, **keys, **more}).coefficients["estimate"][1:]

    paper = {"mode": "prior", "published": PAPER["published"]}
    assert_allclose(slopes(published_se=[None, 1e4, 1e4], **paper), slopes(), rtol=1e-5)
    assert_allclose(slopes(published_se=[None, 1e-5, 1e-5], **paper), [1.5, -0.5], rtol=1e-5)


def test_prior_carries_a_sample_too_short_for_ols(fit, noise):
    with pytest.raises(EstimationError, match=r"3 observations are too few for 3 coefficients"):
        fit(noise(3), LINE)
    found = fit(noise(3), LINE, mode="prior", tests_too=True, **PAPER)
    assert (found.coefficients["std_error"][1:] < PAPER["published_se"][1:]).all()


def test_mode_overrides_only_equations_with_published_values(model_of, noise):
    model = model_of(y={"equation": LINE, **PAPER}, w="w = c(1)*x")
    found = estimate_model(model, noise(), mode="fixed", diagnostics=False)
    assert found.equations["mode"].tolist() == ["fixed", "estimated"]
