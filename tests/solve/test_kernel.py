import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macroround.solve.kernel.elementary import exp, log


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
