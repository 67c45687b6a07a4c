"""The Bayesian VAR against textbook formulas and the densities of scipy."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from macroround.errors import EstimationError
from macroround.timeseries.bvar import (
    AUTO,
    Parameters,
    Prior,
    fit,
    forecast_draws,
    forecast_mean,
    outlier_scales,
    scales_ahead,
)

TRANSITION = np.array([[0.5, 0.2], [-0.1, 0.7]])
ROOT = np.array([[1.0, 0.0], [0.6, 0.8]])
CONSTANT = np.array([1.0, 0.5])
TRUTH = Parameters(TRANSITION[None, None], CONSTANT[None, None], ROOT[None])
seeds = st.integers(0, 10_000)


def simulated(periods=80, seed=0):
    errors = np.random.default_rng(seed).standard_normal((periods, 2)) @ ROOT.T
    history = np.tile(np.linalg.solve(np.eye(2) - TRANSITION, CONSTANT), (periods, 1))
    for row in range(1, periods):
        history[row] = CONSTANT + TRANSITION @ history[row - 1] + errors[row]
    return history


def free(steps):
    return np.full((steps, 2), np.nan)


def textbook_update(belief, x, y):
    """A normal-inverse-Wishart (mean, precision, scale, degrees of freedom) after some rows."""
    mean, precision, scale, freedom = belief
    new_precision = precision + x.T @ x
    new_mean = np.linalg.solve(new_precision, precision @ mean + x.T @ y)
    errors = y - x @ new_mean
    shift = new_mean - mean
    return new_mean, new_precision, scale + errors.T @ errors + shift.T @ precision @ shift, freedom + len(y)


@settings(max_examples=10)
@given(seeds, st.floats(0.05, 2), st.floats(0.5, 2), st.floats(0.2, 5))
def test_the_marginal_likelihood_is_the_product_of_student_predictions(seed, tightness, decay, long_run):
    history = simulated(20, seed)
    scales = np.random.default_rng(seed).uniform(1, 3, 20)
    psi = np.array([0.8, 1.3])
    precision = np.diag([*psi / tightness**2, *psi * 4**decay / tightness**2, 1e-7])
    mean = np.vstack([np.diag([1, 0.5]), np.zeros((3, 2))])
    a, b = history[:2].mean(axis=0)
    dummy_x = np.array([[a, 0, a, 0, 0], [a, b, a, b, 1]]) / long_run
    belief = textbook_update((mean, precision, np.diag(psi), 4), dummy_x, dummy_x[:, :2])
    expected = 0
    for row in range(2, 20):
        x = np.array([*history[row - 1], *history[row - 2], 1])
        mean, precision, scale, freedom = belief
        shape = scale * (scales[row] ** 2 + x @ np.linalg.solve(precision, x)) / (freedom - 1)
        expected += stats.multivariate_t(x @ mean, shape, freedom - 1).logpdf(history[row])
        belief = textbook_update(belief, x[None] / scales[row], history[row][None] / scales[row])

    prior = Prior(own_lag=[1, 0.5], tightness=tightness, lag_decay=decay, variances=psi)
    prior = replace(prior, sum_of_coefficients=long_run, single_unit_root=long_run)
    posterior = fit(history, 2, prior, scales=scales)
    assert posterior.log_marginal_likelihood == pytest.approx(expected, abs=1e-7)
    assert_allclose(posterior.coefficients, belief[0], atol=1e-9)
    assert_allclose(posterior.covariance, stats.invwishart(belief[3], belief[2]).mean())


def test_a_loose_prior_gives_least_squares_with_seasonal_dummies():
    pattern = np.array([[3, 0], [-1, 1], [0, 2], [-2, -3]])
    history = simulated(83) + pattern[np.arange(83) % 4]
    dummies = np.eye(4)[np.arange(83) % 4]
    x = np.hstack([history[:-1], dummies[1:]])
    estimates = np.linalg.lstsq(x, history[1:])[0]
    first = np.array([*history[-1], 0, 0, 0, 1]) @ estimates
    second = np.array([*first, 1, 0, 0, 0]) @ estimates
    for season in range(4):
        mean = fit(history, 1, Prior(tightness=1e5), seasons=4, first_season=season).mean()
        assert_allclose(forecast_mean(mean, history, free(2), first_season=season), [first, second], 1e-6)


def test_the_prior_takes_its_units_from_first_order_autoregressions():
    history = simulated()
    psi = [np.polyfit(series[:-1], series[1:], 1, full=True)[1][0] / 77 for series in history.T]
    stated = fit(history, 1, Prior(tightness=0.1, variances=psi))
    assert_allclose(fit(history, 1, Prior(tightness=0.1)).coefficients, stated.coefficients)


@settings(max_examples=10)
@given(seeds, st.floats(1e-4, 1e6))
def test_a_change_of_units_changes_nothing_else(seed, factor):
    history = simulated(40, seed)
    units = np.array([factor, 1])
    prior = Prior(sum_of_coefficients=1.0, single_unit_root=1.0)
    paths = []
    for data in (history, history * units):
        posterior = fit(data, 2, prior, scales=outlier_scales(data, threshold=2))
        paths.append(forecast_mean(posterior.mean(), data, free(4)))
    assert_allclose(paths[1] / units, paths[0], atol=1e-4)


@pytest.mark.parametrize("long_run", [None, AUTO])
def test_no_point_of_a_grid_beats_the_chosen_hyperparameters(long_run):
    history = simulated().cumsum(axis=0)
    of_tightness = stats.gamma(1.6403882, scale=0.3123106)  # mode 0.2, standard deviation 0.4
    of_long_run = stats.gamma(2.6180340, scale=0.6180340)  # mode 1, standard deviation 1

    def height(prior):
        log_hyperprior = of_tightness.logpdf(prior.tightness) + of_long_run.logpdf(
            prior.single_unit_root or 1
        )
        return fit(history, 2, prior).log_marginal_likelihood + log_hyperprior

    chosen = fit(history, 2, Prior(single_unit_root=long_run)).prior
    for factor in (0.01, 0.1, 0.5, 0.98, 1.02, 2, 10):
        assert height(replace(chosen, tightness=chosen.tightness * factor)) < height(chosen)
        if long_run:
            assert height(replace(chosen, single_unit_root=chosen.single_unit_root * factor)) < height(chosen)


def test_forecasts_return_to_the_stated_mean_or_else_the_median():
    history = simulated()
    prior = Prior(own_lag=0, mean_tightness=1e-4, long_run_mean=[4.0, np.nan])
    path = forecast_mean(fit(history, 2, prior).mean(), history, free(400))
    assert_allclose(path[-1], [4.0, np.median(history[:, 1])], atol=1e-3)


def test_a_tight_sum_of_coefficients_gives_a_var_in_differences():
    history = 50 + simulated().cumsum(axis=0)
    mean = fit(history, 3, Prior(sum_of_coefficients=1e-5)).mean()
    assert_allclose(mean.coefficients[0].sum(axis=0), np.eye(2), atol=1e-6)
    assert mean.largest_roots() == pytest.approx([1], abs=1e-4)


def test_draws_have_the_moments_of_the_normal_inverse_wishart():
    posterior = fit(simulated(20), 1, Prior(tightness=0.5))
    drawn = posterior.draw(60_000, np.random.default_rng(0))
    covariances = drawn.error_root @ drawn.error_root.swapaxes(1, 2)
    exact = stats.invwishart(posterior.degrees_of_freedom, posterior.scale_root @ posterior.scale_root.T)
    assert_allclose(covariances.mean(axis=0), exact.mean(), rtol=0.01)
    assert_allclose(covariances.var(axis=0), exact.var(), rtol=0.06)
    assert_allclose(drawn.coefficients[:, 0].std(axis=0).T, posterior.standard_errors[:2], rtol=0.015)
    across_equations = np.corrcoef(drawn.constants[:, 0].T)[0, 1]
    assert across_equations == pytest.approx(exact.mean()[0, 1] / np.sqrt(np.diag(exact.mean()).prod()), 0.03)


def conditional_normal(last, conditions, scales):
    """The mean and covariance of TRUTH's stacked path, from (I - lag (x) A) y = constants + errors."""
    steps = len(conditions)
    inverse = np.linalg.inv(np.eye(2 * steps) - np.kron(np.eye(steps, k=-1), TRANSITION))
    mean = inverse @ np.concatenate([CONSTANT + TRANSITION @ last, *[CONSTANT] * (steps - 1)])
    covariance = inverse @ np.kron(np.diag(scales**2), ROOT @ ROOT.T) @ inverse.T
    held = ~np.isnan(conditions.ravel())
    gain = covariance[:, held] @ np.linalg.inv(covariance[np.ix_(held, held)])
    return mean + gain @ (conditions.ravel() - mean)[held], covariance - gain @ covariance[held]


