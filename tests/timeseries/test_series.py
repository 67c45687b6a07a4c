"""`forecast_series` on targets of every kind. All data are simulated."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macroround import ConfigError, DataError, forecast_series

ENDS = {1: "2024", 4: "2024Q4", 12: "2024-12"}
SHORTEST = {1: 8, 4: 12, 12: 36}
SEASONS = np.log([0.9, 0.98, 1.02, 1.11])


def by_period(rows):
    return rows.set_index("period")["value"]


def bands(result):
    return result.quantiles.pivot(index="period", columns="quantile", values="value")


def told(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize("per_year", ENDS)
@pytest.mark.parametrize("kind", ["volume", "price"])
def test_constant_growth_goes_on(forecast, table, per_year, kind):
    path = 100 * 1.07 ** (np.arange(10 * per_year) / per_year)
    result = forecast(table(ENDS[per_year], y=path[: -2 * per_year]), kind=kind)
    assert result.forecast["value"].to_numpy() == pytest.approx(path[-2 * per_year :])
    assert result.quantiles["value"].to_numpy() == pytest.approx(7)
    assert result.notes == ()


@pytest.mark.parametrize(("per_year", "level"), [(1, 5.0), (4, 0.0), (12, -0.5)])
def test_a_constant_rate_stays(forecast, table, walk, per_year, level):
    target = table(ENDS[per_year], y=np.full(8 * per_year, level))
    result = forecast(target, table("2025-05", x=walk(101)), kind="rate")
    assert result.forecast["value"].to_numpy() == pytest.approx(level, abs=1e-9)
    assert result.quantiles["value"].to_numpy() == pytest.approx(0, abs=1e-9)


@settings(max_examples=20)
@given(
    per_year=st.sampled_from([1, 4, 12]),
    kind=st.sampled_from(["volume", "price", "rate"]),
    extra=st.integers(0, 9),
    seed=st.integers(0, 1000),
)
def test_growth_follows_from_levels_and_quantiles_are_ordered(
    forecast, table, walk, per_year, kind, extra, seed
):
    last = pd.Period(ENDS[per_year]) - extra % per_year
    data = table(last, y=walk(SHORTEST[per_year] + extra, 0.03 / per_year, seed=seed))
    result = forecast(data, table("2025-02", x=walk(110, seed=seed + 1)), kind=kind)
    assert result.forecast["period"].iloc[[0, -1]].tolist() == [
        str(last + 1),
        ENDS[per_year].replace("24", "26"),
    ]
    levels = pd.concat([data["y"].rename(str), by_period(result.forecast)])
    years = levels.groupby(levels.index.str[:4]).mean()
    growth = by_period(result.growth)
    assert set(growth.index) == {*result.forecast["period"], str((last + 1).year), "2025", "2026"}
    for period, value in growth.items():
        source = years if len(period) == 4 else levels
        now = source[period]
        before = source[f"{int(period[:4]) - 1}{period[4:]}"]
        assert value == pytest.approx(now - before if kind == "rate" else 100 * (now / before - 1), abs=1e-9)
    quantiles = bands(result).loc[growth.index]
    assert (np.diff(quantiles, axis=1) > 0).all()
    assert growth.between(quantiles[0.05], quantiles[0.95]).all()
    assert result.members.groupby("member")["weight"].first().sum() == pytest.approx(1)


@pytest.mark.parametrize("per_year", ENDS)
def test_the_shortest_series(forecast, table, walk, per_year):
    data = table(ENDS[per_year], y=walk(SHORTEST[per_year], 0.03 / per_year, 0.002))
    result = forecast(data)
    assert by_period(result.growth)["2026"] == pytest.approx(3, abs=1)
    assert result.scores.empty
    with pytest.raises(DataError, match=f"'y' is too short.*needs {SHORTEST[per_year]}"):
        forecast(data.iloc[1:])


@pytest.mark.parametrize("known", [40, 41, 42, 43])
def test_fixed_seasons_go_on_from_any_quarter(forecast, table, known):
    path = 100 * 1.04 ** (np.arange(48) / 4) * np.exp(np.resize(SEASONS, 48))
    result = forecast(table(pd.Period("2014Q4") + known, y=path[:known]))
    assert result.forecast["value"].to_numpy() == pytest.approx(path[known:])


def test_drifting_seasons_go_on_as_they_were_of_late(forecast, table, walk):
    """The pattern shrinks from full size to 60%, so that its mean size is 80%."""
    path = walk(80, deviation=0.003) * np.exp(np.resize(SEASONS, 80) * np.linspace(1, 0.6, 80))
    levels = forecast(table("2024Q4", y=path)).forecast["value"]
    size = (np.log(levels[3] / levels[0]) - 3 * 0.007) / (SEASONS[3] - SEASONS[0])
    assert 0.55 < size < 0.7


def test_a_rate_keeps_its_seasons(forecast, table):
    path = 8 + np.sin(np.arange(96) * np.pi / 6)
    noise = np.random.default_rng(0).normal(0, 0.03, 79)
    result = forecast(table("2024-07", y=path[:79] + noise), kind="rate", last=2025)
    assert result.forecast["value"].to_numpy() == pytest.approx(path[79:], abs=0.1)


def test_a_rate_that_leaves_a_long_rest_does_not_explode(forecast, table):
    result = forecast(table("2024-12", y=[*np.full(118, 0.25), 1, 2]), kind="rate")
    assert result.forecast["value"].abs().max() < 5
    assert told(result, "far more than usual in 2024-12")


def test_inflation_that_has_been_kept_up_is_no_outlier(forecast, table):
    generator = np.random.default_rng(0)
    changes = [
        *generator.normal(0.006, 0.002, 40),
        *generator.normal(0.12, 0.005, 8),
    ]  # 2.4%, then 62% a year
    result = forecast(table("2024Q4", y=np.exp(np.cumsum(changes))), kind="price")
    assert 30 < by_period(result.growth)["2025Q4"] < 70
    assert told(result, "returns towards")


def test_hyperinflation_gives_numbers_or_a_message(forecast, table, walk):
    data = table("2024-12", y=walk(48, 2.2, 0.3))
    levels = forecast(data, kind="price").forecast["value"]
    assert np.log(levels).diff()[1:].between(1, 3).all()
    with pytest.raises(DataError, match="'y' would leave the range of numbers"):
        forecast(data, kind="price", last=2054)


@pytest.mark.parametrize("pandemic", [[-0.02, -0.2], [-0.02, -0.2, 0.16]])
def test_a_pandemic_at_the_end_is_not_carried_on(forecast, table, pandemic):
    changes = [*np.random.default_rng(0).normal(0.006, 0.005, 50), *pandemic]
    last = pd.Period("2019Q4") + len(pandemic)
    result = forecast(table(last, y=np.exp(np.cumsum(changes))), last=2022)
    ahead = np.diff(np.log(result.forecast["value"]), prepend=np.sum(changes))
    assert np.all((ahead > 0) & (ahead < 0.04))
    assert told(result, "far more than usual in 2020Q2")


@pytest.mark.parametrize("kind", ["volume", "rate"])
def test_units_do_not_matter(forecast, economy, kind):
    quarters, months, _ = economy
    usual = forecast(quarters, months - 110, kind=kind)
    for unit, of_indicator in [(1e-8, 1e12), (1e12, 1e-8)]:
        scaled = forecast(unit * quarters, of_indicator * (months - 110), kind=kind)
        assert scaled.forecast["value"].to_numpy() / unit == pytest.approx(usual.forecast["value"])
        quantiles = scaled.quantiles["value"].to_numpy() / (unit if kind == "rate" else 1)
        assert quantiles == pytest.approx(usual.quantiles["value"], abs=1e-4)


def test_order_and_case_do_not_matter_and_the_tables_are_left_alone(forecast, economy, walk):
    quarters, months, _ = economy
    months = months.assign(z=walk(len(months), seed=1), w=walk(len(months), seed=2))
    months.iloc[50, 1] = np.nan
    shuffled = [months.iloc[::-1, ::-1], quarters.rename(columns=str.upper)]
    copies = [each.copy() for each in shuffled]
    pd.testing.assert_frame_equal(forecast(*shuffled).quantiles, forecast(quarters, months).quantiles)
    assert all(each.equals(copy) for each, copy in zip(shuffled, copies, strict=True))


def test_the_forecast_does_not_depend_on_last(forecast, economy):
    quarters, months, _ = economy
    longest = by_period(forecast(quarters, months, last=2035).growth)
    forms = {2025: "2025Q4", "2026": "2026Q4", pd.Period("2025Q1"): "2025Q1", "2025-08": "2025Q3"}
    first_bands = []
    for last, end in forms.items():
        result = forecast(quarters, months, last=last)
        growth = by_period(result.growth)
        assert result.forecast["period"].iloc[-1] == end
        assert growth.to_numpy() == pytest.approx(longest[growth.index].to_numpy())
        first_bands.append(bands(result).loc["2025Q1"])
    assert np.ptp(first_bands, axis=0).max() < 1e-9


def test_fiscal_quarters_are_matched_with_their_months(forecast, economy):
    quarters, months, truth = economy
    fiscal = quarters.set_axis(quarters.index.asfreq("Q-MAR"))
    assert by_period(forecast(fiscal, months).growth)["2025Q4"] == pytest.approx(truth, abs=0.05)


def test_the_bands_cover_simulated_outcomes(forecast, table):
    """Growth is an AR(1). Of 120 outcomes, a true 90% band holds 82% to 97% with a chance above 99%."""
    generator = np.random.default_rng(0)
    inside = []
    for _ in range(120):
        growth = [0.03]
        for shock in generator.normal(0, 0.015, 21):
            growth.append(0.03 + 0.4 * (growth[-1] - 0.03) + shock)
        quantiles = bands(forecast(table("2024", y=np.exp(np.cumsum(growth[:-2])))))
        outcomes = 100 * np.expm1(growth[-2:])
        inside.append((quantiles[0.05] < outcomes) & (outcomes < quantiles[0.95]))
    assert np.mean(inside, axis=0) == pytest.approx(0.895, abs=0.075)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (np.nan, "'y' has a gap: it is missing in 2020"),
        (0, "'y' is zero or negative in 2020"),
        (np.inf, "'y' is infinite in 2020"),
        ("n.a.", "'y' has 'n.a.' in 2020"),
    ],
)
def test_a_bad_figure_is_named(forecast, table, walk, value, message):
    with pytest.raises(DataError, match=message):
        forecast(table("2024", y=[*walk(10), value, *walk(4)]))


def test_wrong_arguments_are_told_plainly(table, walk):
    data = table("2024", gdp=walk(12))
    volume = {"gdp": "volume"}
    for arguments, error, message in [
        (([data], {"gpd": "volume"}, 2026), DataError, "did you mean 'gdp'"),
        (([data], {"gdp": "level"}, 2026), ConfigError, "a volume, a price or a rate"),
        (([data], {}, 2026), ConfigError, "at least one target"),
        (([data], volume, 2024), ConfigError, "nothing to forecast"),
        (([data], volume, 2126), ConfigError, "more than 30 years"),
        (([data], volume, "soon"), ConfigError, "not a period"),
        (([data.to_timestamp()], volume, 2026), DataError, "table 1: needs a PeriodIndex"),
        (([data, data], volume, 2026), DataError, "two annual series are called 'gdp'"),
        (([pd.concat([data, data[-1:]])], volume, 2026), DataError, "more than one row for 2024"),
        ((None, volume, 2026), DataError, "a list of DataFrames"),
    ]:
        with pytest.raises(error, match=message):
            forecast_series(*arguments)


def test_a_target_in_a_doubtful_form_gets_a_note(forecast, table, economy):
    quarters, _, _ = economy
    assert told(forecast(quarters.groupby(quarters.index.year).cumsum()), "'y' looks cumulated")
    on_month_before = np.random.default_rng(0).normal(100.5, 0.3, 48)
    assert told(forecast(table("2024-12", y=on_month_before), kind="price"), "'y' has no trend")


def test_a_hyperinflation_that_is_over_does_not_come_back(forecast, table):
    yearly = np.repeat([1.5, 0.04], [40, 16])  # in logs
    changes = yearly / 4 * (1 + np.random.default_rng(0).normal(0, 0.2, 56))
    result = forecast(table("2024Q4", y=np.exp(np.cumsum(changes))), kind="price", last=2027)
    assert result.growth["value"].between(0, 10).all()


def test_a_loose_indicator_that_runs_far_ahead_does_not_stretch_the_nowcast(forecast, table):
    generator = np.random.default_rng(0)
    changes = generator.normal(0.007, 0.01, 84)
    close = np.exp(np.cumsum(changes + generator.normal(0, 0.001, 84)))[:81]
    loose = np.exp(np.cumsum(changes + generator.normal(0, 0.01, 84)))
    tables = [table("2024Q4", y=np.exp(np.cumsum(changes[:80]))), table("2025Q1", close=close)]
    result = forecast(*tables, table("2025Q4", loose=loose))
    assert set(result.nowcast["period"]) == {"2025Q1"}
