import pytest
from numpy.testing import assert_allclose

ANNUAL = "frequency: annual"
BROKEN = ("2000", [100, 110, 121, 66.55, 73.205])  # 10% a year, halved from 2003


@pytest.mark.parametrize(
    ("keys", "expected", "status"),
    [
        ("2003", [50, 55, 60.5, 66.55, 73.205], "ddioo"),
        ("{at: 2003, change: 10}", [50, 55, 60.5, 66.55, 73.205], "dddoo"),
        ("{at: 2003, change: g, keep: earlier}", [100, 110, 121, 242, 266.2], "ooodd"),
        ("{at: 2003, change: 1.55, by: difference}", [44, 54, 65, 66.55, 73.205], "dddoo"),
        ("2010", BROKEN[1], "ooooo"),
    ],
)
def test_splice_without_an_overlap(step, keys, expected, status):
    found = step(f"splice: {keys}", ANNUAL, x=BROKEN, g=("2002", [1, 2]))
    assert_allclose(found, expected)
    assert found.attrs["status"] == status


def test_a_guessed_change_is_that_of_the_same_season(step):
    true = [10, 20, 30, 40] * 3
    assert_allclose(step("splice: 2011Q1", x=("2010Q1", [3 * v for v in true[:4]] + true[4:])), true)


def test_splice_with_an_overlap(step):
    data = {"x": ("2002", [30, 50, 60]), "old": ("2000", [1, 2, 3, 4, 9])}
    assert_allclose(step("splice: {with: old}", ANNUAL, **data), [10, 20, 30, 50, 60])
    assert_allclose(step("splice: {with: old, overlap: 2}", ANNUAL, **data)[:2], [80 / 7, 160 / 7])
    found = step("splice: {with: old, at: 2003, status: proxy, why: another basket}", ANNUAL, **data)
    assert (list(found), found.attrs["status"]) == ([12.5, 25, 37.5, 50, 60], "pppoo")


@pytest.mark.parametrize(
    ("keys", "expected", "status"),
    [
        ("by: as_is", [1, 20, 3, 80, 5], "ooooo"),
        ("by: ratio", [10, 20, 45, 80, 100], "dodod"),
        ("by: difference, where: [before, inside], status: proxy, why: alike", [19, 20, 50, 80], "popo"),
    ],
)
def test_fill(step, keys, expected, status):
    found = step(f"fill: {{with: o, {keys}}}", x=("2010Q2", [20, None, 80]), o=("2010Q1", [1, 2, 3, 4, 5]))
    assert (list(found), found.attrs["status"]) == (pytest.approx(expected), status)


def test_fill_by_ratio_needs_a_common_period(step):
    found = step("fill: {with: o, by: ratio}", x=("2011Q1", [20, 30]), o=("2010Q1", [1, 2, 3, 4]))
    assert list(found) == [20, 30]
    assert "no period in common with o" in found.attrs["findings"][0]


@pytest.mark.parametrize(("by", "expected"), [("linear", 5), ("growth", 4), ("previous", 2)])
def test_only_named_holes_are_interpolated(step, by, expected):
    found = step(f"interpolate: {{periods: 2010Q2, by: {by}}}", x=("2010Q1", [2, None, 8, None, 9]))
    assert_allclose(found, [2, expected, 8, float("nan"), 9])
    assert found.attrs["status"][:3] == "oio"


def test_year_to_date_holes_follow_an_earlier_years_shape(step):
    to_date = [1, 3, 6, 10, None, 6, 12, None, 3, None, 18]
    found = step("interpolate: {periods: [2011, 2012], by: year_to_date}, decumulate", x=("2010Q1", to_date))
    assert_allclose(found, [1, 2, 3, 4, 2, 4, 6, 8, 3, 6, 9])


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("rule: hold", [16, 16]),
        ("rule: hold, over: 2", [12, 12]),
        ("rule: growth", [32, 64]),
        ("rule: growth, rate: 46.41", [17.6, 19.36]),
        ("rule: same_period", [2, 4]),
        ("rule: same_period, rate: 50", [3, 6]),
        ("rule: ratio, with: o", [20, 24]),
        ("rule: ratio, with: o, ratio: 0.5", [5, 6]),
        ("rule: hold, until: 2011Q2", [16]),
        ("rule: hold, until: 2040", [16, 16]),
    ],
)
def test_extend_forwards(step, keys, expected):
    found = step(f"extend: {{{keys}, why: late}}", x=("2010Q1", [1, 2, 4, 8, 16]), o=("2011Q1", [8, 10, 12]))
    assert_allclose(found[5:], expected)
    assert found.attrs["status"] == "o" * 5 + "a" * len(expected)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("rule: growth", [0.25, 0.5]),
        ("rule: growth, rate: 1500", [0.25, 0.5]),
        ("rule: same_period", [4, 8]),
        ("rule: ratio, with: o", [2, 3]),
    ],
)
def test_extend_backwards(step, keys, expected):
    data = {"x": ("2010Q1", [1, 2, 4, 8, 16]), "o": ("2009Q3", [20, 30, 10])}
    assert_allclose(
        step(f"extend: {{{keys}, where: before, why: short}}", **data), [*expected, 1, 2, 4, 8, 16]
    )
