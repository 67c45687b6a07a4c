"""The shipped recipes' monthly series, against the published figures."""

import numpy as np
import pandas as pd
import pytest


def monthly(databank, name):
    series = databank.prepared[name].final
    assert series.calendar.frequency == "monthly"
    return pd.Series(series.values, series.calendar.index(series.ordinals))


def by_quarter(series):
    return series.groupby(series.index.asfreq("Q"))


@pytest.fixture(scope="module")
def published(root):
    def read(name):
        (file,) = (root / "data/raw").glob(f"*/*/{name}.csv")
        table = pd.read_csv(file, index_col=0)
        return table.set_axis(pd.PeriodIndex(table.index, freq="M"))

    return read


def test_the_indicator_grows_as_its_year_to_date_index_says(bundled, published):
    table = published("bns_short_term_indicator_m")
    index = table["volume_ytd_prev_year_100"].dropna()
    level = monthly(bundled[2], "indicator_monthly")
    to_date = level.groupby(level.index.year).cumsum()
    np.testing.assert_allclose((100 * to_date / to_date.shift(12)).dropna(), index, rtol=1e-12)

    # The Bureau weights by last year's values, and the chain by last year's volumes: nearly the same.
    weights = by_quarter(table["nominal_bn_kzt"]).sum().shift(4)
    volume = weights.groupby(weights.index.year).cumsum() * by_quarter(index).last()
    implied = (volume - volume.groupby(volume.index.year).shift(fill_value=0)) / weights - 100
    growth = 100 * by_quarter(level).mean().pct_change(4)
    np.testing.assert_allclose(growth["2021":], implied["2021":], atol=0.3, equal_nan=False)


def test_industry_and_prices_grow_as_published(bundled, published):
    databank = bundled[2]
    industry = monthly(databank, "industry_monthly")
    index = published("bns_industrial_output_yoy_m").squeeze()
    np.testing.assert_allclose((100 * industry / industry.shift(12)).dropna(), index, rtol=1e-12)
    inflation = by_quarter(monthly(databank, "cpi_monthly")).mean().pct_change(4)
    np.testing.assert_allclose(inflation["2012":"2026Q2"], databank.frame["infl"]["2012":"2026Q2"], atol=1e-4)


def test_azerbaijans_months_make_up_its_quarters(on_real_files):
    *_, databank = on_real_files("azerbaijan", "memaz")
    for name, quarterly, months in (("gdp", "y", 1), ("non_oil", "yn", 1), ("cpi", "cpi", 3)):
        total = by_quarter(monthly(databank, f"{name}_monthly")).sum()
        np.testing.assert_allclose(total["2011":] / months, databank.frame[quarterly]["2011":].dropna())
