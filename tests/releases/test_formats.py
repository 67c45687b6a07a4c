import csv
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macroround.errors import ConfigError, DataError
from macroround.releases import grid
from macroround.releases.auto import read_data
from macroround.releases.plain import read_table

TEXT = "year,x\n2010,1.5\n2011,2.5\n"
X = {"x": {"2010": 1.5, "2011": 2.5}}


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize(
    ("encoding", "label"),
    [
        *(
            (encoding, "Жалпы өнім")
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")
        ),
        *[
            ("cp1251", "ВВП, млн"),
            ("cp1252", "Prix à la pompe"),
            ("cp1252", "Coût de l’énergie"),
            ("cp1254", "Dış borç, ağırlık"),
        ],
    ],
)
@pytest.mark.parametrize(
    ("separator", "decimal"), [(",", "."), (";", ","), ("\t", ","), ("|", "."), (",", ",")]
)
def test_any_encoding_and_separator(tmp_path, found, encoding, label, separator, decimal):
    text = io.StringIO()
    rows = [
        ["A title; with marks, too"],
        [],
        ["year", label],
        [2010, f"1{decimal}5"],
        [],
        [2011, f"2{decimal}5"],
    ]
    csv.writer(text, delimiter=separator).writerows(rows)
    (tmp_path / "t.txt").write_bytes(text.getvalue().encode(encoding))
    assert found(tmp_path / "t.txt") == {label.lower(): X["x"]}


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nyear;x\n2010;1.5\n2011;2.5",
        "year   x\n 2010  1.5\n 2011  2.5\n",
        '"year", "x"\r2010, "1.5"\r2011, 2.5\r',
    ],
)
def test_other_ways_to_write_text(write, found, text):
    assert found(write("t.csv", text)) == X


def test_ods(tmp_path, found):
    def cell(text):
        kind = f'"float" office:value="{text}"' if text[0].isdigit() else '"string"'
        return f"<table:table-cell office:value-type={kind}><text:p>{text}</text:p></table:table-cell>"

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, r.split(',')))}</table:table-row>" for r in TEXT.split()
    )
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="s">{rows}</table:table></office:spreadsheet></office:body></office:document-content>'
    )
    members = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    assert found(zipped(tmp_path / "t.ods", members | {"META-INF/manifest.xml": "<manifest/>"})) == X


def test_archives(tmp_path, workbook, found):
    assert (
        found(zipped(tmp_path / "a.zip", {"Metadata_A.csv": "a,b", "A.csv": TEXT, "readme.txt": "hi"})) == X
    )
    book = workbook({"s": [["year", "x"], [2010, 1.5], [2011, 2.5]]}).read_bytes()
    several = zipped(tmp_path / "b.zip", {"a.csv": "year,y\n2010,1\n", "in/b.xlsx": book})
    with pytest.raises(DataError, match=r"'member'.*a\.csv, in/b\.xlsx"):
        found(several)
    assert found(several, member="*.XLSX") == X
    (tmp_path / "t.gz").write_bytes(gzip.compress(TEXT.encode()))
    assert found(tmp_path / "t.gz") == X


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("2010", periods=2, freq="Y"),
        pd.to_datetime(["2010-12-31", "2011-12-31"]),
        [2010, 2011],
    ],
)
def test_parquet_with_periods_in_its_index(tmp_path, found, index):
    pd.DataFrame({"X": [1.5, 2.5]}, index=index).to_parquet(tmp_path / "t.parquet")
    assert found(tmp_path / "t.parquet") == X


def test_files_cut_short_are_refused(tmp_path, workbook, found):
    pd.DataFrame({"year": [2010], "x": [1]}).to_parquet(tmp_path / "t.parquet")
    whole = [
        workbook({"s": [["year", "x"], [2010, 1]]}),
        tmp_path / "t.parquet",
        zipped(tmp_path / "t.zip", {"a.csv": TEXT}),
    ]
    cuts = [path.read_bytes()[: path.stat().st_size * 2 // 3] for path in whole]
    cuts += [
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(700),
        gzip.compress(TEXT.encode())[:-9],
        TEXT.encode("utf-16")[:-1],
    ]
    for cut in [*cuts, b"year,x,y\n2010,1,2\n2011,3", b'year,x\n2010,"1"\n2011,"2']:
        (tmp_path / "cut").write_bytes(cut)
        with pytest.raises(DataError, match=r"cut.*cut short"):
            found(tmp_path / "cut")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\n<!DOCTYPE html><html><title>404 Not Found</title>", r"HTML web page \('404 Not Found'\)"),
        (b"", "is empty"),
        ("year,Выпуск\n2010,1\n".encode() + b"\xe9\n", "line 3: is not UTF-8"),
        (b"%PDF-1.7\n", "PDF"),
        (b'[{"message": 1}]', "JSON"),
        (bytes(range(256)) * 4, "not a table"),
        (b"name,age\nx,3\ny,4\n", "no table with periods"),
        (b"year,x\n", "no table with periods"),
    ],
)
def test_what_is_not_a_release_is_refused(tmp_path, found, content, cause):
    (tmp_path / "t.xls").write_bytes(content)
    with pytest.raises(DataError, match=rf"t\.xls.*{cause}"):
        found(tmp_path / "t.xls")


def test_limits(tmp_path, write, found, monkeypatch):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    with pytest.raises(DataError, match="cells; the limit is"):
        found(tmp_path / "far.xlsx")
    monkeypatch.setattr(grid, "MAX_BYTES", 5000)
    (tmp_path / "t.gz").write_bytes(gzip.compress(TEXT.encode() * 500))
    for path in (
        zipped(tmp_path / "t.zip", {"a.csv": TEXT * 500}),
        tmp_path / "t.gz",
        write("t.csv", TEXT * 500),
    ):
        with pytest.raises(DataError, match="unpacked; the limit is"):
            found(path)


def test_wrong_options_are_named(write, found):
    with pytest.raises(ConfigError, match="encoding: 'klingon' is not an encoding"):
        found(write("t.csv", TEXT), encoding="klingon")


@given(st.text(',;\t"\n 0129-.QxЯ', max_size=60))
def test_any_text_gives_series_or_a_message(tmp_path, found, text):
    (tmp_path / "t.csv").write_text(f"year,x\n2010,{text}", "utf-8")
    try:
        assert all(np.isfinite(v) for series in found(tmp_path / "t.csv").values() for v in series.values())
    except DataError as error:
        assert "t.csv" in str(error)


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
        long.assign(
            status=["observed", "proxy"] * (len(long) // 2) + ["assumed"] * (len(long) % 2)
        ).to_parquet(tmp_path / "d")
    else:
        (frame.reset_index() if shape == "wide" else long).to_csv(tmp_path / "d", index=False)
    pd.testing.assert_frame_equal(
        read_data(tmp_path / "d", frequency[0]), frame, check_exact=True, check_column_type=False
    )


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
