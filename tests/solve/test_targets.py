import numpy as np
import pandas as pd
import pytest

from macroround.errors import SolveError
from macroround.language.parser import parse_expression
from macroround.solve.problem import Problem
from macroround.solve.targets import Instrument, Target, meet_targets

Q = [pd.Period("2000Q1") + n for n in range(5)]


def target(text, period, value):
    return Target(text, parse_expression(text), period, value)


@pytest.fixture
def problem(system_of, frame_of):
    system = system_of(y="y = cons + g", cons="cons = 0.5*y", z="log(z) = y/10", late="late = g(-1)")
    return Problem(system, frame_of(g=[10] * 5), Q[1], Q[4])


def test_a_nonlinear_target(problem):
    moves = meet_targets(problem, [target("z", Q[2], np.exp(5))], [Instrument("g", Q[2], 1)])
    assert moves["g"].tolist() == pytest.approx([0, 15, 0, 0])


def test_spare_instruments_share_the_work_by_their_squared_scales(problem):
    moves = meet_targets(
        problem, [target("y", Q[1], 30)], [Instrument("g", Q[1], 1), Instrument("cons", Q[1], 2)]
    )
    assert moves.loc[Q[1]].tolist() == pytest.approx([1, 4])


def test_an_annual_average_spreads_over_its_quarters(problem):
    moves = meet_targets(problem, [target("@movav(y, 4)", Q[4], 24)], [Instrument("g", q, 1) for q in Q[1:]])
    assert moves["g"].tolist() == pytest.approx([2] * 4)


def test_targets_that_agree_count_once_and_those_that_conflict_raise(problem):
    instruments = [Instrument("g", Q[1], 1)]
    moves = meet_targets(problem, [target("y", Q[1], 30), target("cons", Q[1], 15)], instruments)
    assert moves.loc[Q[1], "g"] == pytest.approx(5)
    with pytest.raises(SolveError, match="cons in 2000Q2: wanted 16"):
        meet_targets(problem, [target("y", Q[1], 30), target("cons", Q[1], 16)], instruments)
    with pytest.raises(SolveError, match="late in 2000Q2: wanted 11, reached 10"):
        meet_targets(problem, [target("late", Q[1], 11)], instruments)
