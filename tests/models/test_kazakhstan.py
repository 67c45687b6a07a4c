"""The shipped round, job by job. The test of the wheel runs it through Snakemake."""

import numpy as np
import pandas as pd
import pytest

from macroround import load_model
from macroround.frames import to_frame
from macroround.language.evaluate import evaluate
from macroround.language.store import read_system
from macroround.rounds.config import load_round
from macroround.rounds.project import make_request
from macroround.rounds.real_time import known_at
from macroround.rounds.stages.backtests import forecast_at
from macroround.solve.problem import Problem
from macroround.solve.tracking import tracking_add_factors


@pytest.fixture(scope="module")
def out(run_here, tmp_path_factory):
    folder = tmp_path_factory.mktemp("kazakhstan")
    run_here(folder)
    return folder / "results" / "kazakhstan"


@pytest.fixture(scope="module")
def model(root):
    return load_model(root / "config" / "models" / "kazakhstan-closed.yaml")


@pytest.fixture(scope="module")
def data(out):
    return to_frame(pd.read_parquet(out / "kazakhstan" / "databank.parquet"))


@pytest.fixture(scope="module")
def paths(out):
    table = pd.read_parquet(out / "kazakhstan" / "values.parquet")
    return {name: to_frame(rows) for name, rows in table.groupby("scenario")}


def figures(root, name):
    (file,) = (root / "data" / "raw").glob(f"*/*/{name}.csv")
    return pd.read_csv(file, index_col=0)


def test_annual_volumes_grow_as_the_official_index_says(root, data):
    index = figures(root, "bns_gdp_expenditure_volume_index_ytd_q").loc["2011Q4":"2025Q4":4]
    years = data.loc["2010":"2025"].groupby(lambda period: period.year).sum()
    ours = 100 * (years / years.shift())[["gdpr", "cr", "gr", "invr", "exr", "impr"]].iloc[1:]
    np.testing.assert_allclose(ours, index, rtol=1e-9)


def test_tracking_reproduces_the_data(out, model, data):
    system = read_system(out / "kazakhstan" / "system.json", model)
    first, last = pd.Period("2019Q1"), pd.Period("2025Q1")
    blank = data.copy()
    blank.loc[first:, system.endogenous] = np.nan
    factors = tracking_add_factors(system, data, first, last)
    solution = Problem(system, blank, first, last, add_factors=factors).solve()
    np.testing.assert_allclose(
        solution.loc[first:last, data.columns], data.loc[first:last], rtol=1e-10, atol=1e-8
    )


def test_every_identity_holds_and_every_actual_is_kept(model, data, paths):
    assert set(paths) == {"baseline", "model_alone", "no_judgement", "oil_low", "oil_high"}
    for values in paths.values():
        for equation in (each for each in model.equations.values() if not each.stochastic):
            left, right = (evaluate(side, values).loc["2025":] for side in (equation.left, equation.right))
            np.testing.assert_allclose(
                left, right, rtol=1e-9, atol=1e-8, equal_nan=False, err_msg=equation.variable
            )
        known = data.reindex_like(values)
        np.testing.assert_array_equal(values.where(known.notna()), known)


def test_the_model_alone_stays_within_its_history(data, paths):
    values = paths["model_alone"]
    assert len(values.loc["2026Q2":]) == 12
    for series in (values["gdpr"].pct_change(4), values["cpi"].pct_change(4)):
        past, ahead = series.loc[:"2026Q1"], series.loc["2026Q2":]
        assert past.min() < ahead.min() < ahead.max() < past.max()
        assert abs(ahead.iloc[0] - past.iloc[-1]) < past.diff().std()
    # Unemployment ends its history at a record low, so only the top of its range is a bound.
    assert values.loc["2026Q4":, "unemprate"].max() < data["unemprate"].max()


def test_the_official_forecast_follows_the_monthly_indicator_and_then_settles(root, paths):
    values = paths["baseline"]
    nine_months = values.loc["2026Q1":"2026Q3", "gdpr"].sum() / values.loc["2025Q1":"2025Q3", "gdpr"].sum()
    indicator = figures(root, "bns_short_term_indicator_m").at["2026-09", "volume_ytd_prev_year_100"]
    assert 100 * nine_months == pytest.approx(indicator, abs=1)
    for series in (values["gdpr"].pct_change(4), values["cpi"].pct_change(4)):
        past, ahead = series.loc[:"2026Q1"], series.loc["2026Q2":]
        assert past.min() < ahead.min() < ahead.max() < past.max()
        assert ahead.loc["2026Q3":].diff().abs().max() < past.diff().std()


def test_the_band_of_growth_is_at_most_ten_points_wide_a_year_and_a_half_ahead(out):
    table = pd.read_parquet(out / "kazakhstan" / "quantiles.parquet")
    band = table.set_index(["variable", "period", "quantile"])["value"].sort_index()["gdp_growth", "2027Q3"]
    assert band[0.95] - band[0.05] <= 10


def test_dearer_oil_lifts_output(paths):
    low, middle, high = (
        paths[name].loc["2027", "gdpr"].sum() for name in ("oil_low", "baseline", "oil_high")
    )
    assert low < middle < high


def test_the_change_since_the_previous_round_adds_up(out):
    changes = pd.read_parquet(out / "kazakhstan" / "changes.parquet")
    now, before = (
        pd.read_parquet(folder / "kazakhstan" / "headlines.parquet")
        .query("scenario == 'baseline'")
        .set_index(["variable", "period"])["value"]
        for folder in (out, out / "previous")
    )
    total = changes.groupby(["variable", "period"])["value"].sum()
    np.testing.assert_allclose(total, (now - before).loc[total.index], atol=1e-9)
    sizes = changes["value"].abs().groupby(changes["cause"]).max()
    assert set(sizes.index[sizes > 1e-7]) == {"new data", "re-estimation"}


def test_data_after_an_origin_do_not_reach_its_forecast(out, data, with_inputs):
    entry = load_round(make_request({"round": "kazakhstan", "out": str(out)})).models["kazakhstan"]
    inputs, origin = pd.read_parquet(entry.folder / "inputs.parquet"), pd.Period("2022Q2")
    delays = pd.to_timedelta(inputs["series"].map(entry.recipe.delays), "D")
    is_later = pd.to_datetime(inputs["ends"]) + delays > "2022-10-28"  # 120 days after the origin
    noise = np.where(is_later, np.random.default_rng(0).uniform(0.9, 1.1, len(inputs)), 1)
    one, other = (
        pd.concat(forecast_at(entry, known_at(with_inputs(entry, table), origin), outturn)).set_index(
            "method"
        )
        for table, outturn in ((inputs, data), (inputs.assign(value=inputs["value"] * noise), data * 1.01))
    )
    told = "model_actual_exogenous"
    pd.testing.assert_frame_equal(one.drop(index=told), other.drop(index=told), check_exact=True)
    assert not one.loc[told, "value"].equals(other.loc[told, "value"])


def test_the_publishers_files_replace_the_proxies(on_real_files):
    *_, databank = on_real_files("kazakhstan", "kazakhstan")
    rows = databank.table.query("period == '2020Q1'").set_index("variable")
    assert rows.loc[["wtrade", "pop1564", "cpir"], "status"].tolist() == [
        "derived",
        "interpolated",
        "derived",
    ]
    # The World Bank counts about 12 million people of working age.
    assert rows.at["pop1564", "value"] == pytest.approx(12_200, rel=0.03)
