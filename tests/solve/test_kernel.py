import math
from graphlib import TopologicalSorter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macroround.solve.kernel.elementary import exp, log
from macroround.solve.ordering import order_blocks


@settings(max_examples=500)
@given(st.floats(min_value=5e-324, max_value=1e308) | st.floats(0.5, 2))
def test_log_matches_the_c_library(x):
    assert abs(log(x) - math.log(x)) <= 2 * math.ulp(math.log(x))


@settings(max_examples=500)
@given(st.floats(-708, 709) | st.floats(-1, 1))
def test_exp_matches_the_c_library(x):
    assert abs(exp(x) - math.exp(x)) <= 2 * math.ulp(math.exp(x))


@pytest.mark.parametrize("x", [0.0, -1.0, math.nan, math.inf])
def test_log_is_undefined(x):
    assert math.isnan(log(x))


def test_exp_at_the_extremes():
    assert (exp(800.0), exp(-800.0)) == (math.inf, 0)
    assert math.isnan(exp(math.nan))


@given(st.lists(st.sets(st.integers(0, 11), max_size=4), min_size=12, max_size=12))
def test_ordering_uses_only_what_is_known(edges):
    needs = {str(n): [str(m) for m in sorted(sources)] for n, sources in enumerate(edges)}
    known, feedback = [], set()
    for block in order_blocks(needs):
        known += block.feedback
        feedback |= set(block.feedback)
        for name in block.recursive:
            assert set(needs[name]) <= set(known)
            known.append(name)
        assert all(set(needs[name]) <= set(known) for name in block.feedback)
    assert sorted(known) == sorted(needs)
    TopologicalSorter({name: set(needs[name]) - feedback for name in needs}).prepare()
