"""The solver for models with leads, against dense linear algebra and closed forms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macroround.errors import DataError, SolveError
from macroround.language.derivative import gradient
from macroround.language.evaluate import evaluate
from macroround.language.parser import parse_expression
from macroround.language.schema import TerminalSpec
from macroround.solve.problem import Problem
from macroround.solve.stacked.roots import Linear, groups_of
from macroround.solve.tracking import tracking_add_factors

FIRST = pd.Period("2000Q2")
WEIGHT = st.integers(-30, 30).map(lambda hundredths: hundredths / 100)


def solved(system, data, count, **options):
    problem = Problem(system, data, FIRST, FIRST + count - 1, **options)
    solution = problem.solve()
    return solution.loc[problem.span], problem.doubts(solution)


@settings(max_examples=20)
@given(WEIGHT, WEIGHT, WEIGHT, st.integers(1, 7), st.sampled_from([1e-6, 1, 1e12]))
def test_a_linear_model_in_any_units_equals_a_dense_solve(system_of, frame_of, lag, lead, far, count, unit):
    rng = np.random.default_rng(count)
    x, y = unit * rng.normal(size=(2, count + 3))
    system = system_of(y=f"y = ({lag})*y(-1) + ({lead})*z(+1) + x(+1)", z=f"z = y + ({far})*y(+1)")
    data = frame_of(x=x, y=y, z=y + far * np.roll(y, -1))
    rows = np.eye(count + 3) - sum(
        w * np.eye(count + 3, k=k) for w, k in [(lag, -1), (lead, 1), (lead * far, 2)]
    )
    inside = np.arange(1, count + 1)
    known = np.where(np.isin(np.arange(count + 3), inside), 0, y)
    expected = np.linalg.solve(rows[inside][:, inside], x[inside + 1] - rows[inside] @ known)
    np.testing.assert_allclose(solved(system, data, count)[0]["y"], expected, atol=1e-12 * unit)


@settings(max_examples=15)
@given(st.integers(0, 1000))
def test_tracking_reproduces_any_data(system_of, frame_of, seed):
    system = system_of(y="log(y) = 0.4*log(y(+1)) + 0.3*log(z(-1))", z="z = max(1.2, sqrt(y)) + 0.1*z(+1)")
    system = replace(system, terminal={"y": TerminalSpec(growth=3)})
    y, z = np.random.default_rng(seed).uniform(1, 3, size=(2, 8))
    data = frame_of(y=y, z=z)
    last = FIRST + 5
    add_factors = tracking_add_factors(system, data, FIRST, last)
    blank = data.copy()
    blank.loc[FIRST:last] = np.nan
    found = Problem(system, blank, FIRST, last, add_factors=add_factors).solve()
    np.testing.assert_allclose(found.loc[:last], data.loc[:last], rtol=1e-11)


def test_large_terms_that_cancel(system_of, frame_of):
    system = system_of(y="y = 0.5*y(+1) + a - b - g")
    data = frame_of(y=[0.0] * 5, a=[1e9 + 0.3] * 5, b=[7e8 + 0.1] * 5, g=[3e8 - 0.8] * 5)
    np.testing.assert_allclose(solved(system, data, 3)[0]["y"], [1.75, 1.5, 1], atol=1e-6)


def test_a_model_that_is_undefined_at_the_usual_start(system_of, frame_of):
    system = system_of(k="k = 1000", y="log(y - k) = 0.5*log(y(+1) - k) + 1")
    system = replace(system, terminal={"y": TerminalSpec(growth=0)})
    np.testing.assert_allclose(solved(system, frame_of(x=[1]), 8)[0]["y"], 1000 + np.exp(2))


def test_the_growth_model_follows_its_known_policy(system_of, frame_of):
    """With log utility and full depreciation, k = alpha beta k(-1)^alpha."""
    system = system_of(cons="1/cons = 0.95*0.3*k^(-0.7)/cons(+1)", k="k = k(-1)^0.3 - cons")
    system = replace(system, terminal={"cons": TerminalSpec(growth=0)})
    path, doubts = solved(system, frame_of(k=[0.001]), 60)
    k = 0.001
    for found in path["k"].iloc[:20]:
        k = 0.285 * k**0.3
        assert found == pytest.approx(k, rel=1e-10)
    assert doubts == []


@pytest.mark.parametrize(
    ("rule", "last"),
    [({"level": 10}, 6), ({"growth": 0}, 2), ({"growth": 46.41}, 1 / 0.45), ({"change": 4}, 3)],
)
def test_terminal_rules(system_of, frame_of, rule, last):
    system = replace(system_of(y="y = 0.5*y(+1) + 1"), terminal={"y": TerminalSpec(**rule)})
    path, _ = solved(system, frame_of(y=[0, 0, 0, 99]), 2)
    np.testing.assert_allclose(path["y"], [0.5 * last + 1, last])


@pytest.mark.parametrize("count", [3, 25])
def test_a_floor_binds(system_of, frame_of, count):
    """Without lags the model can be solved backward from its end, trying both sides of the floor."""
    system = system_of(
        gap="gap = gap(+1) - (i - pi(+1) - r)", pi="pi = 0.99*pi(+1) + 0.1*gap", i="i = max(0, 1 + 1.5*pi)"
    )
    r = np.where(np.arange(count + 2) <= 6, -1.0, 1.0)
    path, _ = solved(system, frame_of(r=r, gap=0 * r, pi=0 * r), count)
    gap = pi = 0.0
    for period in range(count, 0, -1):
        free = (gap + pi + r[period] - 1 - 1.5 * 0.99 * pi) / 1.15
        gap = free if 1 + 1.5 * (0.99 * pi + 0.1 * free) >= 0 else gap + pi + r[period]
        pi = 0.99 * pi + 0.1 * gap
        expected = [gap, pi, max(0, 1 + 1.5 * pi)]
        np.testing.assert_allclose(path.iloc[period - 1][["gap", "pi", "i"]], expected, atol=1e-10)
    assert path["i"].iloc[0] == 0


def test_a_fixed_value_is_foreseen_and_a_static_solution_reads_the_data(system_of, frame_of):
    system = system_of(y="y = 0.5*y(+1)")
    data = frame_of(y=[0, 0, 6, 0, 0])
    fixed = frame_of(y=[np.nan, np.nan, np.nan, 8])
    assert solved(system, data, 3, fixed=fixed)[0]["y"].tolist() == [2, 4, 8]
    assert solved(system, data, 3, static=True)[0]["y"].tolist() == [3, 0, 0]


def test_each_draw_is_a_run_of_surprises_and_one_may_fail_alone(system_of, frame_of):
    """With no shock expected, the expected y is 0 or the root of the lag; so y = sqrt(z) + 0.5 E y(+1)."""
    system = system_of(z="z = 1", y="y = sqrt(z) + 0.5*y(+1)")
    problem = Problem(system, frame_of(y=[2.0] * 6), FIRST, FIRST + 3)
    shocks = np.random.default_rng(0).uniform(-0.95, 30, size=(4, 1, 6))
    shocks[2, 0, 4] = -2

    def expect(shocks, period):
        return np.where(np.arange(len(shocks))[:, None, None] <= period, shocks, 0.0)

    paths = problem.draws(["z"], shocks, ["y"], expect=expect)
    assert np.isnan(paths[..., 4]).all()
    np.testing.assert_allclose(np.delete(paths, 4, axis=2), np.sqrt(1 + np.delete(shocks, 4, axis=2)) + 1)


@given(
    st.lists(st.sampled_from([-3, -0.8, 0.2, 0.6, 0.95, 1.1, 1.9]), min_size=2, max_size=5, unique=True),
    st.data(),
)
def test_the_count_of_roots(roots, data):
    leads = data.draw(st.integers(1, len(roots)))
    zeros = np.zeros(len(roots) + 1, int)
    (group,) = groups_of(Linear(zeros, zeros, np.arange(len(zeros)) - leads, np.poly(roots)), ["y"])
    np.testing.assert_allclose(group.roots, sorted(roots, key=abs, reverse=True), atol=1e-9)
    assert len(group.surplus) - group.missing == sum(abs(root) > 1 for root in roots) - leads


@pytest.mark.parametrize(
    ("equation", "count", "words"),
    [
        ("y = 2*y(+1) + 1", 4, "indeterminate.*0 unstable roots for 1 lead of y"),
        ("y = 2*y(+1) + 1", 80, "indeterminate"),
        ("y = 0.2*y(+1) + 1.2*y(-1) + 1", 4, "explodes, by a root of 2 .*2 unstable roots for 1 lead"),
    ],
)
def test_a_model_without_one_stable_path_is_named(system_of, frame_of, equation, count, words):
    with pytest.raises(SolveError, match=f"line 3.*no single stable path.*{words}"):
        solved(system_of(y=equation), frame_of(y=[1.0] * 90), count)


def test_such_a_model_can_be_solved_with_a_warning(system_of, frame_of):
    system = replace(system_of(y="y = 2*y(+1) + 1"), require_stable=False)
    path, doubts = solved(system, frame_of(y=[1.0] * 4), 2)
    assert path["y"].tolist() == [7, 3]
    assert "indeterminate" in doubts[0]


@pytest.mark.parametrize(("growth", "is_noted"), [(0.03, False), (0.0, True)])
def test_a_slow_root_may_be_growth(system_of, frame_of, growth, is_noted):
    """The roots of y are 5 and 1.02."""
    system = system_of(y="y(+1) - 6.02*y + 5.1*y(-1) = 0", p=f"dlog(p) = {growth}")
    _, doubts = solved(system, frame_of(y=[1.0] * 12, p=[1.0]), 9)
    assert ["root of 1.02 " in doubt for doubt in doubts] == [True] * is_noted


def test_terminal_values_that_drive_the_result_get_a_warning(system_of, frame_of):
    system = system_of(y="y = 0.9*y(+1) + 1", debt="debt = 1.5*debt(-1) + y")  # debt has no part in the count
    data = frame_of(y=[1.0] * 70, debt=[1.0])
    (doubt,) = solved(system, data, 4)[1]
    assert (
        "terminal values of y drive the result: 1 more in y after 2001Q1 moves it by 0.73 in 2000Q3" in doubt
    )
    assert solved(system, data, 44)[1] == []


@pytest.mark.parametrize(
    ("equation", "error", "words"),
    [
        ("y = 0.5*y(+3)", DataError, "y has no terminal value in 2001Q2"),
        ("y = 0.5*y(+1) + x(+3)", DataError, "x has no value in 2001Q2"),
        ("y = 0.5*y(+1) + log(-x)", SolveError, "cannot be evaluated in 2000Q2.*log of a number"),
        ("y*y = -1 - y(+1)^2", SolveError, "no solution from 2000Q2 to 2000Q3"),
        ("y = y + 1/y + 0*y(+1)", SolveError, "no solution"),
        ("y = y + 0*y(+1)", SolveError, "singular"),
    ],
)
def test_failures_name_their_cause(system_of, frame_of, equation, error, words):
    with pytest.raises(error, match=words):
        solved(system_of(y=equation), frame_of(y=[1.0] * 5, x=[1.0] * 5), 2)


@settings(max_examples=20)
@given(st.floats(0.3, 0.9), st.floats(1.2, 3))
def test_the_gradient_equals_differences(frame_of, a, b):
    tree = parse_expression(
        "a^b/(a + b) - exp(a*a)*max(a, b) + @recode(a > 1, log(a - 1), abs(a - b)*sqrt(b))"
    )
    data = frame_of(a=[a], b=[b])
    slopes = gradient(tree, ["a", "b"])
    assert len(slopes) == 2
    for node, slope in slopes.items():
        up, down = (evaluate(tree, data.assign(**{node.name: data[node.name] + h})) for h in (1e-6, -1e-6))
        np.testing.assert_allclose(evaluate(slope, data), (up - down) / 2e-6, rtol=1e-6, atol=1e-7)
