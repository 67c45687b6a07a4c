from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from macroround import SolveError, estimate_model
from macroround.forecast.schema import UncertaintySpec
from macroround.forecast.uncertainty.bootstrap import Bootstrap, Sampling
from macroround.forecast.uncertainty.draws import draw_headlines
from macroround.forecast.uncertainty.quantiles import probability_table, quantile_table, solved_draws
from macroround.solve.stochastic import share


def draw(inputs, draws=range(20_000), threads=1, **options):
    estimates = estimate_model(inputs.fitted.model, inputs.known.data, diagnostics=False)
    sampling = Sampling.of(estimates.residuals, estimates.coefficients, estimates.covariance)
    forecast = inputs.forecast()
    sampler = Bootstrap(forecast, sampling, UncertaintySpec(**options), inputs.scenario.assumptions)
    return draw_headlines(forecast, sampler, inputs.fitted.forecaster.headlines, draws, 7, threads)


def test_fan_widths_on_a_linear_model_are_the_analytic_ones(inputs_of, data):
    inputs = inputs_of(data, output="y", high="y > 90")
    draws, sigma = draw(inputs), data["shock"].iloc[1:].std(ddof=0)
    responses = 2 * 0.4 ** np.arange(8)
    widths = sigma * np.sqrt(np.cumsum(responses**2))
    np.testing.assert_allclose(draws["output"].std().iloc[:8], widths, rtol=0.02)
    year = sigma * np.sqrt(np.sum(np.cumsum(responses[:4]) ** 2))
    mean = inputs.forecast().values["y"]
    bands = quantile_table(draws).set_index(["variable", "period", "quantile"])["value"]
    assert bands["output", "2020", 0.95] - bands["output", "2020", 0.05] == pytest.approx(
        3.29 * year, rel=0.03
    )
    chances = probability_table(draws, ["high"]).set_index("period")["probability"]
    assert chances["2021Q4"] == pytest.approx(1 - NormalDist(mean.iloc[-1], widths[-1]).cdf(90), abs=0.04)


def test_an_exogenous_variable_that_is_held_walks_at_random(inputs_of, data):
    draws = draw(inputs_of(data, spending="log(g)"), residuals=False, exogenous=["g"])
    widths = np.log(data["g"]).diff().std(ddof=0) * np.sqrt(np.arange(1, 9))
    np.testing.assert_allclose(draws["spending"].std().iloc[:8], widths, rtol=0.02)


def test_shocks_to_an_exogenous_variable_that_reverts_fade(inputs_of, data):
    baseline = "assumptions: {g: {rule: revert, average_over: 8, decay: 0.6}}"
    draws = draw(inputs_of(data, baseline, spending="log(g)"), residuals=False, exogenous=["g"])
    past = np.log(data["g"])
    errors = past - (0.6 * past + 0.4 * past.rolling(8).mean()).shift()
    widths = errors.std(ddof=0) * np.sqrt(np.cumsum(0.36 ** np.arange(8)))
    np.testing.assert_allclose(draws["spending"].std().iloc[:8], widths, rtol=0.02)


@pytest.mark.parametrize("equation", ["y = c(1) + c(2)*g", "y = c(2)*(c(1) + g)"])
def test_coefficient_draws_give_the_standard_error_of_the_prediction(inputs_of, data, equation):
    model = f"frequency: quarterly\nequations: {{y: {equation}}}"
    draws = draw(inputs_of(data, model=model, output="y"), residuals=False, coefficients=True)
    x = np.column_stack([np.ones(80), data["g"]])
    variance = np.linalg.lstsq(x, data["y"])[1][0] / 78
    assert draws["output", "2020Q1"].std() == pytest.approx(
        np.sqrt(variance * x[-1] @ np.linalg.inv(x.T @ x) @ x[-1]), rel=0.02
    )


@pytest.mark.parametrize("known", [80, 10])
def test_residuals_are_drawn_together(inputs_of, data, known):
    model = "frequency: quarterly\nequations:\n  y: y = c(1)\n  a: a = c(1)\n  b: b = c(1)"
    recent = data["shock"].iloc[-known:]
    frame = pd.DataFrame({"y": data["y"], "a": recent, "b": -recent})
    draws = draw(inputs_of(frame, "title: none", model, one="a", both="a + b"), range(500))
    assert draws["one", "2020Q1"].std() == pytest.approx(recent.std(ddof=0), rel=0.1)
    assert draws["both"].abs().max().max() < 1e-12


def test_the_same_draws_on_any_number_of_threads_and_jobs(inputs_of, data):
    inputs = inputs_of(data, growth="100*@pchy(yn)")
    whole = draw(inputs, range(700), exogenous=["g"], block=3)
    parts = [draw(inputs, share(700, job, 7), 3, exogenous=["g"], block=3) for job in range(7)]
    pd.testing.assert_frame_equal(pd.concat(parts), whole, check_exact=True, check_index_type=False)


def test_failed_draws_are_counted_and_too_many_raise(inputs_of, data):
    model = "frequency: quarterly\nequations:\n  y: y = c(1)\n  z: z = sqrt(y)"
    frame = pd.DataFrame({"y": np.tile([1.0] * 9 + [-2], 8)}, data.index)
    draws = draw(inputs_of(frame, "title: none", model, horizon=1, output="y"), range(5000))
    assert len(solved_draws(draws, 0.2)) == pytest.approx(4500, abs=100)
    with pytest.raises(SolveError, match=r"\d{3} of 5,000 draws have no solution"):
        solved_draws(draws, 0.01)
