"""What `forecast_series` makes of indicators, good and bad. All data are simulated."""

import numpy as np
import pandas as pd
import pytest

from macroround import forecast_series
from macroround.errors import Note
from macroround.timeseries.news import latest_news


def first_growth(result):
    return result.growth["value"].iloc[0]


FORMS = {
    "as it is": lambda months: months,
    "year to date": lambda months: months.groupby(months.index.year).cumsum(),
    "with seasons": lambda months: months.mul(1 + 0.1 * np.cos(months.index.month * np.pi / 6), axis=0),
    "negative": lambda months: -months,
    "with a gap": lambda months: months.drop(months.index[40:42]),
    "short": lambda months: months.iloc[-41:],
    "whole numbers": lambda months: (1e4 * months).round().astype("Int64"),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_targets_own_months_give_its_quarter(forecast, economy, form):
    quarters, months, truth = economy
    assert abs(first_growth(forecast(quarters)) - truth) > 0.5
    tolerance = 0.02 if form in ("as it is", "year to date") else 0.3
    assert first_growth(forecast(quarters, FORMS[form](months))) == pytest.approx(truth, abs=tolerance)


def test_an_unadjusted_target_is_nowcast_on_a_year_earlier(forecast, economy):
    quarters, months, truth = economy
    result = forecast(quarters.mul(np.resize([0.8, 0.95, 1.05, 1.2], len(quarters)), axis=0), months)
    assert first_growth(result) == pytest.approx(truth, abs=0.1)
    parts = result.nowcast.query("period == '2025Q1'")
    assert set(parts["span"]) == {4}
    assert parts["value"].sum() == pytest.approx(100 * np.log1p(first_growth(result) / 100))


def test_a_hundred_indicators(forecast, economy, walk):
    quarters, months, truth = economy
    noisy = {f"x{n}": months["x"] * walk(len(months), 0, 0.006, seed=n + 1) for n in range(100)}
    assert first_growth(forecast(quarters, pd.DataFrame(noisy))) == pytest.approx(truth, abs=0.5)


UNUSABLE = {
    "it is constant": lambda months: months.assign(x=1),
    "it is a bare trend": lambda months: months.assign(x=1.01 ** np.arange(len(months))),
    "which is not a number": lambda months: months.assign(x="high"),
    "holds dates": lambda months: months.assign(x=pd.Timestamp("2020")),
    "it has no numbers": lambda months: months.assign(x=np.nan),
    "it has 10 figures in a row": lambda months: months.iloc[-10:],
    "it ends in 2022-01": lambda months: months.iloc[:-40],
    "too few periods in common": lambda months: months.set_axis(months.index + len(months)),
    "less frequent than any target": lambda months: months.groupby(months.index.asfreq("Y")).last(),
    "not annual, quarterly or monthly": lambda months: months.set_axis(months.index.asfreq("D")),
}


@pytest.mark.parametrize("words", UNUSABLE)
def test_an_unusable_indicator_is_left_out_with_a_note(forecast, economy, words):
    quarters, months, _ = economy
    with pytest.warns(Note, match=words):
        result = forecast_series([quarters[-16:], UNUSABLE[words](months)], {"y": "volume"}, 2026)
    pd.testing.assert_frame_equal(result.quantiles, forecast(quarters[-16:]).quantiles)


def test_the_end_of_a_peg_is_not_extrapolated(forecast, economy):
    quarters, months, _ = economy
    pegged = 3 + 1e-4 * months / 100
    pegged.iloc[-3:] = 4.0
    result = forecast(quarters, pegged)
    assert result.growth["value"].between(-2, 7).all()
    assert "ignores it" in result.notes[0]


def test_a_stale_price_has_no_effect(forecast, economy, table, walk):
    quarters, _, _ = economy
    prices = table("2015Q4", p=walk(20) * np.exp(np.maximum(np.arange(20) - 15, 0) / 50))
    with_prices = forecast(quarters, prices, p="price").growth.query("variable == 'y'")
    pd.testing.assert_frame_equal(with_prices, forecast(quarters).growth)


def test_quarters_in_a_monthly_table_and_an_empty_namesake(forecast, economy):
    quarters, months, truth = economy
    one_table = months.join(quarters.set_axis(quarters.index.asfreq("M", "end")))
    for tables in ([one_table], [quarters, months.assign(y=np.nan)]):
        result = forecast(*tables)
        assert result.forecast["period"].iloc[0] == "2025Q1"
        assert first_growth(result) == pytest.approx(truth, abs=0.02)


@pytest.mark.parametrize("months_out", [1, 5])  # with one, there is no nowcast without the figure
def test_news_is_the_difference_from_a_forecast_without_the_figure(forecast, economy, months_out):
    quarters, months, _ = economy
    months = months.loc[: f"2025-0{months_out}"]
    news = latest_news([quarters, months], {"y": "volume"}).set_index("period")
    now = forecast(quarters, months).growth.set_index("period")["value"][news.index]
    before = forecast(quarters, months[:-1]).growth.set_index("period")["value"][news.index]
    assert set(news["release"]) == {f"2025-0{months_out}"}
    assert news["without"].to_numpy() == pytest.approx(before.to_numpy())
    assert news["value"].to_numpy() == pytest.approx((now - before).to_numpy(), abs=1e-9)
