"""The time-series models, against closed forms and least squares written out here."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from macroround.forecast.scenarios.scenario import Scenario
from macroround.forecast.schema import UncertaintySpec
from macroround.forecasters.interface import InformationSet
from macroround.forecasters.registry import BENCHMARKS
from macroround.forecasters.var.autoregressions import bayesian_var, vector_autoregression
from macroround.project.check import faults
from macroround.rounds.project import Request

ONE_DEVIATION = np.array([0.5, stats.norm.cdf(1)])


@pytest.fixture(scope="module")
def series(reference):
    return pd.read_csv(reference / "econometrics" / "input_macro.csv")[["dc", "infl", "r"]].to_numpy()


def forecast(method, history, horizon, frequency="annual"):
    """The fitted model, its forecast, and means and standard deviations by horizon and series."""
    names = list("abc")[: history.shape[1]]
    periods = pd.period_range("1800", periods=len(history), freq=frequency[0].upper().replace("A", "Y"))
    known = InformationSet(pd.DataFrame(history, periods, names))
    (benchmark,) = (each for each in BENCHMARKS if each.method == method)
    fitted = benchmark.make(names, frequency).fit(known)
    made = fitted.baseline(known, horizon, Scenario(""))
    headlines = {name: replace(each, annual=None) for name, each in fitted.forecaster.headlines.items()}
    found = fitted.quantiles(made, Scenario(""), headlines, UncertaintySpec(), ONE_DEVIATION).values
    table = np.array([[found[name, str(period)] for name in names] for period in made.setup.span])
    return fitted, made, table[..., 0], table[..., 1] - table[..., 0]


def least_squares(history, lags, first):
    x = np.hstack(
        [*(history[first - lag : -lag] for lag in range(1, lags + 1)), np.ones((len(history) - first, 1))]
    )
    estimates = np.linalg.solve(x.T @ x, x.T @ history[first:])
    return estimates, history[first:] - x @ estimates


@pytest.mark.parametrize("width", [1, 3])
def test_the_var_is_least_squares_at_the_order_that_schwarz_prefers(series, width):
    history = series[:, :width]

    def schwarz(lags):
        _, errors = least_squares(history, lags, 2)
        return np.log(np.linalg.det(errors.T @ errors)) + lags * width**2 * np.log(len(errors)) / len(errors)

    lags = min((1, 2), key=schwarz)
    estimates, errors = least_squares(history, lags, lags)
    covariance = errors.T @ errors / (len(errors) - len(estimates))
    path = list(history)
    for _ in range(2):
        path.append(np.concatenate([*path[: -lags - 1 : -1], [1]]) @ estimates)
    first_lag = estimates[:width].T
    *_, mean, deviation = forecast("var", history, 2)
    assert_allclose(mean, path[-2:])
    assert_allclose(
        deviation**2, [np.diag(covariance), np.diag(covariance + first_lag @ covariance @ first_lag.T)]
    )


def test_the_minnesota_prior_runs_from_a_random_walk_to_the_var(series):
    loose, free = bayesian_var(series, 1, tightness=1e6), vector_autoregression(series, 1, lags=2)
    assert_allclose(loose.coefficients, free.coefficients, rtol=1e-6)
    tight = bayesian_var(series, 1, tightness=1e-6)
    assert_allclose(tight.coefficients, [np.eye(3), np.zeros((3, 3))], atol=1e-6)
    assert_allclose(tight.constants, [np.diff(series[1:], axis=0).mean(axis=0)], atol=1e-6)


def test_the_historical_mean_is_not_decided_by_a_crisis():
    history = 4 + np.resize([0.5, -0.5], 18)
    history[-3] = -40  # which takes the plain mean to 1.5
    *_, mean, _ = forecast("mean", history[:, None], 3)
    assert np.ptp(mean) == 0
    assert 3.3 < mean[0, 0] < 4


def test_the_anchored_autoregression_starts_from_the_data_and_ends_at_the_mean():
    shocks = np.random.default_rng(3).normal(size=80)
    history = 3 + np.convolve(shocks, 0.8 ** np.arange(30))[:80, None]
    history[-2:] = 7
    *_, path, _ = forecast("anchored", history, 200, "quarterly")
    *_, mean, _ = forecast("mean", history, 1, "quarterly")
    assert 5.5 < path[0, 0] < 7
    assert path[-1, 0] == pytest.approx(mean[0, 0], abs=1e-3)


@pytest.mark.parametrize("method", ["mean", "anchored"])
def test_the_anchored_benchmarks_keep_a_season(method):
    seasons = np.resize([10.0, 0, -4, 6], 46)
    history = seasons[:41] + np.random.default_rng(0).normal(0, 0.01, 41)
    *_, path, _ = forecast(method, history[:, None], 5, "quarterly")
    assert_allclose(path[:, 0], seasons[41:], atol=0.03)


def test_the_random_walk_is_seasonal_where_needed():
    history = np.column_stack([np.tile([1, 5, 2, 9], 5) + np.arange(20) / 8, np.arange(20)])
    *_, mean, deviation = forecast("random_walk", history, 5, "quarterly")
    assert_allclose(mean, np.column_stack([history[[16, 17, 18, 19, 16], 0], [19] * 5]))
    assert_allclose(deviation, np.sqrt([[0.25, 1], [0.25, 2], [0.25, 3], [0.25, 4], [0.5, 5]]))


@pytest.mark.parametrize("method", ["ar", "var"])
def test_each_season_keeps_its_own_constant(method):
    seasons = np.tile([1, 5, 2, 9], 11)[:42, None] * [1, -2]
    history = seasons + np.random.default_rng(0).normal(0, 0.01, seasons.shape)
    *_, mean, _ = forecast(method, history, 4, "quarterly")
    assert_allclose(mean, np.outer([2, 9, 1, 5], [1, -2]), atol=0.03)


@pytest.mark.parametrize("method", ["random_walk", "mean", "anchored", "ar", "var", "bvar"])
def test_the_draws_have_the_exact_means_and_deviations(series, method):
    fitted, made, mean, deviation = forecast(method, series, 3)
    spec = UncertaintySpec(draws=20_000)
    draws = fitted.draws(made, Scenario(""), fitted.forecaster.headlines, spec, range(spec.draws))
    # Four standard errors of a mean and of a deviation.
    assert (abs(draws.mean().to_numpy() - mean.T.ravel()) < 4 * deviation.T.ravel() / spec.draws**0.5).all()
    assert_allclose(draws.std(), deviation.T.ravel(), rtol=4 / (2 * spec.draws) ** 0.5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("kind: vra", "line 1.*no kind of model 'vra'; did you mean 'var'"),
        ("kind: var", "the key 'variables' is missing"),
        ("kind: var, variables: [a, a]", "'a' is listed twice"),
        ("kind: var, variables: [a, b]", "does not make b"),
        ("kind: var, variables: [a], model: m.yaml", "'model' does not go with a time-series model"),
        ("kind: var, variables: [a], uncertainty: {block: 2}", "'uncertainty.block' does not go with"),
        ("kind: var, variables: [a], baseline: b.yaml", "b.yaml, line 1.*takes no 'changes'"),
        ("model: m.yaml, method: ar", "'method' .* goes only with a time-series model"),
    ],
)
def test_a_fault_in_the_entry_is_named(write, tmp_path, keys, message):
    write("recipe.yaml", "{frequency: annual, series: {a: {values: {2000: 1}, why: a test}}}")
    write("b.yaml", "changes: [{variable: a, add: 1}]")
    request = Request(
        write("round.yaml", f"models: {{m: {{recipe: recipe.yaml, {keys}}}}}"), (), tmp_path / "out"
    )
    (fault,) = faults(request, with_releases=False)
    assert re.search(message, fault)
