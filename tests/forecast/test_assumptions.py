import numpy as np
import pandas as pd
import pytest

from macroround import ConfigError
from macroround.forecast.scenarios.assumptions import project

SEASONAL = np.tile([1.0, 2, 3, 4], 3) * np.repeat([100, 110, 121], 4)


@pytest.fixture
def follow(scenario_of):
    def run(rule, values=SEASONAL, count=6):
        frame = pd.DataFrame({"x": values}, pd.period_range("2000Q1", periods=len(values), freq="Q"))
        rules, end = scenario_of(f"assumptions: {{x: {rule}}}").assumptions, frame.index[-1]
        longer = project(frame, rules, ["x"], end + 1, end + count)["x"].to_numpy()
        np.testing.assert_array_equal(longer[: len(values)], values)
        return longer[len(values) :]

    return run


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("hold", [484] * 6),
        ("{rule: hold, average_over: 4}", [302.5] * 6),
        ("{rule: revert, average_over: 2, decay: 0.5}", 423.5 + 60.5 / np.array([2, 4, 8, 16, 32, 64])),
        ("{rule: growth, rate: 46.41}", 484 * 1.1 ** np.arange(1, 7)),
        ("{rule: growth, growth_over: 2}", 484 * 1.1 ** (np.arange(1, 7) / 4)),
        ("same_period", [121, 242, 363, 484, 121, 242]),
        ("{rule: same_period, average_over: 2}", [115.5, 231, 346.5, 462, 115.5, 231]),
        ("{rule: same_period, growth_over: 2}", [133.1, 266.2, 399.3, 532.4, 146.41, 292.82]),
        ("{rule: path, values: {2001Q1: 0, 2003Q2: 500, 2004: 200}}", [492, 500, 400, 300, 200, 200]),
    ],
)
def test_rules(follow, rule, expected):
    np.testing.assert_allclose(follow(rule), expected)


def test_arima_finds_the_process_in_any_units(follow):
    values = [0.0]
    for error in np.random.default_rng(0).normal(size=600):
        values.append(0.7 * values[-1] + error)
    values = 1e12 * (50 + np.array([*values, 4]))
    expected = 1e12 * (50 + 4 * 0.7 ** np.arange(1, 7))
    np.testing.assert_allclose(follow("{rule: arima, order: [1, 0, 0]}", values), expected, atol=0.4e12)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("growth", "give one of 'rate'"),
        ("{rule: hold, rate: 2}", "'rate' does not go"),
        ("hodl", "did you mean 'hold'"),
    ],
)
def test_a_rule_that_makes_no_sense(follow, rule, message):
    with pytest.raises(ConfigError, match=f"scenario.yaml, line 1.*{message}"):
        follow(rule)


def test_every_exogenous_variable_needs_a_rule(inputs_of, data):
    with pytest.raises(ConfigError, match="no assumption says how g goes on"):
        inputs_of(data, "title: none").forecast()
    with pytest.raises(ConfigError, match="cons has an equation"):
        inputs_of(data, "assumptions: {g: hold, cons: hold}").forecast()
