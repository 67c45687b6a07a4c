"""A change in the units of variables, shocks or equations changes the results by just that."""

from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from macroround.dsge import conditions
from macroround.dsge.chain import run_chain
from macroround.dsge.forecast import forecast, simulate
from macroround.dsge.inference.log_posterior import LogPosterior
from macroround.dsge.likelihood import likelihood
from macroround.dsge.mode import find_mode
from macroround.dsge.model import build_model
from macroround.dsge.moments import compare_moments, theoretical_covariance
from macroround.dsge.posterior import summarise
from macroround.dsge.responses import impulse_responses, variance_decomposition
from macroround.dsge.smoother import smooth
from macroround.dsge.solution import check, solve
from macroround.errors import EstimationError, Note, SolveError
from macroround.language.mod.model import Steady
from macroround.language.mod.reader import read_mod
from macroround.language.tree import Variable, rewrite

HERE = Path(__file__).parent
SEEDS = st.integers(0, 10**6)


def rescaled(file, seed):
    """The model with each variable, shock and equation multiplied by 1e-8 to 1e12, and the factors by name."""
    rng = np.random.default_rng(seed)

    def factor():
        return float(10 ** rng.choice([-8, 12, rng.uniform(-8, 12)]))

    factors = {name: factor() for name in (*file.names("var"), *file.names("varexo"))}

    def original(node):
        if isinstance(node, Steady):
            return Steady(rewrite(node.of, original))
        return node / factors[node.name] if isinstance(node, Variable) else node

    def of(name):
        if name.startswith("cov "):
            return np.prod([factors[part] for part in name[4:].split(",")])
        return factors.get(name, 1.0)

    def prior(line):
        fields = ("start", "lower", "upper", "mean", "sd", "third", "fourth")
        return replace(line, **{field: getattr(line, field) * of(line.name) for field in fields})

    steady = file.steady_state and {n: rewrite(x, original) * of(n) for n, x in file.steady_state.items()}
    changed = replace(
        file,
        equations=tuple(
            replace(e, residual=rewrite(e.residual, original) * factor()) for e in file.equations
        ),
        steady_state=steady,
        initval={name: value * of(name) for name, value in file.initval.items()},
        values={name: value * of(name) for name, value in file.values.items()},
        estimated=tuple(map(prior, file.estimated)),
    )
    return build_model(changed), pd.Series(factors)


def back(table, factors, column="value", by="variable"):
    return table[column] / table[by].map(factors)


def draws_free_of_units():
    """Within this, a seed gives the same draws in any units. Outside, it gives draws of the same distribution."""
    return patch.object(conditions, "ROOT_TOLERANCE", -1.0)


@pytest.fixture(scope="module")
def features():
    return build_model(read_mod(HERE / "features/features.mod"))


@settings(max_examples=15)
@given(SEEDS)
def test_the_solution_and_the_likelihood_are_still_dynares(small, data, dynare, seed):
    model, factors = rescaled(small.file, seed)
    found = impulse_responses(model, horizon=len(dynare("irfs"))).responses
    found["value"] = back(found, factors)
    for column, theirs in dynare("irfs").items():
        ours = found[found["variable"] + "_" + found["shock"] == column]["value"]
        assert_allclose(ours, theirs, atol=1e-8)
    theirs = dynare("theoretical_covariance")
    ours = theoretical_covariance(model).div(factors, axis=0).div(factors, axis=1)
    assert_allclose(ours.loc[theirs.index, theirs.columns], theirs, atol=1e-8)
    scaled = data * factors[data.columns]
    expected = (
        dynare("likelihood").at["li1_ps0_rt0", "loglik"] - len(data) * np.log(factors[data.columns]).sum()
    )
    density = likelihood(model, scaled)
    assert density.log_likelihood == pytest.approx(expected, abs=1e-7)
    problem = LogPosterior.of(model, scaled)  # the sampler's quick routes
    height = problem.at(model.calibration[problem.estimated.places])
    assert height == pytest.approx(expected + density.log_prior, abs=1e-7)