@given(seeds, st.floats(0, 1))
def test_the_conditional_mean_is_that_of_the_joint_normal(seed, share):
    generator = np.random.default_rng(seed)
    conditions = np.where(generator.random((5, 2)) < share, generator.normal(size=(5, 2)), np.nan)
    scales = generator.uniform(1, 4, 5)
    history = simulated(3, seed)
    expected, _ = conditional_normal(history[-1], conditions, scales)
    assert_allclose(forecast_mean(TRUTH, history, conditions, scales=scales).ravel(), expected, atol=1e-9)


def test_conditional_draws_have_the_covariance_of_the_joint_normal():
    conditions = np.array([[2.0, np.nan], [np.nan, np.nan], [np.nan, -1.0], [np.nan, np.nan]])
    scales = scales_ahead(2.0, 4)
    history = simulated(3)
    many = Parameters(*(np.repeat(part, 40_000, axis=0) for part in TRUTH))
    paths = forecast_draws(many, history, conditions, np.random.default_rng(0), scales=scales).reshape(-1, 8)
    mean, covariance = conditional_normal(history[-1], conditions, np.array([1.5, 1.25, 1.125, 1.0625]))
    assert_allclose(paths.mean(axis=0), mean, atol=0.03)
    assert_allclose(np.cov(paths.T), covariance, atol=0.04)


