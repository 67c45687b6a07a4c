"""The parts of the suite, against closed forms and statsmodels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from scipy.stats import norm
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.arima_process import arma2ma

from macroround.timeseries import anchored, bridge, pool
from macroround.timeseries.indicators import make_indicators
from macroround.timeseries.members import Members
from macroround.timeseries.record import past_record, score_table
from macroround.timeseries.robust import median, robust_mean
from macroround.timeseries.seasons import has_seasons, seasonal_changes
from macroround.timeseries.signals import signal_of
from macroround.timeseries.suite import origin_of
from macroround.timeseries.targets import make_target


def test_the_bridge_is_generalised_least_squares(monkeypatch, table):
    """With the prior as extra rows. The code works on the periods' covariance instead, and has no coefficients."""
    variant = bridge.Variant(slope=0.7, drift=0.5, reversal=0.4)
    monkeypatch.setattr(bridge, "VARIANTS", [variant])
    monkeypatch.setattr(bridge, "LARGE_ERROR", np.inf)
    generator = np.random.default_rng(0)
    x = generator.normal(0.01, 0.02, 32)
    y = 0.005 + 0.3 * x[1:31] + generator.normal(0, 0.004, 30)
    target = make_target("y", "volume", table("2024Q4", y=np.exp(np.cumsum([0, *y])))["y"])
    (indicator,) = make_indicators(dict(table("2025Q1", x=np.exp(np.cumsum([0, *x]))))).usable
    found = bridge.nowcast(target, [signal_of(indicator, target, span=1)], steps=1)

    z = (x - x[1:31].mean()) / x[1:31].std()
    regressors = np.column_stack([np.ones(31), z[1:], z[:-1]])
    apart = np.abs(np.subtract.outer(range(31), range(31)))
    errors = 0.5**2 * np.exp(-apart / (4 * bridge.DRIFT_YEARS)) + np.eye(31) - 0.2 * (apart == 1)
    years_ago = np.arange(31)[::-1] / 4
    errors += np.diag(2 ** (years_ago / bridge.FORGETTING_YEARS) - 1)
    inverse = np.linalg.inv(errors[:30, :30])
    prior = np.diag(1 / np.array([bridge.CONSTANT, 0.7**2, (0.7 * bridge.LAGGED) ** 2]))
    past = regressors[:30]
    coefficients = np.linalg.solve(past.T @ inverse @ past + prior, past.T @ inverse @ (y - y.mean()))
    carried_on = errors[30, :30] @ inverse @ (y - y.mean() - past @ coefficients)
    assert found.changes[0] == pytest.approx(y.mean() + regressors[30] @ coefficients + carried_on)
    assert found.contributions["x"][0] == pytest.approx(regressors[30, 1:] @ coefficients[1:])


def test_without_shrinkage_the_annual_autoregression_is_least_squares(monkeypatch):
    monkeypatch.setattr(anchored, "PRIOR_PERIODS", 1e-6)
    gaps = lfilter([1], [1, -0.5], np.random.default_rng(0).normal(size=20))
    theirs = AutoReg(gaps, 1, trend="n").fit()
    ours = anchored.anchored_autoregression(3 + gaps, 3, per_year=1)
    assert ours.path(3 + gaps, 5) == pytest.approx(3 + theirs.forecast(5))
    assert ours.deviation**2 == pytest.approx(theirs.sigma2)


def test_the_quarterly_autoregression_goes_on_as_statsmodels_does():
    gaps = lfilter([1], [1, -0.5, -0.2], np.random.default_rng(0).normal(size=80))
    ours = anchored.anchored_autoregression(3 + gaps, 3, per_year=4)
    theirs = AutoReg(gaps, 4, trend="n").predict(ours.coefficients, 80, 87)
    assert ours.path(3 + gaps, 8) == pytest.approx(3 + theirs)
    responses = arma2ma([1, *-ours.coefficients], [1], 8)
    assert ours.errors(np.eye(8)[0]) == pytest.approx(ours.deviation * responses)


@given(st.integers(0, 1000), st.sampled_from([1, 4, 12]), st.floats(0.9, 1.1))
def test_the_autoregression_always_returns_to_its_mean(seed, per_year, root):
    history = lfilter([1], [1, -root], np.random.default_rng(seed).normal(size=10 * per_year))
    path = anchored.anchored_autoregression(history, 2, per_year).path(history, 100 * per_year)
    assert path[-1] == pytest.approx(2, abs=1e-6 * np.abs(history).max())


def test_weights_on_constructed_errors():
    """Losses of 1 to 4 ask for 0.8 and 0.2, and a record of `EQUAL_YEARS` goes half way there."""
    errors = np.array([1.0, -2.0])[:, None, None] * np.ones((2, 40, 3))
    assert pool.pool_weights(errors, pool.EQUAL_YEARS / 40) == pytest.approx([0.65, 0.35])
    assert pool.pool_weights(errors[:, :0], 1.0) == pytest.approx([0.5, 0.5])
    assert pool.pool_weights(np.nan * errors, 1.0) == pytest.approx([0.5, 0.5])
    errors[:, 7] = [[1000.0], [900.0]]  # a crisis, which would reverse the order of plain mean squares
    assert pool.pool_weights(errors, pool.EQUAL_YEARS / 40)[0] > 0.6


