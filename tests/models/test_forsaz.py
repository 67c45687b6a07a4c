"""FORSAZ: the paper's equations on invented paths, and the round on the publishers' files."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macroround.estimate.model import estimate_model
from macroround.forecast.baseline.solve_scenario import solve_scenario
from macroround.forecast.explain.stability import roots
from macroround.forecast.scenarios.scenario import load_scenario
from macroround.forecast.solution import solve_span
from macroround.language.model import load_model
from macroround.language.tree import Coefficient
from macroround.releases.auto import read_data

# Growth a year that Table 2 implies when output grows by 2% and partners' prices by 3%.
STEADY = {"y": 1.02, "yn": 1.02, "p": 1.03, "q": 1, "t": 1.02**1.4, "im": 1.03 * 1.02**0.4}
STEADY |= dict.fromkeys(["b", "g"], 1.03 * 1.02**1.6) | dict.fromkeys(["m", "nfa"], 1.03 * 1.02**2.1)
# Far enough ahead for the start to be forgotten: a test below checks that, by the largest root.
LAST = "2250Q4"
FORGOTTEN = 1e-9


@pytest.fixture(scope="module")
def solve(root):
    """solve(**factors) runs the paper's equations to 2250Q4, with those starting values multiplied."""
    folder = root / "config/scenarios/azerbaijan/published"
    model = load_model(root / "config/models/forsaz.yaml")
    start = read_data(folder / "forsaz_start.csv", "quarterly")
    paths = load_scenario(folder / "forsaz_paths.yaml")
    system = estimate_model(model, start, mode="fixed", diagnostics=False).system

    def run(**factors):
        data = start.assign(**{name: start[name] * factor for name, factor in factors.items()})
        return solve_span(model, system, data, "2016Q3", LAST, False, False, paths)

    return run


def test_it_is_whole(solve):
    model = solve().setup.model
    assert [each.stochastic for each in model.equations.values()] == [True] * 6 + [False] * 6
    assert [each.spec.method for each in model.long_run.values()] == ["fmols"] * 4 + ["ols"]
    assert all(model.describe(name).label and model.describe(name).unit for name in model.series)


def test_it_settles_on_the_growth_that_its_long_run_implies(solve):
    values = solve().values
    growth = (values / values.shift(4))[list(STEADY)] - pd.Series(STEADY)
    assert growth.loc[LAST].abs().max() < 1e-5  # the last digit of the paths' rates, which is 0.001%
    assert growth.loc["2018Q4"].abs().max() > 1e-5  # it did not start there


def test_the_steady_state_does_not_depend_on_the_start(solve):
    base = solve().values[list(STEADY)]
    other = solve(p=1.1, q=1.1, im=0.8, t=1.2, nfa=1.2, m=1.175, g=0.8, b=2300 / 2600).values[list(STEADY)]
    distance = np.log(other / base).abs().max(axis=1)
    assert distance["2016Q3"] > 0.1 and distance[LAST] < FORGOTTEN


def test_excess_money_must_drain_reserves_for_stability(solve):
    forecast = solve()
    assert roots(forecast)["modulus"].max() ** len(forecast.setup.span) < FORGOTTEN
    setup = forecast.setup
    flipped = replace(setup.system, coefficients={**setup.system.coefficients, Coefficient(3, "nfa"): 0.16})
    assert roots(replace(forecast, setup=replace(setup, system=flipped)))["modulus"].max() > 1


@pytest.fixture(scope="module")
def real(on_real_files):
    return on_real_files("azerbaijan", "forsaz")


def test_the_publishers_files_leave_no_open_finding(open_findings):
    assert open_findings == []


def test_the_baseline_and_the_oil_scenarios_are_plausible(real, baseline_inputs, assert_headlines_follow_on):
    entry, baseline = real[0], baseline_inputs.forecast()
    assert_headlines_follow_on(baseline.values)
    # Our two equations are in growth rates: one unit root for trend output, and one a season for investment.
    assert roots(baseline).query("kind != 'stable'")["kind"].tolist() == ["unit"] * 5
    change = (solve_scenario(baseline, entry.scenarios["oil_low"]).values / baseline.values).loc["2028Q2"]
    assert change[["nfa", "m", "p", "im"]].between(0.8, 0.9999).all()
    assert change[["b", "yn", "y"]].between(0.9, 0.997).all()