@given(st.lists(st.sampled_from([0, 1, 4]), min_size=2, max_size=2))
def test_the_model_in_levels_forecasts_the_sums_of_its_changes(spans):
    def changes(levels):
        columns = [
            levels[4:, j] - levels[4 - span : -span, j] if span else levels[4:, j] for j, span in pairs
        ]
        return np.column_stack(columns)

    pairs = list(enumerate(spans))
    levels = simulated(30)
    mean = fit(changes(levels), 2, Prior(own_lag=0, tightness=1.0)).mean()
    extended = np.vstack([levels, forecast_mean(mean.in_levels(spans), levels, free(9))])
    assert_allclose(changes(extended)[-9:], forecast_mean(mean, changes(levels), free(9)), atol=1e-9)


@pytest.mark.parametrize("in_levels", [False, True])
def test_a_slump_and_its_rebound_are_found_and_hardly_move_the_estimates(in_levels):
    calm = simulated(120)
    shaken = calm.copy()
    shaken[100] -= 25
    shaken[101] += 25
    if in_levels:
        calm = calm.cumsum(axis=0)
        shaken = shaken.cumsum(axis=0)
    scales = outlier_scales(shaken)
    assert (scales[:100] == 1).all()
    assert scales[100] > 15
    prior = Prior(own_lag=float(in_levels), tightness=1.0)
    expected = fit(calm, 2, prior).coefficients[:4]
    assert np.abs(fit(shaken, 2, prior).coefficients[:4] - expected).max() > 0.3
    assert np.abs(fit(shaken, 2, prior, scales=scales).coefficients[:4] - expected).max() < 0.12


def test_stated_outliers_replace_the_search_and_seasons_are_none():
    history = simulated() + 40 * (np.arange(80) % 4 == 0)[:, None]
    assert (outlier_scales(history, seasons=4) == 1).all()
    history[[30, 60]] += 20
    scales = outlier_scales(history, seasons=4, rows=[60])
    assert (scales[:60] == 1).all()
    assert scales[60] == pytest.approx(20, rel=0.25)
    assert_allclose(scales[61:63] - 1, (scales[60] - 1) * np.array([0.5, 0.25]))


@pytest.mark.parametrize(
    ("history", "message"),
    [
        (simulated(6), "2 lags needs 7 periods, and has 6"),
        (simulated() * [1, 0] + 3, "series 2 of the VAR is constant"),
        (simulated() * [1, 0], "series 2 of the VAR is constant"),
        (np.vstack([simulated(9), free(1)]), "series 1 of the VAR has no value in its period 10"),
    ],
)
def test_data_that_allow_no_estimate_are_refused(history, message):
    with pytest.raises(EstimationError, match=message):
        fit(history, 2, Prior(), scales=outlier_scales(history))
