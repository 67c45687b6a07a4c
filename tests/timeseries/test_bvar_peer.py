"""The Bayesian VAR against the Bank of England's package `bvar`: see tests/reference/README.md."""

import json
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from macroround.timeseries.bvar import AUTO, Prior, fit, forecast_draws, forecast_mean

LAGS = 2


@pytest.fixture(scope="module", params=["levels", "changes"])
def peer(request, reference):
    """Its results, with the data and the prior that gave them."""
    results = json.loads((reference / "bvar/results.json").read_text())[request.param]
    found = SimpleNamespace(**results)
    found.conditions = np.array(found.conditions, dtype=float)
    found.history = pd.read_csv(reference / "bvar/data.csv", index_col=0).to_numpy()
    found.prior = Prior(own_lag=0, tightness=0.3, variances=found.variances)
    if request.param == "changes":
        found.history = np.diff(found.history, axis=0)
    else:
        initial = found.history[LAGS : 2 * LAGS].mean(axis=0)  # it takes the periods after the first lags
        long_run = {"sum_of_coefficients": 0.5, "single_unit_root": 2.0, "initial": initial}
        found.prior = replace(found.prior, own_lag=1, **long_run)
    return found


def test_the_posterior_and_the_marginal_likelihood(peer):
    posterior = fit(peer.history, LAGS, peer.prior)
    assert_allclose(posterior.coefficients, peer.coefficients, atol=1e-8)
    assert_allclose(posterior.covariance, peer.covariance, atol=1e-8)
    assert_allclose(posterior.standard_errors, peer.standard_errors, rtol=0.015)  # theirs are from draws
    assert posterior.log_marginal_likelihood == pytest.approx(peer.log_marginal_likelihood, abs=1e-8)


def test_the_chosen_hyperparameters(peer):
    prior = replace(peer.prior, **dict.fromkeys(peer.chosen, AUTO))
    assert fit(peer.history, LAGS, prior).prior.settings() == pytest.approx(peer.chosen, rel=2e-3)


def test_the_paths_with_and_without_conditions(peer):
    mean = fit(peer.history, LAGS, peer.prior).mean()
    assert_allclose(forecast_mean(mean, peer.history, np.nan * peer.conditions), peer.path, atol=1e-8)
    assert_allclose(forecast_mean(mean, peer.history, peer.conditions), peer.conditional_path, atol=1e-8)


def test_our_own_conventions_move_the_path_little(peer):
    mean = fit(peer.history, LAGS, replace(peer.prior, variances=None, initial=None)).mean()
    assert_allclose(forecast_mean(mean, peer.history, np.nan * peer.conditions), peer.path, atol=0.02)


@pytest.mark.parametrize(("is_conditional", "share_of_width"), [(False, 0.02), (True, 0.04)])
def test_the_bands(peer, is_conditional, share_of_width):
    """Its conditions also revise the parameters, and ours do not."""
    conditions = peer.conditions if is_conditional else np.nan * peer.conditions
    expected = np.array(peer.conditional_bands if is_conditional else peer.bands)
    generator = np.random.default_rng(0)
    parameters = fit(peer.history, LAGS, peer.prior).draw(30_000, generator)
    paths = forecast_draws(parameters, peer.history, conditions, generator)
    misses = np.abs(np.quantile(paths, [0.05, 0.5, 0.95], axis=0) - expected)
    assert (misses <= share_of_width * (expected[2] - expected[0]) + 1e-9).all()
