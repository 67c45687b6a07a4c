import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.special import lambertw

from macroround.errors import ConfigError, DataError, SolveError
from macroround.solve.problem import Problem
from macroround.solve.tracking import tracking_add_factors

Q = [pd.Period("2000Q1") + n for n in range(12)]
START, END = pd.Period("2025Q1"), pd.Period("2034Q4")


def test_regions_match_bimets(regions, reference):
    problem = Problem(*regions, START, END)
    expected = pd.read_csv(reference / "regions" / "bimets_deterministic.csv", index_col=0).loc["2025Q1":]
    solution = problem.solve()
    # Relative: bimets stopped at a relative change of 1e-8, and capital stocks are near 1,000.
    np.testing.assert_allclose(solution.loc[START:, expected.columns], expected, rtol=1e-6)
    assert tracking_add_factors(regions[0], solution, START, END).abs().max().max() < 1e-11
    (block,) = (block for block in problem.method.program.blocks if block.feedback)
    assert len(block.feedback) + len(block.recursive) == 55
    assert len(block.feedback) <= 10


def test_each_draw_equals_a_solve_of_its_own(regions):
    system, data = regions
    shocked = ["e_c_a", "r_b", "g_c"]
    shocks = np.random.default_rng(1).normal(size=(40, 3, 9)) * np.array([0.01, 0.3, 0.5])[:, None]
    paths = Problem(system, data, START, END).draws(shocked, shocks, system.endogenous)
    for draw in (0, 4, 8):
        moved = data.copy()
        moved.loc[START:, ["e_c_a", "g_c"]] += shocks[:, [0, 2], draw]
        factors = pd.DataFrame({"r_b": shocks[:, 1, draw]}, index=data.index[4:])
        alone = Problem(system, moved, START, END, add_factors=factors).solve()
        np.testing.assert_allclose(
            paths[:, :, draw], alone.loc[START:, system.endogenous], rtol=1e-6, atol=1e-6
        )


def test_a_failed_draw_spares_the_others(system_of, frame_of):
    system = system_of(x="x^2 = g", y="y = log(x - 1)")
    shocks = np.zeros((2, 1, 4))
    shocks[0, 0] = [-5, 0, 5, -3.5]
    paths = Problem(system, frame_of(x=[2], g=[4, 4, 4]), Q[1], Q[2]).draws(["g"], shocks, ["x"])
    np.testing.assert_allclose(paths[:, 0], [[np.nan, 2, 3, np.nan], [np.nan, 2, 2, np.nan]])


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("x*exp(x) = g", lambertw(3).real),
        ("x + log(x) = g", brentq(lambda x: x + math.log(x) - 3, 0.1, 9, xtol=1e-14)),
        ("dlog(x/g*100) = 0.1", 2 * math.exp(0.1)),
        ("g/x = 4", 0.75),
        ("0 = g - 2*x", 1.5),
        ("sqrt(x) = g", 9),
        ("x = 3*x - g", 1.5),
        ("@pch(x) = 0.5", 3),
        ("x = max(0.5*x + 1, g)", 3),
        ("x = @recode(g > 2 and x < 99, 0.5*x + 4, log(-g))", 8),
        ("(x - 50)/sqrt(1 + (x - 50)^2) = 0", 50),  # undamped Newton diverges here
        ("x = 0.5*x", 0),
        ("log(x - 1000) + x/1e9 = g", brentq(lambda x: math.log(x - 1000) + x / 1e9 - 3, 1001, 2e3)),
    ],
)
def test_any_left_side(system_of, frame_of, equation, expected):
    solution = Problem(system_of(x=equation), frame_of(x=[2], g=[3, 3]), Q[1], Q[1]).solve()
    assert solution.loc[Q[1], "x"] == pytest.approx(expected, rel=1e-11, abs=1e-14)


@given(power=st.integers(-9, 15), known=st.booleans())
def test_units_do_not_matter(system_of, frame_of, power, known):
    unit = 10.0**power
    system = system_of(
        y="y = cons + g + balance",
        cons=f"log(cons/{unit}) = 0.8*log(y/{unit}) - 2*r",
        r=f"r = 0.05 + 0.01*log(y/{unit})",
        balance="balance = 0.1*(y - cons - g) + 0.3*balance",
    )
    start = {"y": [unit], "cons": [unit], "r": [0.05], "balance": [0]} if known else {}
    solution = Problem(system, frame_of(g=[unit, unit], **start), Q[1], Q[1]).solve().loc[Q[1]]
    y = brentq(lambda y: y - 1 - y**0.78 * math.exp(-0.1), 1, 50, xtol=1e-14)
    assert solution["y"] / unit == pytest.approx(y, rel=1e-11)
    assert solution["r"] == pytest.approx(0.05 + 0.01 * math.log(y), rel=1e-11)


@given(size=st.integers(1, 12), seed=st.integers(0, 9999), density=st.floats(0.1, 1))
def test_linear_systems_match_numpy(system_of, frame_of, size, seed, density):
    rng = np.random.default_rng(seed)
    a = rng.normal(size=(size, size)) * (rng.random((size, size)) < density)
    b = rng.normal(size=size)
    equations = {
        f"x{i}": f"x{i} = {b[i]}*g" + "".join(f" + {a[i, j]}*x{j}" for j in np.flatnonzero(a[i]))
        for i in range(size)
    }
    solution = Problem(system_of(**equations), frame_of(g=[1]), Q[0], Q[0]).solve()
    np.testing.assert_allclose(
        solution[list(equations)].iloc[0], np.linalg.solve(np.eye(size) - a, b), rtol=1e-8
    )


