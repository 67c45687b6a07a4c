import numpy as np
import pytest
from numpy.testing import assert_allclose

from macroround.errors import ConfigError
from macroround.prepare.steps import seasonal

TREND = 100 * 1.01 ** np.arange(48)
SEASON = np.tile([0.8, 1.0, 1.05, 1.15], 12)
NOISY = TREND * np.exp(np.random.default_rng(4).normal(0, 0.004, 48))


def test_hp_trend_matches_statsmodels(step):
    from statsmodels.tsa.filters.hp_filter import hpfilter

    assert_allclose(step("hp_trend", x=("2000Q1", NOISY)), hpfilter(NOISY, 1600)[1], rtol=1e-10)
    found = step("hp_trend: {lambda: 50, log: true}", x=("2000Q1", NOISY))
    assert_allclose(np.log(found), hpfilter(np.log(NOISY), 50)[1], rtol=1e-10)


def test_padding_equals_filtering_the_continued_series(step):
    whole = step("hp_trend: {log: true}", x=("2000Q1", TREND * SEASON))
    padded = step("hp_trend: {log: true, pad: 10}", x=("2000Q1", (TREND * SEASON)[:38]))
    assert_allclose(padded, whole[:38], rtol=1e-10)


@pytest.mark.parametrize("method", ["x13", "stl"])
@pytest.mark.parametrize("additive", [False, True])
def test_seasonal_adjustment_finds_and_keeps_the_factors(bank, method, additive):
    true = 1e12 * (SEASON - 1) if additive else SEASON
    values = 1e10 * NOISY + true if additive else 1e10 * NOISY * true
    entry = f"sa: {{formula: x, steps: [seasonal_adjust: {{method: {method}, additive: {additive}}}]}}"
    databank = bank(f"back: sa {'+' if additive else '*'} sa_factor\n{entry}", x=("2000Q2", values))
    assert_allclose(databank.frame["back"], values, rtol=1e-12)
    assert_allclose(databank.frame["sa_factor"], true, atol=0.02 * (1e12 if additive else 1))
    assert databank.series.set_index("variable").loc["sa_factor", "label"] == "Seasonal factors of sa"


def test_x13_falls_back_on_the_airline_model(bank, monkeypatch):
    monkeypatch.setattr(seasonal._x13, "__defaults__", ("automdl { maxorder = (9 9) }",))
    monkeypatch.setattr(seasonal, "AUTOMATIC", "automdl { maxorder = (9 9) }")  # X-13 refuses this search
    databank = bank("sa: {formula: x, steps: [seasonal_adjust]}", x=("2000Q2", NOISY * SEASON))
    assert_allclose(databank.frame["sa_factor"], SEASON, atol=0.02)


def test_perpetual_inventory_from_a_capital_output_ratio(bank):
    entries = """
        d: {source: d, steps: [extend: {rule: hold, why: no later figures}]}
        k: {formula: i, steps: [perpetual_inventory: {depreciation: d, at: 2010, ratio: 2.5, output: y}]}
    """
    databank = bank(entries, i=("2010Q3", [4, 10, 20, 9]), y=("2010Q1", [10] * 4), d=("2010Q1", [0.1] * 5))
    found = databank.table.query("variable == 'k'")
    assert_allclose(found["value"], [100, 100, 110, 108])
    assert list(found["status"]) == ["derived"] * 3 + ["assumed"]


def test_perpetual_inventory_from_a_stock(step):
    found = step("perpetual_inventory: {depreciation: 0.5, at: 2009Q4, stock: 8}", x=("2010Q1", [1, 2]))
    assert list(found) == [8, 5, 4.5]
    with pytest.raises(ConfigError, match="not percent"):
        step("perpetual_inventory: {depreciation: 3, at: 2009Q4, stock: 8}", x=("2010Q1", [1, 2]))
