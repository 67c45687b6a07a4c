"""What a past origin knows: publication delays, real vintages, and series at other frequencies."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from macroround.archive.freeze import freeze_round
from macroround.errors import ConfigError
from macroround.files import read_json
from macroround.prepare.databank import build_databank
from macroround.prepare.inputs import cut_inputs
from macroround.project.check import faults
from macroround.rounds.plan import make_plan
from macroround.rounds.real_time import known_at, origin_date, releases_used
from macroround.rounds.stages.backtests import forecast_at
from macroround.rounds.stages.data import prepare_databank, read_releases

RECIPE = """
frequency: quarterly
sources:
  accounts: {file: accounts.csv, delay: 120}
  bulletin: {file: bulletin.csv, delay: 20}
series:
  gdp: {source: accounts}
  industry: {source: bulletin, status: proxy, why: a stand-in}
  prices: {source: bulletin, delay: 5}
  cpi: {formula: prices, steps: [{aggregate: mean}]}
  trend: {formula: cpi, steps: [{hp_trend: 1600}]}
  double: 2 * gdp
"""
ROUND = """
models:
  m: {kind: var, method: ar, recipe: recipe.yaml, variables: [gdp, cpi, trend], anchor: [gdp], horizon: 2,
      backtest: {from: 2019Q1, headlines: [gdp, cpi], horizons: [1, 2], draws: 20, jobs: 1}}