def test_gauss_seidel_rescues_a_start_where_newton_cannot_move(system_of, frame_of):
    # At the start the Jacobian is exactly zero.
    system = system_of(x="x = @recode(x < 5, x + 1, 0.5*x + 4)")
    assert Problem(system, frame_of(x=[0]), Q[1], Q[1]).solve().loc[Q[1], "x"] == pytest.approx(8)


def test_static_takes_lags_from_the_data(system_of, frame_of):
    system, data = system_of(x="x = x(-2) + @trend", y="y = x(-1)"), frame_of(x=[1, 2, 10, 20, 30, 40])
    dynamic = Problem(system, data, Q[2], Q[5]).solve()
    assert dynamic["x"].tolist() == [1, 2, 3, 5, 7, 10]
    assert dynamic["y"].tolist()[2:] == [2, 3, 5, 7]
    assert Problem(system, data, Q[2], Q[5], static=True).solve()["x"].tolist() == [1, 2, 3, 5, 14, 25]


def test_add_factors_are_in_the_units_of_the_left_side(system_of, frame_of):
    problem = Problem(
        system_of(x="dlog(x) = 0"), frame_of(x=[5]), Q[1], Q[2], add_factors=frame_of(x=[9, 0.1])
    )
    assert problem.solve()["x"].tolist() == pytest.approx([5, 5 * math.exp(0.1), 5 * math.exp(0.1)])


def test_fixed_values_replace_the_equation_only_where_given(system_of, frame_of):
    system = system_of(y="y = x + 10", x="x = 0.5*y", z="z = y + z(-1)")
    fixed = frame_of(x=[None, 1, None], y=[None, None, None, 4], z=[None, None, 7])
    solution = Problem(system, frame_of(z=[0]), Q[1], Q[3], fixed=fixed).solve()
    np.testing.assert_allclose(solution.loc[Q[1] :, ["x", "y", "z"]], [[1, 11, 11], [10, 20, 7], [2, 4, 11]])


def test_tracking_reproduces_any_data(regions):
    system, data = regions
    data = Problem(system, data, START, END).solve()
    data *= np.exp(np.random.default_rng(0).normal(0, 0.01, data.shape))
    factors = tracking_add_factors(system, data, START, END)
    blank = data.copy()
    blank.loc[START:, system.endogenous] = np.nan
    np.testing.assert_allclose(
        Problem(system, blank, START, END, add_factors=factors).solve(), data, rtol=1e-10
    )


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        ({"x": "x = x^2 + g"}, r"2000Q2.*\n  x: residual -\d"),
        ({"x": "x = y + g", "y": "y = x"}, r"2000Q2.*singular.*\n.*residual"),
        ({"x": "x = y", "y": "y = x"}, "no single one"),
        ({"x": "x = 0.3*x + 0.7*x + 1"}, "singular"),
        ({"x": "sqrt(x) = -g"}, "2000Q2"),
        ({"x": "exp(x) + exp(2*x) = 0"}, "2000Q2"),
        ({"x": "x/(x + 1) = 1"}, "2000Q2"),
        ({"x": "x = x + 1/x"}, "2000Q2"),
        ({"x": "x = @recode(x > 1, 0, 2)"}, "2000Q2"),
        (
            {"y": "y = x + 1", "x": "x = log(2 - g)"},
            r"line 4.*for x .*not positive in log\(2 - g\), with g = 3",
        ),
        ({"x": "x = 1/(g - 3)"}, "division by zero"),
        ({"x": "x/(g - 3) = 1"}, "division by zero"),
        ({"x": "x = exp(1000*g)"}, "overflow"),
        ({"x": "x = max(log(-g), 1)"}, "not positive"),
    ],
)
def test_no_solution_raises(system_of, frame_of, equations, message):
    with pytest.raises(SolveError, match=message):
        Problem(system_of(**equations), frame_of(x=[2], y=[2], g=[3, 3]), Q[1], Q[1]).solve()


def test_a_missing_value_is_an_error(system_of, frame_of):
    system = system_of(x="x = x(-2) + spend")
    with pytest.raises(DataError, match=r"line 3, column 19.*spend has no value in 2000Q4 to 2001Q1"):
        Problem(system, frame_of(x=[1, 1], spend=[1, 1, 1]), Q[2], Q[4])
    with pytest.raises(DataError, match="x has no value in 1999Q4"):
        Problem(system, frame_of(x=[1, 1], spend=[1, 1]), Q[1], Q[1])
    with pytest.raises(DataError, match="no series 'spend'; did you mean 'spent'"):
        Problem(system, frame_of(x=[1, 1], spent=[1, 1, 1]), Q[2], Q[2])
    with pytest.raises(DataError, match="cannot track x in 2000Q3: x needs a value of x in 2000Q3"):
        tracking_add_factors(system, frame_of(x=[1, 1], spend=[1, 1, 1]), Q[2], Q[2])
    with pytest.raises(ConfigError, match="'spend', which has no equation"):
        Problem(system, frame_of(x=[1, 1], spend=[1, 1, 1]), Q[2], Q[2], add_factors=frame_of(spend=[1]))


def test_a_long_chain_needs_no_recursion(system_of, frame_of):
    equations = {f"x{n}": f"x{n} = x{n + 1} + 1" for n in range(3000)} | {"x3000": "x3000 = 0.5*x0"}
    solution = Problem(system_of(**equations), frame_of(g=[1]), Q[0], Q[0]).solve()
    assert solution.loc[Q[0], "x0"] == pytest.approx(6000)
