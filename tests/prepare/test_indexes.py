"""Each index is computed here from known levels, and the step must give those levels back."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from macroround.errors import ConfigError

PERIODS = pd.period_range("2008Q1", "2012Q2", freq="Q")
LEVELS = pd.Series(100 * np.exp(np.random.default_rng(1).normal(0.02, 0.05, len(PERIODS)).cumsum()), PERIODS)


def of_previous_year(yearly):
    return yearly.reindex(PERIODS.year - 1).to_numpy()


TO_DATE = LEVELS.groupby(PERIODS.year).cumsum()
INDEXES = {
    "previous_period": LEVELS / LEVELS.shift(1),
    "year_earlier": LEVELS / LEVELS.shift(4),
    "year_to_date": TO_DATE / TO_DATE.shift(4),
    "previous_year_end": LEVELS / of_previous_year(LEVELS.groupby(PERIODS.year).last()),
    "previous_year_average": LEVELS / of_previous_year(LEVELS.groupby(PERIODS.year).mean()),
}
FIRST = {"previous_year_end": "2008Q4", "previous_year_average": "2009Q1"}


@pytest.mark.parametrize("on", INDEXES)
@pytest.mark.parametrize("base", [2009, 2010, 2011])
def test_chaining_recovers_the_levels_in_both_directions(step, on, base):
    index = (100 * INDEXES[on]).dropna().to_dict()
    found = step(f"chain: {{on: {on}, base: {base}, level: v}}", x=index, v=LEVELS[str(base)].to_dict())
    assert_allclose(found, LEVELS[FIRST.get(on, "2008Q1") :], rtol=1e-12)
    assert set(found.attrs["status"]) == {"d"}


@pytest.mark.parametrize("on", ["previous_period", "previous_year_end", "previous_year_average"])
@pytest.mark.parametrize("base", ["2010Q1", "2012Q1"])
def test_the_base_may_be_one_period_also_of_an_incomplete_year(step, on, base):
    found = step(f"chain: {{on: {on}, base: {base}, written: ratio}}", x=INDEXES[on].dropna().to_dict())
    assert_allclose(found["2009":], 100 * LEVELS["2009":] / LEVELS[base], rtol=1e-12)


def test_the_base_may_be_the_year_before_the_first_index(step):
    index = (100 * INDEXES["previous_year_average"]).dropna().to_dict()
    found = step("chain: {on: previous_year_average, base: 2008}", x=index)
    assert_allclose(found, 100 * LEVELS["2009":] / LEVELS["2008"].mean(), rtol=1e-12)


@pytest.mark.parametrize("on", INDEXES)
@pytest.mark.parametrize("base", [2000, 2020])
def test_a_base_outside_the_index_gives_nothing(step, on, base):
    found = step(f"chain: {{on: {on}, base: {base}}}", x=(100 * INDEXES[on]).dropna().to_dict())
    assert found.empty
    assert str(base) in found.attrs["findings"][0]


def test_percent_is_not_taken_for_an_index(step):
    data = {"x": ("2010Q2", [2, 3, -1])}
    with pytest.raises(ConfigError, match=r"line 4.*series 'x', step chain.*'written'"):
        step("chain: {on: previous_period, base: 2010Q1}", **data)
    found = step("chain: {on: previous_period, base: 2010Q1, written: percent}", **data)
    assert_allclose(found, [100, 102, 105.06, 104.0094])


def test_a_hole_ends_the_chain_and_is_noted(step):
    found = step("chain: {on: previous_period, base: 2010Q1}", x=("2010Q2", [110, None, 110]))
    assert_allclose(found, [100, 110])
    assert found.attrs["findings"] == ["step chain: a step needs a value here"]


def test_annual_overlap_is_the_chained_laspeyres_index(step):
    random = np.random.default_rng(2)
    quantities, prices = random.uniform(5, 10, (2, 4, 4, 2))  # year, quarter, good
    current = (quantities * prices).sum(axis=2)
    mean_prices = (quantities * prices).sum(axis=1) / quantities.sum(axis=1)
    at_last_years = np.einsum("yqg,yg->yq", quantities[1:], mean_prices[:-1])
    expected, level = [], current[0].mean()
    for year in range(3):
        expected.append(level * at_last_years[year] / current[year].mean())
        level = expected[-1].mean()
    expected = np.array(expected) * current[2].mean() / expected[1].mean()
    found = step(
        "chain_link: {current: c, base: 2012}",
        x=("2011Q1", at_last_years.ravel()),
        c=("2010Q1", current.ravel()),
    )
    assert_allclose(found, expected.ravel(), rtol=1e-12)


@settings(max_examples=20)
@given(
    st.lists(st.floats(1, 1e9), min_size=8, max_size=20), st.sampled_from(["2010", "2011Q2", "2010 to 2011"])
)
def test_rebasing_keeps_growth_rates(step, values, base):
    found = step(f"rebase: {base}", x=("2010Q1", values))
    assert_allclose(found / found.shift(), pd.Series(values) / pd.Series(values).shift(), rtol=1e-12)
    assert found[base[:6].removesuffix(" t") : base.split()[-1]].mean() == pytest.approx(100)


def test_an_incomplete_base_is_not_used(step):
    assert step("rebase: 2010", x=("2010Q2", [1, 2, 3, 4])).empty


def test_units_scale_window_and_drop(step):
    data = {"x": ("2010Q1", [1000, 2000, 3, 4, 5])}
    found = step(
        "scale: {by: 1000, from: 2010Q3}, units: {from: million, to: billion}, window: {to: 2010}", **data
    )
    assert (list(found), found.attrs["status"]) == ([1, 2, 3, 4], "oooo")
    assert list(step("drop: 2010Q1 to 2010Q3, units: {from: percent, to: fraction}", **data)) == [0.04, 0.05]