"""
RANDOM = np.random.default_rng(0)
ACCOUNTS = pd.DataFrame({"gdp": RANDOM.normal(50, 1, 40)}, pd.period_range("2010Q1", "2019Q4", freq="Q"))
BULLETIN = pd.DataFrame(
    RANDOM.normal(100, 1, (125, 2)), pd.period_range("2010-01", "2020-05", freq="M"), ["industry", "prices"]
)
ORIGIN = pd.Period("2019Q1")  # 120 days after its end is 29 July


def release(folder, source, day, frame):
    path = folder / "raw" / source / day / f"{source}.csv"
    path.parent.mkdir(parents=True, exist_ok=True)
    frame.to_csv(path, index_label="period")
    return path


def lay_out(folder, recipe=RECIPE, round_=ROUND):
    (folder / "recipe.yaml").write_text(recipe)
    (folder / "round.yaml").write_text(round_)
    release(folder, "accounts", "2020-06-25", ACCOUNTS)
    release(folder, "bulletin", "2020-06-25", BULLETIN)
    return {"round": folder / "round.yaml", "data": folder / "raw", "out": folder / "out"}


def prepared(options):
    model = make_plan(options).round.models["m"]
    read_releases(model)
    prepare_databank(model)
    return model


def ends(known):
    frames = [known.data, *known.other_frequencies.values()]
    return {name: str(frame[name].last_valid_index()) for frame in frames for name in frame}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return prepared(lay_out(tmp_path_factory.mktemp("delays")))


def test_monthly_series_are_kept_beside_a_databank_of_one_frequency(model):
    assert pd.read_parquet(model.folder / "databank.parquet")["period"].str.contains("Q").all()
    statuses = pd.read_parquet(model.folder / "other_frequencies.parquet").groupby("variable")["status"]
    assert statuses.unique().map(list).to_dict() == {"industry": ["proxy"], "prices": ["observed"]}
    today = model.information_set()
    assert_frame_equal(today.other_frequencies["monthly"], BULLETIN, check_names=False)
    assert today.as_of == date(2020, 6, 25)


def test_an_origin_has_the_ragged_edge_of_its_date(model):
    known = known_at(model, ORIGIN)
    assert known.as_of == origin_date(model, ORIGIN) == date(2019, 7, 29)
    quarters = {"gdp": "2019Q1", "double": "2019Q1", "cpi": "2019Q2", "trend": "2019Q2"}
    assert ends(known) == quarters | {"industry": "2019-06", "prices": "2019-06"}


@settings(max_examples=15)
@given(days=st.integers(120, 400))
def test_a_month_is_known_from_the_day_of_its_publication_and_the_anchor_stays(model, days):
    day = date(2019, 3, 31) + timedelta(days)
    found = ends(known_at(model, ORIGIN, day))
    for name, delay in {"industry": 20, "prices": 5}.items():
        out = [month for month in BULLETIN.index if month.end_time.date() + timedelta(delay) <= day]
        assert found[name] == str(out[-1])
    assert found["gdp"] == found["double"] == "2019Q1"


def test_no_figure_published_after_an_origin_moves_its_forecasts(model, with_inputs):
    inputs = pd.read_parquet(model.folder / "inputs.parquet")
    last_out = inputs["series"].map({"gdp": "2019Q1", "industry": "2019-06", "prices": "2019-06"})

    def forecasts(altered):
        other = with_inputs(model, inputs.assign(value=inputs["value"].mask(altered, 7.0)))
        return pd.concat(forecast_at(other, known_at(other, ORIGIN), pd.DataFrame()))

    original = forecasts(inputs["period"] == "")
    assert_frame_equal(forecasts(inputs["period"] > last_out), original, check_exact=True)
    assert not forecasts(inputs["period"] == "2019-06")["value"].equals(original["value"])


def test_without_delays_an_origin_is_todays_figures_cut_at_its_end(tmp_path):
    recipe = RECIPE.replace(", delay: 120", "").replace(", delay: 20", "").replace(", delay: 5", "")
    model = prepared(lay_out(tmp_path, recipe))
    inputs = cut_inputs(pd.read_parquet(model.folder / "inputs.parquet"), ORIGIN)
    expected = build_databank(model.recipe, inputs).frame
    assert_frame_equal(known_at(model, ORIGIN).data, expected, check_exact=True)


def test_a_source_of_early_history_is_not_waited_for(tmp_path):
    recipe = RECIPE.replace("series:", "  archive: {file: archive.csv, delay: 400}\nseries:").replace(
        "gdp: {source: accounts}",
        "old: {source: archive, find: gdp}\n"
        "  gdp: {source: accounts, steps: [{window: {from: 2015}}, {fill: {with: old, where: before, by: as_is}}]}",
    )
    release(tmp_path, "archive", "2020-06-25", ACCOUNTS)
    model = prepared(lay_out(tmp_path, recipe))
    assert origin_date(model, ORIGIN) == date(2019, 7, 29)
    assert origin_date(model, pd.Period("2013Q4")) == date(2013, 12, 31) + timedelta(400)


def test_a_fiscal_year_ends_in_its_own_month(tmp_path):
    recipe = """
        frequency: annual
        fiscal_year_end: 6
        sources: {bulletin: {file: bulletin.csv, delay: 20}}
        series: {industry: {source: bulletin}, gdp: {formula: industry, steps: [{aggregate: sum}]}}
    """
    round_ = "models: {m: {kind: var, recipe: recipe.yaml, variables: [gdp], backtest: {from: 2018, days_later: 62}}}"
    model = prepared(lay_out(tmp_path, recipe, round_))
    known = known_at(model, pd.Period("2018"))
    assert (known.as_of, known.fiscal_year_end) == (date(2018, 9, 20), 6)
    assert model.information_set().fiscal_year_end == 6
    assert known.data["gdp"].iloc[-1] == pytest.approx(BULLETIN.loc["2017-07":"2018-06", "industry"].sum())


@pytest.mark.parametrize(
    ("day", "frame", "basis"),
    [
        ("2019-07-29", ACCOUNTS.loc[:"2019Q1"] + 1, "vintage"),
        ("2019-07-30", ACCOUNTS.loc[:"2019Q1"] + 1, "no release"),
        ("2019-04-30", ACCOUNTS.loc[:"2018Q4"] + 1, "stale release"),
        ("2019-07-29", ACCOUNTS.set_axis(["renamed"], axis=1).assign(other=1), "unreadable release"),
    ],
)
def test_a_release_of_the_time_is_used_if_it_is_current(tmp_path, day, frame, basis):
    release(tmp_path, "accounts", day, frame)
    model = prepared(lay_out(tmp_path))
    assert releases_used(model, [ORIGIN])["basis"].tolist() == [basis, "no release"]
    expected = ACCOUNTS.loc[:"2019Q1", "gdp"] + (basis == "vintage")
    assert known_at(model, ORIGIN).data["gdp"].dropna().to_numpy() == pytest.approx(expected.to_numpy())


def test_a_backtest_rests_on_its_vintages_and_does_not_score_what_was_published(tmp_path, run_here):
    options = lay_out(tmp_path) | {"backtest": True}
    vintage = release(tmp_path, "accounts", "2019-07-20", ACCOUNTS.loc[:"2019Q1"] + 1)
    release(tmp_path, "accounts", "2019-10-20", ACCOUNTS.loc[:"2019Q2"])
    run_here(tmp_path, **options)
    out = tmp_path / "out"
    made = pd.read_parquet(out / "m/backtest.parquet").query("origin == '2019Q1' and horizon == 1")
    prices = made[made["variable"] == "cpi"]
    assert {"model", "random_walk", "combined"} <= set(prices["method"])
    assert made["known"].equals(made["variable"] == "cpi")
    published = BULLETIN.loc["2019-04":"2019-06", "prices"].mean()
    assert np.column_stack([prices["value"], np.stack(prices["quantiles"])]) == pytest.approx(published)
    scored = pd.read_parquet(out / "m/backtest_scores.parquet")[["variable", "horizon"]]
    assert set(scored.itertuples(index=False)) == {("gdp", 1), ("gdp", 2), ("cpi", 2)}
    page = (out / "report.html").read_text()
    assert "release of that time for 2 of 8 pairs" in page and "cpi up to horizon 1" in page
    assert "Series that are not quarterly" in page and "125 proxy" in page

    name = "releases/accounts/2019-07-20/accounts.csv"
    assert name in read_json(out / "manifest.json")["inputs"]
    freeze_round(out)
    assert (out / "inputs" / name).read_bytes() == vintage.read_bytes()
    release(tmp_path, "accounts", "2019-07-20", ACCOUNTS.loc[:"2019Q1"] + 2)
    assert [job.rule for job in make_plan(options).out_of_date()] == ["origins", "backtest", "publish"]


def test_faults_in_the_keys_name_their_lines(tmp_path):
    options = lay_out(tmp_path, round_=ROUND.replace("jobs: 1", "days_later: 90"))
    (fault,) = faults(make_plan(options).round.request, with_releases=False)
    assert "round.yaml" in fault and "line 4" in fault and "must be less than 90" in fault
    options = lay_out(tmp_path, RECIPE.replace("formula: prices,", "formula: prices, delay: 3,"))
    with pytest.raises(ConfigError, match=r"line 10.*so it needs 'source'"):
        prepared(options)
