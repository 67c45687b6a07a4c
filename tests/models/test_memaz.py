"""MEMAZ: the paper's equations on invented paths, and the round on the publishers' files."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from macroround.estimate.model import estimate_model
from macroround.forecast.baseline.solve_scenario import solve_scenario
from macroround.forecast.scenarios.scenario import load_scenario
from macroround.forecast.solution import solve_span
from macroround.language.model import load_model
from macroround.language.tree import Coefficient
from macroround.releases.auto import read_data
from macroround.solve.problem import Problem

# Appendix 2: the long-run response of each variable's log to the log of each determinant.
ELASTICITIES = {
    "gdpn": {"csn": 0.378079, "empn": 0.621921, "cpi": 1 - 0.378079},
    "hdi": {"be": 0.534034},
    "hfce": {"hdi": 1, "cpi": 0},
    "gfcf": {"oilp": -2.481812, "rcral": -0.279230, "gdpn": 0},
    "be": {"br": 0.973215},
    "tax": {"gdp": 1.112885},
    "sofaz": {"oilp": 5.032645, "tax": 0},
    "m1": {"gdp": 1, "dral": -0.04662},
    "cpi": {"admpi": 0.468817, "mpi": 0.295232, "ulc_sa": 0.235951},
    "w": {"lpn": 1, "wm": 0.097524},
    "xn": {"gdp_ru": 1.006924, "reern": -0.994165, "e": -1},
    "xo": {"oilp": 0.725550, "oext": 0.888305},
    "m": {"gdpn": 0.722574, "gdpo": 0.153390, "reer": -1.657194},
}
IN_POINTS = ("rcral", "dral")


@pytest.fixture(scope="module")
def folder(root):
    return root / "config/scenarios/azerbaijan"


@pytest.fixture(scope="module")
def printed(root, folder):
    """Three years of the paper's equations on the invented paths."""
    model = load_model(root / "config/models/memaz.yaml")
    start = read_data(folder / "published/memaz_start.csv", "quarterly")
    system = estimate_model(model, start, mode="fixed", diagnostics=False).system
    paths = load_scenario(folder / "published/memaz_paths.yaml")
    return solve_span(model, system, start, "2011Q1", "2013Q4", False, False, paths)


def test_it_is_whole(printed):
    model = printed.setup.model
    assert {name for name, each in model.equations.items() if each.stochastic} == set(ELASTICITIES)
    assert sum(each.spec.method == "johansen" for each in model.long_run.values()) == 13
    assert all(model.describe(name).label and model.describe(name).unit for name in model.series)


@pytest.mark.parametrize("name", ELASTICITIES)
def test_each_equation_alone_converges_to_its_published_elasticities(printed, name):
    whole, periods = printed.setup.system, pd.period_range("2008Q1", "2090Q4", freq="Q")
    system = replace(whole, relations={name: whole.relations[name]})
    flat = pd.DataFrame(printed.values.loc["2010Q4"].to_dict(), index=periods)

    def end(data):
        return Problem(system, data, pd.Period("2011Q1"), periods[-1]).solve()[name].iloc[-1]

    base = end(flat)
    for cause, elasticity in ELASTICITIES[name].items():
        moved = flat.copy()
        moved.loc["2011Q1":, cause] = flat[cause] + 0.1 if cause in IN_POINTS else flat[cause] * np.exp(0.1)
        assert np.log(end(moved) / base) / 0.1 == pytest.approx(elasticity, abs=1e-5), cause


def test_the_first_quarter_is_the_papers_arithmetic(printed):
    """Tables A3.1 and A3.3 by hand, on the flat starting values: 2010Q4 is t = 63."""
    first = printed.values.loc["2011Q1"]
    error = np.log(2500) - 0.378079 * np.log(22000) - 0.621921 * np.log(4.2) - 0.025583 * 63 - 1.537835
    growth = 0.019883 - 0.869706 * error - 0.284560 * 0.75
    assert 100 * first["gdpn"] / first["cpi"] == pytest.approx(2500 * np.exp(growth))
    error = np.log(8000) - 0.725550 * np.log(80) - 0.888305 * np.log(5843.2 / 0.8) + 2.086086
    growth = 0.036950 - 0.687667 * error + 0.198705 * 0.75 - 0.217598 * 0.25
    assert first["xo"] == pytest.approx(8000 * np.exp(growth))
    assert first["potential"] == pytest.approx(np.exp(6.133311 + 0.041230 * 64))


