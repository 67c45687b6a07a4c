"""The default rules on publishers' files with known faults, before and after a recipe repairs them."""

import pytest

BULLETIN = """
    frequency: quarterly
    sources:
      bulletin: {file: cbar_statistical_bulletin_*.xlsx}
    series:
      x: {source: bulletin, frequency: monthly, %s}
"""
SURVEY = """
    frequency: annual
    fiscal_year_end: 6
    sources:
      wdi: {file: API_PAK_*.xls, fiscal_year_end: 6}
      prices: {file: inflation.csv, encoding: cp1252, fiscal_year_end: 6}
      trade: {file: trade_and_payments.csv, encoding: cp1252, fiscal_year_end: 6}
    series:
      x: {%s}
"""


@pytest.fixture
def found(run, shared, findings):
    def periods(recipe):
        rows = findings(run(recipe, shared / "data" / "releases"))
        return {rule: [row[2] for row in rows if row[0] == rule] for rule, *_ in rows}

    return periods


@pytest.mark.parametrize(
    ("series", "breaks", "shocks"),
    [
        ("source: wdi, find: NY.GDP.MKTP.CN", ["2000"], []),
        ("source: prices, find: 'CPI, General'", ["1982", "1991", "2009", "2017"], ["1974"]),
        ("source: trade, find: 'All Groups, Imports'", ["1977", "1982", "1992"], []),
        ("source: trade, find: 'All Groups, Exports'", ["1977", "1982", "1992"], ["1973"]),
    ],
)
def test_unspliced_rebasings(found, series, breaks, shocks):
    """The `shocks` are real: the devaluation of 1972 and the oil price rise."""
    assert found(SURVEY % series) == {"jumps": sorted(breaks + shocks)}
    spliced = found(SURVEY % f"{series}, steps: [splice: [{', '.join(breaks)}]]")
    assert not set(spliced.get("jumps", ())) & set(breaks)


def test_december_revisions(found):
    series = "sheet: '1.1', find: [%s, Total], steps: [decumulate%s, aggregate: sum]"
    assert "2007-12" in found(BULLETIN % (series % ("Gross Domestic Product", "")))["year_end"]
    negative = found(BULLETIN % (series % ("Non-oil GDP", "")))["year_to_date"]
    assert "2005-12" in negative
    years = ", ".join(period[:4] for period in negative)
    assert "year_to_date" not in found(BULLETIN % (series % ("Non-oil GDP", f": {{revised: [{years}]}}")))


def test_the_missing_month(found):
    series = "sheet: '1.3', find: Budget revenue, steps: [%sdecumulate, aggregate: sum]"
    assert found(BULLETIN % (series % ""))["gaps"] == ["2013-11", "2013Q4"]
    assert "gaps" not in found(BULLETIN % (series % "interpolate: {periods: 2013-11, by: year_to_date}, "))


def test_swapped_days_and_months(found):
    series = "sheet: '3.2', find: [On time deposits and savings, Average interest rate, Manatla]"
    assert "dates" in found(BULLETIN % series)
    assert not {"dates", "duplicates"} & set(found(BULLETIN % f"{series}, swapped_dates: true"))
