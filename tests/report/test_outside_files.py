"""The files of other people's forecasts, and their pairing with ours."""

import math
from datetime import date

import pandas as pd
import pytest

from macroround.errors import DataError
from macroround.report.outside.forecasts import OutsideForecasts
from macroround.report.outside.reading import read_figures
from macroround.report.outside.scoring import annual_errors, paired_cases

HEADER = "forecaster,headline,made,year,value,low,high,note\n"
GOOD = HEADER + "Fund,growth,2026-10,2027,4.41,,,\nBank,growth,2026-08-28,2027,,-0.5,1.5,year end\n"


@pytest.fixture
def read(tmp_path):
    def of(content, encoding="utf-8"):
        file = tmp_path / "theirs.csv"
        file.write_bytes(content.encode(encoding))
        return read_figures([file], ["growth", "inflation"])

    return of


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (GOOD, "utf-8"),
        (GOOD.replace("\n", "\r\n"), "utf-8-sig"),
        (GOOD.replace(",", "\t"), "utf-16"),
        (GOOD.replace(",", ";").replace(".", ","), "cp1252"),
        (
            "Forecasts of others,,\n\n"
            + GOOD.replace("growth", " Growth ").replace("year,", "Year,")
            + ",,\n",
            "utf-8",
        ),
    ],
)
def test_a_file_is_read_however_a_spreadsheet_saved_it(read, content, encoding):
    assert [tuple(figure) for figure in read(content, encoding)] == [
        ("Fund", "growth", "2026-10", "2026-10-01", "2026-10-31", "2027", 4.41, 4.41, ""),
        ("Bank", "growth", "2026-08-28", "2026-08-28", "2026-08-28", "2027", -0.5, 1.5, "year end"),
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("Fund,grwoth,2026-04,2027,4,,,", "no headline 'grwoth'; did you mean 'growth'"),
        (",growth,2026-04,2027,4,,,", "'forecaster' is empty"),
        ("Fund,growth,04/10/2026,2027,4,,,", "write a month like 2026-10"),
        ("Fund,growth,2026-13,2027,4,,,", "write a month like 2026-10"),
        ("Fund,growth,2026-04,2026/27,4,,,", "'2026/27' is not a year"),
        ("Fund,growth,2026-04,2027,4 to 5,,,", "a range goes under 'low' and 'high'"),
        ("Fund,growth,2026-04,2027,,,,", "either 'value', or both"),
        ("Fund,growth,2026-04,2027,4,41,,", "either 'value', or both"),
        ("Fund,growth,2026-04,2027,,4,5,5", "has a decimal comma split a figure"),
        ("Fund,growth,2026-04,2027,,5,4,", "above 'high'"),
        ('Fund,growth,2026-04,2027,"4,5",,,', "does not have the decimal mark '.'"),
        ("Fund,growth,2026-04,2027,4,,,one, two", "'two' stands in no column"),
        ("Fund,growth,2026-10,2027,4.5,,,", r"given already, in .*theirs.csv, line 2"),
    ],
)
def test_a_bad_line_is_named(read, line, cause):
    with pytest.raises(DataError, match=rf"theirs.csv, line 4: .*{cause}"):
        read(f"{GOOD}{line}\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (GOOD.replace("value", "vaule"), "line 1: unknown column 'vaule'; did you mean 'value'"),
        (GOOD.replace("note", "low"), "line 1: the column 'low' is there twice"),
        ("forecaster,headline,year,value\nFund,growth,2027,4\n", "line 1: the column 'made' is missing"),
        ("forecaster,headline,made,year,low\nFund,growth,2026-10,2027,4\n", "the column 'value' is missing"),
        ("forecaster;headline;made;year;value\nFund;growth;2026-10;2027;4,410\n", "line 2: the comma"),
    ],
)
def test_a_bad_file_is_named(read, content, cause):
    with pytest.raises(DataError, match=f"theirs.csv.*{cause}"):
        read(content)


@pytest.mark.parametrize(
    ("day", "out"), [("2026-08-27", []), ("2026-10-30", ["Bank"]), ("2026-10-31", ["Fund", "Bank"])]
)
def test_a_forecast_that_gives_only_its_month_is_out_at_the_end_of_it(read, day, out):
    figures = OutsideForecasts.of(read(GOOD)).out_by(date.fromisoformat(day)).figures
    assert figures["forecaster"].tolist() == out


def ours(*rows):
    columns = ["origin", "date", "year", "value", "actual"]
    return pd.DataFrame(rows, columns=columns).assign(method="model", variable="growth", known=False)


def test_each_forecast_meets_our_latest_that_is_no_later(read):
    theirs = read(
        HEADER
        + "Fund,growth,2019-10,2020,9,,,\n"  # before our first origin
        + "Fund,growth,2020-04,2020,2,,,\n"  # our origin of 10 April may be the later one
        + "Fund,growth,2020-04-10,2020,,1,5,\n"
        + "Fund,growth,2020-04,2021,4,,,\n"
        + "Fund,growth,2020-04,2022,4,,,\n"  # too far ahead
        + "Fund,growth,2020-10,2020,9,,,year end\n"
        + "Fund,growth,2021-04,2020,0,,,\n"
        + "Fund,growth,2021-10,2020,-1,,,\n"  # its own last word
    )
    years = ours(
        ("2019Q3", "2020-01-10", "2020", 4.0, 1.0),
        ("2019Q3", "2020-01-10", "2021", 3.0, 5.0),
        ("2019Q3", "2020-01-10", "2022", 3.0, 5.0),
        ("2019Q4", "2020-04-10", "2020", -3.0, 1.0),
    )
    errors = annual_errors(paired_cases(OutsideForecasts.of(theirs).figures, years, 12), ["model"])
    this_year, next_year = errors[["cases", "days_older", "model", "theirs", "theirs_own"]].to_numpy()
    assert this_year == pytest.approx([2, 82 / 2, math.sqrt(25 / 2), math.sqrt(5 / 2), math.sqrt(25 / 2)])
    assert next_year == pytest.approx([1, 82, 2, 1, math.nan], nan_ok=True)


def test_this_year_is_the_fiscal_year_under_way(read):
    theirs = read(HEADER + "".join(f"Fund,growth,2020-10,{year},1,,,\n" for year in (2020, 2021, 2022)))
    years = ours(*[("2020", "2020-06-30", year, 2.0, 3.0) for year in ("2021", "2022")])
    cases = paired_cases(OutsideForecasts.of(theirs).figures, years, 6)
    assert dict(zip(cases["year"], cases["ahead"], strict=True)) == {"2021": 0, "2022": 1}


def test_no_forecast_in_common_gives_no_cases(read):
    years = ours(("2030", "2031-06-30", "2031", 2.0, math.nan))
    assert paired_cases(OutsideForecasts.of(read(GOOD)).figures, years, 12).empty
    assert paired_cases(OutsideForecasts.of([]).figures, years, 12).empty


def test_the_bundled_files_are_read(root):
    for file in (root / "config/outside").glob("*.csv"):
        assert read_figures([file], ["gdp_growth", "inflation"])
