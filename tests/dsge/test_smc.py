"""The sampler for several modes, against quadrature, closed forms and Dynare."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from typer.testing import CliRunner

from macroround.cli import app
from macroround.dsge.estimation import estimate
from macroround.dsge.inference.convergence import effective_size
from macroround.dsge.inference.coordinates import Coordinates
from macroround.dsge.inference.mixture import Mixture
from macroround.dsge.inference.tempering import Particles, Proposal, settle, sweep, temper
from macroround.dsge.posterior import Posterior
from macroround.dsge.smc import run_smc_chain
from macroround.errors import ConfigError, EstimationError

# The data tell m^2, so m has a mode near 1 and one near -1. The prior favours the first.
SQUARE = """var y; varexo e; parameters m; m = 1;
model; y = m^2 + e; end; shocks; var e; stderr 0.3; end; varobs y;
estimated_params; m, normal_pdf, 0.5, 1; end;"""
Y = pd.DataFrame({"y": np.random.default_rng(0).normal(1, 0.3, 20)})


def test_two_distant_modes_of_a_model_get_their_weights(mod, tmp_path):
    grid = np.linspace(-2, 2, 4001)
    density = stats.norm(0.5, 1).pdf(grid) * stats.norm(grid**2, 0.3).pdf(Y.to_numpy()).prod(axis=0)
    weight = density[grid > 0].sum() / density.sum()
    model = mod(SQUARE)
    Y.to_csv(tmp_path / "y.csv", index=False)
    files = [str(model.file.path), str(tmp_path / "y.csv"), "--out", str(tmp_path / "out")]
    CliRunner().invoke(
        app, ["estimate", *files, "--draws", "6000", "--sampler", "smc"], catch_exceptions=False
    )
    posterior = Posterior.read(tmp_path / "out")
    assert (posterior.draws["m"] > 0).mean() == pytest.approx(weight, abs=0.06)
    assert posterior.converged
    assert posterior.sampler == "smc"
    first = posterior.draws.iloc[0]
    assert first["log posterior"] == pytest.approx(
        stats.norm(0.5, 1).logpdf(first["m"]) + stats.norm(first["m"] ** 2, 0.3).logpdf(Y["y"]).sum()
    )


def test_modes_of_unlike_widths_in_six_dimensions_get_their_weights():
    narrow = stats.multivariate_normal(np.full(6, 2.0), 0.1)
    broad = stats.multivariate_normal(np.full(6, -2.0), 0.15 * np.eye(6) + 0.1)

    def target(points):
        return np.logaddexp(np.log(0.25) + narrow.logpdf(points), np.log(0.75) + broad.logpdf(points))

    rng = np.random.default_rng(0)
    wide = Mixture(np.ones(1), np.zeros((1, 6)), 3 * np.eye(6)[None])
    particles, proposal = temper(target, wide, 300, rng, lambda: None)
    walkers, proposal = settle(target, particles, proposal, 10_000, rng, lambda: None)
    in_narrow = []
    for _ in range(500):
        walkers, _ = sweep(target, walkers, proposal, rng)
        in_narrow.append(walkers.points[:, 0] > 0)
    assert np.mean(in_narrow) == pytest.approx(0.25, abs=0.04)


def test_steps_keep_the_target_under_a_mixture_that_fits_it_badly():
    rng = np.random.default_rng(1)
    roots = np.array([[[0.6, 0], [0.5, 1]], [[2, 0], [-1, 0.7]]])
    proposal = Proposal(Mixture(np.array([0.8, 0.2]), np.array([[1.0, 0], [-1, 1]]), roots), step=0.6)
    target = stats.multivariate_normal(np.zeros(2)).logpdf
    start = rng.standard_normal((10_000, 2))
    particles = Particles(start, target(start))
    for _ in range(20):
        particles, _ = sweep(target, particles, proposal, rng)
    assert (particles.points != start).mean() > 0.9
    assert particles.points.mean(axis=0) == pytest.approx([0, 0], abs=0.03)
    assert np.cov(particles.points.T) == pytest.approx(np.eye(2), abs=0.045)


@pytest.mark.parametrize(("lower", "upper"), [(1, 4), (1, np.inf), (-np.inf, 4), (-np.inf, np.inf)])
def test_the_jacobian_keeps_the_mean_between_any_bounds(lower, upper):
    coordinates = Coordinates(np.array([lower]), np.array([upper]), np.array([2.0]))
    z = np.linspace(-20, 20, 4001)[:, None]
    with np.errstate(all="ignore"):
        x = coordinates.to_point(z)[:, 0]
    density = stats.norm(2).pdf(x) * np.exp(coordinates.log_jacobian(z))
    mean = integrate.trapezoid(x * density) / integrate.trapezoid(density)
    assert mean == pytest.approx(stats.truncnorm(lower - 2, upper - 2, loc=2).mean(), abs=1e-6)


def test_the_small_model_has_dynares_posterior(small, data, dynare):
    theirs = dynare("posterior_mh")
    ours = run_smc_chain(small, data, draws=12_000, drop=0.4).chain[theirs.index]
    assert ((ours.mean() - theirs["mean"]).abs() < 0.4 * theirs["sd"]).all()
    assert (ours.std() / theirs["sd"]).median() == pytest.approx(1, abs=0.1)


def test_walkers_that_never_meet_count_as_few_draws():
    """Ten paths of independent draws, end to end, each around a centre of its own."""
    rng = np.random.default_rng(2)
    paths = rng.normal(size=(2, 10, 500)) + 3 * rng.normal(size=(2, 10, 1))
    assert effective_size(paths.reshape(2, -1)) < 40


def test_a_stopped_chain_resumes_to_the_same_draws(mod, tmp_path):
    model = mod(SQUARE)
    settings = {"draws": 4505, "drop": 0.1, "seed": 3}
    made = []
    whole = run_smc_chain(model, Y, **settings, checkpoints=tmp_path, progress=made.append)
    assert (sum(made), len(whole.chain)) == (4505, 4055)
    warm_up, damaged, _, last = sorted(tmp_path.glob("chain1-*.npz"))
    saved = warm_up.stat().st_mtime_ns
    damaged.write_bytes(damaged.read_bytes()[:200])
    last.unlink()
    resumed = run_smc_chain(model, Y, **settings, checkpoints=tmp_path)
    pd.testing.assert_frame_equal(resumed.chain, whole.chain, check_exact=True)
    assert warm_up.stat().st_mtime_ns == saved


def test_what_cannot_be_sampled_is_refused(mod, ar):
    with pytest.raises(ConfigError, match="no sampler 'dime'"):
        estimate(mod(SQUARE), Y, sampler="dime")
    with pytest.raises(EstimationError, match="leave next to nothing"):
        run_smc_chain(mod(SQUARE.replace("m, normal", "m, 5.6, 5.5, 6, normal")), Y)
    explosive = mod(ar + "estimated_params; rho, uniform_pdf, , , 2, 3; end;")
    with pytest.raises(EstimationError, match=r"model\.mod.*zero at all but 0 of"):
        run_smc_chain(explosive, Y)
