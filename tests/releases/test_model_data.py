"""The DATA of `estimate`, `solve` and `likelihood`."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macroround.errors import DataError
from macroround.releases.auto import read_data
from macroround.releases.plain import read_table

NAMES = ["t", "a", "y", "no", "na", "nan", "year", "time", "q", "m1", "value", "id", "may", "flag", "f", "x"]
VALUES = st.one_of(
    st.floats(allow_nan=False, allow_infinity=False), st.sampled_from([1.0, 2, 4, 2010, 2011, 1.234])
)


@given(
    st.lists(st.sampled_from(NAMES), min_size=1, max_size=5, unique=True),
    st.sampled_from([("annual", "Y"), ("quarterly", "Q"), ("monthly", "M")]),
    st.integers(2, 6),
    st.sampled_from(["wide", "long", "databank"]),
    st.data(),
)
def test_a_models_data_come_back_exactly(tmp_path, names, frequency, length, shape, data):
    index = pd.period_range("2010-10", periods=length, freq=frequency[1], name="period")
    values = {name: data.draw(st.lists(VALUES, min_size=length, max_size=length)) for name in names}
    frame = pd.DataFrame(values, index, dtype=float)
    long = pd.DataFrame(
        [(name, str(p), v) for name in names for p, v in frame[name].items()],
        columns=["variable", "period", "value"],
    )
    if shape == "databank":
        statuses = np.resize(["observed", "proxy", "assumed"], len(long))
        long.assign(status=statuses).to_parquet(tmp_path / "d")
    else:
        (frame.reset_index() if shape == "wide" else long).to_csv(tmp_path / "d", index=False)
    pd.testing.assert_frame_equal(
        read_data(tmp_path / "d", frequency[0]), frame, check_exact=True, check_column_type=False
    )


@pytest.mark.parametrize("names", [["x"], ["na"], ["m1"], ["m1", "m2", "gdp"], ["q1", "q2"], ["may", "h1"]])
@pytest.mark.parametrize("frequency", ["annual", None])
def test_a_long_tables_names_are_not_months_or_marks_of_no_value(csv, names, frequency):
    rows = [f"{name},{year},{year + n}" for n, name in enumerate(names) for year in (2010, 2011)]
    frame = read_data(csv("|".join(["variable,period,value", *rows])), frequency)
    assert {name: list(frame[name]) for name in frame} == {
        name: [2010 + n, 2011 + n] for n, name in enumerate(names)
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,x\n2010,1\n2011,2\n2011,3\n", r"line 4, column 2.*more than one value for 2011.*line 3"),
        ("variable,period,value\nx,2010,1\nX,2010,2\n", "more than one value for 2010"),
        ("year,x,X\n2010,1,2\n2011,3,4\n", "'x' is the name of two series"),
        ("year,x\n2010,1\n2011,oops\n", r"line 3, column 2: 'oops'"),
        ("year,x\n2010,oops\n2011,1\n2012,2\n", r"line 2, column 2: 'oops'"),
        ("year,x\n2010,1\n,2\n2012,3\n", "line 3, column 2 cannot be placed"),
        ("period,x\n2010Q1,1\n2010Q2,2\n", "holds quarterly data, but annual data are needed"),
    ],
)
def test_faults_in_a_models_data(write, text, cause):
    with pytest.raises(DataError, match=cause):
        read_data(write("d.csv", text), "annual")


def test_a_last_row_with_a_year_and_no_month_is_not_passed_over(csv):
    with pytest.raises(DataError, match="line 5, column 3 cannot be placed"):
        read_data(csv("year,month,x|2010,Jan,1|2010,Feb,2|2010,Mar,3|2010,Spring,4"))


def test_gaps_in_a_models_data_are_missing_values(write):
    frame = read_data(write("d.csv", "year,x,y\n2010,1,\n2012,,2\n"), "annual")
    np.testing.assert_array_equal(frame, [[1, np.nan], [np.nan, np.nan], [np.nan, 2]])


def test_a_table_without_periods(write):
    table = read_table(write("d.csv", "Observables\n\nY,pi,note\n0.1,1.234,a\n,-2,b\n2010,3,c\n"))
    assert list(table) == ["y", "pi"]
    np.testing.assert_array_equal(table, [[0.1, 1.234], [np.nan, -2], [2010, 3]])
    np.testing.assert_array_equal(read_table(write("d.csv", "y\n1.5\n\n2\n"))["y"], [1.5, np.nan, 2])
    assert list(read_table(write("d.csv", "y;r\n0,5;1\n1,5;2\n"))["y"]) == [0.5, 1.5]
    np.testing.assert_array_equal(read_table(write("d.csv", "y,r\n%,%\nNA,NA\n1,2\n"))["y"], [np.nan, 1])
    for text, cause in [
        ("y,r\n1,2\n3,x1\n", "line 3, column 2"),
        ("1,2\n3,4\n", "no header"),
        ("y,r\n1,2\n,\n3,4\n", "line 3.*row is empty"),
        ("y,r\n1,2\n  \n3,4\n", "line 3.*row is empty"),
        ("y,Y\n1,2\n", "two"),
    ]:
        with pytest.raises(DataError, match=cause):
            read_table(write("d.csv", text))
