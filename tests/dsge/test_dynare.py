"""Against Dynare's results."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from macroround.dsge.chain import run_chain
from macroround.dsge.likelihood import likelihood
from macroround.dsge.model import load_model
from macroround.dsge.moments import theoretical_covariance
from macroround.dsge.observations import observe
from macroround.dsge.posterior import summarise
from macroround.dsge.reading import read_observations
from macroround.dsge.responses import impulse_responses, variance_decomposition
from macroround.dsge.smoother import smooth
from macroround.dsge.solution import solve

FEATURES = Path(__file__).parent / "features"


def agree(ours, theirs):
    assert_allclose(ours.loc[theirs.index, theirs.columns], theirs, rtol=0, atol=1e-8)


def test_decision_rules_and_moments(small, dynare):
    agree(solve(small).decision_rules(), dynare("decision_rules"))
    agree(theoretical_covariance(small), dynare("theoretical_covariance"))
    shares = variance_decomposition(small, horizons=[2000, np.inf]).variance_decomposition
    for _, table in shares.groupby("horizon"):
        agree(
            table.pivot(index="variable", columns="shock", values="percent"), dynare("variance_decomposition")
        )


def test_responses(small, dynare):
    table = impulse_responses(small).responses
    table["name"] = table["variable"] + "_" + table["shock"]
    agree(table.pivot(index="horizon", columns="name", values="value"), dynare("irfs"))


def test_likelihood_and_prior(small, data, dynare):
    for case in dynare("likelihood").itertuples():
        found = likelihood(small, observe(small, data, lik_init=case.lik_init, presample=case.presample))
        assert (found.log_likelihood, found.log_prior) == pytest.approx(
            (case.loglik, case.logprior), abs=1e-8
        )


def test_smoother_and_decomposition(small, data, dynare):
    history = smooth(small, data)
    agree(
        history.smoothed_shocks.pivot(index="period", columns="shock", values="value"),
        dynare("smoothed_shocks"),
    )
    levels = history.smoothed_variables.pivot(index="period", columns="variable", values="value")
    agree(levels, dynare("smoothed_variables"))
    parts = history.shock_decomposition.pivot(index=["variable", "period"], columns="shock", values="value")
    parts = parts.assign(total=parts.sum(axis=1), initial=parts["initial conditions"])
    agree(parts, dynare("shock_decomposition").set_index("period", append=True))


def test_mode(mode, dynare):
    figures, theirs = dynare("posterior_mode_summary")["value"], dynare("posterior_mode")
    assert mode.log_posterior == pytest.approx(figures["logpost"], abs=1e-3)
    assert mode.laplace == pytest.approx(figures["laplace_log_mdd"], abs=0.01)
    ours = mode.mode.set_index("parameter").loc[theirs.index]
    assert_allclose(ours["value"], theirs["mode"], rtol=2e-3)
    assert_allclose(ours["std_error"], theirs["sd"], rtol=0.01)


def test_posterior(small, data, mode, dynare):
    chains = [run_chain(small, data, mode, number=n, draws=25_000, drop=0.2) for n in (1, 2)]
    posterior, theirs = summarise(small, data, mode, chains), dynare("posterior_mh")
    ours = posterior.coefficients.set_index("coefficient").loc[theirs.index]
    assert ((ours["mean"] - theirs["mean"]).abs() < 0.4 * theirs["sd"]).all()
    assert posterior.harmonic_mean == pytest.approx(-350.9897, abs=0.5)
    assert all(0.18 < chain.acceptance < 0.32 for chain in chains)
    assert "none" not in set(ours["identification"])


def test_a_nonlinear_model_with_long_lags_correlations_gaps_and_every_prior():
    model = load_model(FEATURES / "features.mod")
    table = impulse_responses(model, size=1, horizon=6).responses
    table["name"] = table["shock"] + "_" + table["horizon"].astype(str)
    ours = table.pivot(index="variable", columns="name", values="value")
    ours["steady_state"] = solve(model).decision_rules()["steady_state"]
    agree(ours, pd.read_csv(FEATURES / "responses.csv", index_col=0))
    data = read_observations(model, FEATURES / "data.csv")
    found, theirs = likelihood(model, data, model.initial()), pd.read_csv(FEATURES / "likelihood.csv")
    assert (found.log_likelihood, found.log_prior) == pytest.approx(tuple(theirs.iloc[0]), abs=1e-8)
    shocks = smooth(model, data, model.initial()).smoothed_shocks["value"]
    assert_allclose(shocks, pd.read_csv(FEATURES / "smoothed_shocks.csv").T.to_numpy().ravel(), atol=1e-8)