def test_a_member_without_a_forecast_leaves_its_weight_to_the_others():
    paths = np.array([[1, 1], [2, 2], [4, np.nan]])
    assert pool.weighted_path(paths, np.array([0.3, 0.2, 0.5])) == pytest.approx([2.7, 1.4])


def test_calibration_on_constructed_errors():
    """Twelve errors of 2 count as 12 at the first step, and as 6 at the second, where they overlap."""
    normal = np.tile(norm.ppf(np.linspace(0, 1, 20001)[1:-1])[:, None], 3)
    scales = pool.calibrated(normal, np.full((12, 2), 2.0), spacing=1.0, per_year=1)[0] / normal[0]
    variances = [(4 * count + pool.DENSITY_YEARS) / (count + pool.DENSITY_YEARS) for count in (12, 6, 6)]
    assert scales == pytest.approx(np.sqrt(variances), rel=1e-3)


@given(st.lists(st.floats(-1e6, 1e6), min_size=1))
def test_the_median_is_numpys(values):
    assert median(np.array(values)) == pytest.approx(np.median(values))


def test_the_robust_mean_is_not_decided_by_a_crisis():
    """The median is 3 and the median distance from it 1, so -500 counts as four times 1.4826 below 3."""
    usual = [2.0, 3.0, 4.0] * 6
    expected = np.average([*usual, 3 - 4 * 1.4826], weights=2 ** (np.arange(19) / 8))
    assert robust_mean(np.array([*usual, -500]), per_year=1) == pytest.approx(expected)


@given(st.integers(0, 1000), st.sampled_from([4, 12]), st.integers(0, 11))
def test_a_fixed_pattern_is_found_exactly_and_noise_has_none(seed, per_year, extra):
    generator = np.random.default_rng(seed)
    pattern = generator.normal(size=per_year)
    count = 4 * per_year + extra
    seasonal = np.resize(pattern - pattern.mean(), count + per_year)
    changes = 0.3 + seasonal[:count]
    assert has_seasons(changes, per_year)
    assert seasonal_changes(changes, per_year, per_year) == pytest.approx(seasonal, abs=1e-9)
    assert not has_seasons(generator.normal(size=12 * per_year), per_year)


def past_forecasts(quarters, months, kind):
    """Of the members and then the pool, by origin and step: each error plus its outcome."""
    target = make_target("y", kind, quarters["y"])
    prices = make_target("p", "price", months["p"])
    origin, _ = origin_of(target, make_indicators(dict(months)).usable, [target, prices])
    assert origin.nowcast_steps == 2
    record = past_record(origin, Members(["mean", "anchored", "typical", "bvar"]))
    logs = quarters["y"] if kind == "rate" else np.log(quarters["y"])
    outcomes = np.column_stack([logs.diff(4).shift(-step) for step in range(1, 9)])[
        -len(record.pool) - 1 : -1
    ]
    return np.array([*record.members, record.pool, record.mean, record.random_walk]) + outcomes


@pytest.mark.parametrize("kind", ["volume", "rate"])
def test_figures_after_an_origin_do_not_move_its_forecast(economy, walk, kind):
    """At the origin 2021Q4, as today, five more months were out."""
    quarters, months, _ = economy
    months = months.assign(
        x=months["x"] * walk(len(months), 0.004, 0.002, seed=5), p=walk(len(months), seed=6)
    )
    before = past_forecasts(quarters, months, kind)
    quarters.loc["2022Q1":] *= walk(12, 0.01, seed=7)[:, None] / 100
    months.loc["2022-06":] *= walk(36, 0.003, seed=8)[:, None] / 100
    after = past_forecasts(quarters, months, kind)
    assert np.isfinite(before[:, :-11]).all()
    assert after[:, :-11] == pytest.approx(before[:, :-11], abs=1e-9)
    assert np.abs(after[:, -11, 0] - before[:, -11, 0]).min() > 1e-6  # the next origin's does move


def test_the_scores_are_those_of_forecasts_from_shortened_data(forecast, table, walk):
    data = table("2024", y=walk(14, 0.03, 0.02))
    growth = np.log(data["y"]).diff().to_numpy()
    errors = []
    for known in range(8, 14):
        level = forecast(data[:known], last=data.index[known]).forecast["value"].item()
        errors.append(np.log(level / data["y"].iloc[known]))
    origin, _ = origin_of(make_target("y", "volume", data["y"]), [], [])
    members = Members(list(forecast(data).members["member"].unique()))
    score = score_table(past_record(origin, members), 100).iloc[0]
    rmse = np.sqrt(np.mean(np.square(errors)))
    assert (score["member"], score["horizon"], score["origins"]) == ("pool", 1, 6)
    assert score["rmse"] == pytest.approx(100 * rmse)
    assert score["against_random_walk"] == pytest.approx(rmse / np.sqrt(np.mean(np.diff(growth)[-6:] ** 2)))