def test_oil_at_75_for_three_years(printed, folder):
    base, low = printed.values, solve_scenario(printed, load_scenario(folder / "memaz/oil_75.yaml")).values
    assert (low.loc["2011Q1":"2013Q4", "oilp"] == 75).all() and (base["oilp"] == 80).all()
    change = (low / base).loc["2013Q4"]
    assert (change[["xo", "sofaz", "be", "hdi", "gdp", "cpi"]] < 1).all()
    assert change["gfcf"] > 1  # the paper's crowding out


def test_the_transfers_that_raise_spending_by_7_percent_a_year(printed, folder):
    met = solve_scenario(printed, load_scenario(folder / "memaz/spending_target.yaml"))
    assert met.values["be"].pct_change(4).loc["2011Q1":"2013Q4"].to_numpy() == pytest.approx(0.07)
    assert not met.add_factors.drop(columns="sofaz").to_numpy().any()
    assert (met.values["sofaz"] > 0).all()


@pytest.fixture(scope="module")
def real(on_real_files):
    return on_real_files("azerbaijan", "memaz")


def test_the_publishers_files_leave_no_open_finding(open_findings):
    assert open_findings == []


def test_the_quarters_add_up_to_annual_rows_that_the_recipe_does_not_read(real):
    databank = real[2]
    years = databank.frame.groupby(databank.frame.index.year).sum()
    assert years.loc[[2007, 2024], "gdp"].tolist() == pytest.approx([28360.5, 126337], rel=1e-5)
    growth = 100 * years[["y", "yn", "cpi"]].pct_change().loc[2024]
    assert growth.tolist() == pytest.approx([4.1, 6.1, 2.2], abs=0.05)


def test_the_baseline_and_the_oil_scenarios_are_plausible(real, baseline_inputs, assert_headlines_follow_on):
    entry, baseline = real[0], baseline_inputs.forecast()
    assert_headlines_follow_on(baseline.values)
    output = baseline.values["gdpn"]
    assert (output.loc["2026Q1"] / output.loc["2025Q4"]) < 0.85  # the winter's fall is still there
    change = (solve_scenario(baseline, entry.scenarios["oil_low"]).values / baseline.values).loc["2028Q2"]
    assert change[["xo", "gdp", "be", "m", "cpi"]].between(0.6, 0.999).all()
    assert change[["yn", "y"]].between(0.97, 0.997).all()


def test_the_link_from_spending_to_non_oil_output_is_that_of_a_plain_regression(real, baseline_inputs):
    """Without the production function's term, which adds next to nothing."""
    data = real[2].frame
    output, spending = np.log(data["yn"]).diff(4), np.log((data["be"] / data["cpi"]).rolling(4).sum()).diff(4)
    rows = pd.concat([output, output.shift(), spending], axis=1).loc["2011":].dropna().to_numpy()
    slopes = np.linalg.lstsq(np.column_stack([np.ones(len(rows)), rows[:, 1:]]), rows[:, 0])[0]
    ours = baseline_inputs.fitted.system.coefficients
    assert [ours[Coefficient(number, "yn")] for number in (2, 3)] == pytest.approx(slopes[1:], abs=0.005)


@pytest.mark.parametrize(("name", "moved"), [("yn", ["yn", "y"]), ("yo", ["y"]), ("cpi", ["cpi"])])
def test_add_factors_move_the_headlines(baseline_inputs, write, name, moved):
    baseline = baseline_inputs.forecast()
    scenario = load_scenario(write("push.yaml", f"changes: [{{add_factor: {name}, from: 2026, add: 0.01}}]"))
    change = solve_scenario(baseline, scenario).values / baseline.values
    assert change.loc["2026Q1", moved].between(1.002, 1.02).all()