@settings(max_examples=6)
@given(SEEDS)
def test_a_searched_steady_state_and_all_the_analysis_rescale(features, seed):
    model, factors = rescaled(features.file, seed)
    data = pd.read_csv(HERE / "features/data.csv")[list(features.observed)]
    scaled = data * factors[data.columns]
    steady = solve(model).decision_rules()["steady_state"]
    assert_allclose(
        steady / factors[steady.index], solve(features).decision_rules()["steady_state"], atol=1e-9
    )
    ours, plain = smooth(model, scaled), smooth(features, data)
    assert_allclose(back(ours.smoothed_variables, factors), plain.smoothed_variables["value"], atol=1e-8)
    assert_allclose(
        back(ours.smoothed_shocks, factors, by="shock"), plain.smoothed_shocks["value"], atol=1e-8
    )
    shares = [variance_decomposition(each).variance_decomposition["percent"] for each in (model, features)]
    assert_allclose(*shares, atol=1e-7)
    path = pd.DataFrame({"y": [0.01, 0.02], "p": [np.nan, 1.0]}, [len(data) + 1, len(data) + 2])
    for shocks in (None, ["e_a", "e_d"]):
        with draws_free_of_units():
            ours = forecast(model, scaled, conditions=path * factors[path.columns], shocks=shocks, paths=20)
            plain = forecast(features, data, conditions=path, shocks=shocks, paths=20)
        for column in ("value", "lower"):
            assert_allclose(
                back(ours.forecast, factors, column), plain.forecast[column], rtol=1e-6, atol=1e-6
            )


@settings(max_examples=3)
@given(SEEDS)
def test_simulations_and_moments_rescale(small, data, seed):
    model, factors = rescaled(small.file, seed)
    with draws_free_of_units():
        assert_allclose(simulate(model, 5) / factors[list(model.variables)], simulate(small, 5), atol=1e-6)
        ours = compare_moments(model, data * factors[data.columns], samples=20).moments
        plain = compare_moments(small, data, samples=20).moments
    sizes = ours["variable"].map(factors).where(ours["statistic"] == "standard deviation", 1)
    assert_allclose(ours["median"] / sizes, plain["median"], atol=1e-6)


@settings(max_examples=15)
@given(SEEDS)
def test_draws_of_the_state_have_the_same_covariance_in_any_units(small, seed):
    model, factors = rescaled(small.file, seed)
    solution = solve(model)
    states = solution.states
    root = conditions.square_root(solution.covariance()[np.ix_(states, states)], solution.units[states])
    root /= factors[list(model.variables)].to_numpy()[states, None]
    assert_allclose(root @ root.T, solve(small).covariance()[np.ix_(states, states)], atol=1e-8)


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        ("x = 1.1*x(-1) + e; y = x; end;", "no stable solution"),
        ("x = 2*x(+1) + e; y = x; end;", "indeterminacy"),
        ("x = 2*x(-1) + e; y = 2*y(+1); end;", "rank condition"),
        ("x + 0.3*y = e; 3*x + 0.9*y = 3*e; end;", "do not determine"),
        ("x = 0.5*x(-1) + e; (1 - 0.7 - 0.3)*y = x; end;", "do not determine"),
        ("x = e; y^2 = -1; end; initval; y = 1; end;", "no steady state"),
        ("x = e; 1/y = 0; end; initval; y = 1; end;", "no steady state"),
        ("x = e; y = y(-1) + 0.1*exp(x); end;", "no steady state"),
        ("x = e; y = y(-1) + 1/y(-1) + x; end; initval; y = 1; end;", "no steady state"),
        ("x = e; y^-2 = 0.25; end; steady_state_model; x = 0; y = 2.001; end;", "does not solve"),
        ("x = e; y = 0.5*y(-1) + x; end; steady_state_model; x = 0; y = 0.001; end;", "does not solve"),
        ("x = e; y^-2 = 0.5; end; steady_state_model; x = 0; y = sqrt(2); end;", "one stable solution"),
        (
            "x = 0.5*x(-1) + e; y = 0.9*y(-1) + x; end; steady_state_model; y = 1 - 0.7 - 0.3; end;",
            "one stable",
        ),
    ],
)
@settings(max_examples=4)
@given(seed=SEEDS)
def test_the_verdict_is_the_same(write, equations, cause, seed):
    file = read_mod(write("m.mod", f"var x y; varexo e; model; {equations} shocks; var e = 1; end;"))
    assert cause in check(rescaled(file, seed)[0]).words


@pytest.mark.parametrize(
    ("equation", "observed", "cause"),
    [
        ("y = y(-1) + x", "x", "unit root in y, so"),
        ("y = 0.3*x", "x y", "stochastic singularity"),
        ("y = 0.3*x(-1)", "x y", "stochastic singularity"),
    ],
)
@settings(max_examples=10)
@given(seed=SEEDS)
def test_the_filter_refuses_the_same(write, equation, observed, cause, seed):
    text = f"var x y; varexo e; model; x = 0.7*x(-1) + e; {equation}; end; shocks; var e = 1; end;"
    model, factors = rescaled(read_mod(write("m.mod", f"{text} varobs {observed};")), seed)
    with pytest.raises(EstimationError, match=cause):
        likelihood(model, pd.DataFrame({"x": [1.0, 2, 0], "y": [0.0, 1, 3]}) * factors[["x", "y"]])


@settings(max_examples=5)
@given(SEEDS)
def test_a_condition_that_a_shock_cannot_reach_is_refused(small, data, seed):
    model, factors = rescaled(small.file, seed)
    path = pd.DataFrame({"g": [0.5 * factors["g"]]}, ["2008Q1"])
    with pytest.raises(SolveError, match="cannot meet the conditions on g"):
        forecast(model, data * factors[data.columns], conditions=path, shocks=["e_v"], paths=1)


@pytest.mark.parametrize("weak", ["var u; stderr 1e-25;", "var u; stderr 1;"])
@pytest.mark.parametrize("link", [0, 1e-30])
def test_a_weak_shock_or_link_keeps_its_digits(mod, weak, link):
    model = mod(f"""
        var p a b; varexo e u;
        model; p = 0.9*p(+1) + a + b; a = 0.5*a(-1) + {link}*p + e; b = 0.8*b(-1) + u; end;
        shocks; var e; stderr 1; {weak} end;
    """)
    assert_allclose(solve(model).decision_rules().loc["p", ["e", "u"]], [1 / 0.55, 1 / 0.28], rtol=1e-12)


def test_a_steady_state_stated_to_a_few_digits_is_taken_with_a_note(mod):
    with pytest.warns(Note, match="taken as it stands, but the equation on line 1 is off by"):
        model = mod("var y; varexo e; model; y^2 = 2e20*exp(e); end; steady_state_model; y = 1.4142e10; end;")
    assert check(model).unique


@pytest.mark.parametrize("unit", [1e-8, 1, 1e12])
def test_maximum_likelihood_is_the_sample_mean_and_deviation(mod, unit):
    y = unit * np.random.default_rng(1).normal(3, 2, 50)
    model = mod(f"""
        var y; varexo e; parameters m; model(linear); y = m + e; end; varobs y;
        estimated_params; m, 0; stderr e, {unit}; end;
    """)
    found = find_mode(model, pd.DataFrame({"y": y})).mode
    assert_allclose(found["value"], [y.mean(), y.std()], rtol=1e-4)
    assert_allclose(found["std_error"], [y.std() / np.sqrt(50), y.std() / 10], rtol=1e-3)


def test_the_posterior_rescales(small, data, mode):
    model, factors = rescaled(small.file, 0)
    scaled = data * factors[data.columns]
    found = find_mode(model, scaled)
    sizes = found.mode["parameter"].map(factors).fillna(1)
    errors = mode.mode["std_error"]
    assert_allclose((found.mode["value"] / sizes - mode.mode["value"]) / errors, 0, atol=0.01)
    assert_allclose(found.mode["std_error"] / sizes, errors, rtol=0.01)
    shift = len(data) * np.log(factors[data.columns]).sum()
    assert found.laplace + shift == pytest.approx(mode.laplace, abs=0.01)
    flags = [
        summarise(*each).coefficients["identification"]
        for each in ((model, scaled, found), (small, data, mode))
    ]
    assert flags[0].equals(flags[1])
    # From the same mode, the same random numbers make the same chain.
    start = replace(
        mode,
        mode=mode.mode.assign(value=mode.mode["value"] * sizes),
        hessian=mode.hessian.assign(covariance=(mode.covariance * np.outer(sizes, sizes)).ravel()),
    )
    chains = run_chain(model, scaled, start, draws=200), run_chain(small, data, mode, draws=200)
    assert_allclose(chains[0].chain.iloc[:, :-1] / sizes.to_numpy(), chains[1].chain.iloc[:, :-1], rtol=1e-6)
