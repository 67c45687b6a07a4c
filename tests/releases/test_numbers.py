import pytest
from hypothesis import given
from hypothesis import strategies as st

from macroround.errors import DataError


def table(write, *columns, separator=";"):
    rows = [
        ["year", *"xyz"[: len(columns)]],
        *([str(2000 + n), *cells] for n, cells in enumerate(zip(*columns, strict=True))),
    ]
    return write("t.csv", "".join(separator.join(row) + "\n" for row in rows))


SPELLINGS = {
    "4.020.878,4": 4020878.4, "4,020,878.4": 4020878.4, "16.440.124": 16440124, "0,125": 0.125,
    "13\u00a0089.9": 13089.9, "1\u202f234,567": 1234.567, "1'234.5": 1234.5, "12,34,567": 1234567,
    "−2,5": -2.5, "– 2.5": -2.5, "(1 234.5)": -1234.5, "(12)": -12, "2.5-": -2.5, "+3": 3,
    "4.9*": 4.9, "4,9 1)": 4.9, "4,92)": 4.9, "4.9²": 4.9, "4.9 (p)": 4.9, "4.9 bep": 4.9,
    "5.2%": 5.2, "1.5e-3": 0.0015, "1,5E+3": 1500, "$1,234.50": 1234.5, "[7]": 7, " 7 ": 7,
}  # fmt: skip


@pytest.mark.parametrize(("text", "value"), SPELLINGS.items())
def test_spellings(write, found, text, value):
    assert found(table(write, [text, "1"]))["x"]["2000"] == value


@pytest.mark.parametrize(
    "mark", ["", "-", "–", "..", "…", "NA", "n/a", "#N/A", ":", ": c", "x", "н/д", "NaN"]
)
def test_marks_for_missing(write, found, mark):
    assert found(table(write, ["1", mark, "3"])) == {"x": {"2000": 1, "2002": 3}}


@pytest.mark.parametrize(
    "text", ["abc", "12 apples", "1,2,3", "1 2", "12k", "5bn", "<0.5", "1e999", "inf", "1-2"]
)
def test_text_among_numbers_names_its_cell(write, found, text):
    path = table(write, ["1", text, "3"])
    with pytest.raises(DataError, match=r"t\.csv, line 3, column 2.*not a number.*'missing'"):
        found(path)
    assert found(path, missing=[text]) == {"x": {"2000": 1, "2002": 3}}


@pytest.mark.parametrize("text", ["1.234", "1,234"])
def test_three_digits_after_one_mark_need_the_key(write, found, text):
    path = table(write, [text, "7"])
    with pytest.raises(DataError, match=r"line 2, column 2.*ambiguous.*'decimal'"):
        found(path)
    assert found(path, decimal=text[1])["x"]["2000"] == 1.234
    assert found(path, decimal=".,".replace(text[1], ""))["x"]["2000"] == 1234


def test_the_column_decides_and_then_the_table(write, found):
    series = found(table(write, ["1.234", "2,5"], ["1.234", "2.5"]))
    assert (series["x"]["2000"], series["y"]["2000"]) == (1234, 1.234)
    assert found(table(write, ["1.234", "2"], ["1", "2,5"]))["x"]["2000"] == 1234


def test_a_point_is_decimal_in_a_comma_separated_file(write, found):
    assert found(table(write, ["1.234", "7"], separator=","))["x"]["2000"] == 1.234
    with pytest.raises(DataError, match="ambiguous"):
        found(table(write, ['"1,234"', "7"], separator=","))


def test_conventions_that_contradict_each_other_are_refused(write, found):
    assert list(found(table(write, ["1647,0", "3273.1"]))["x"].values()) == [1647, 3273.1]
    for cells, options in [
        (["1,234.5", "1,5"], {}),
        (["1,5", "2.5", "1.234"], {}),
        (["1,5"], {"decimal": "."}),
    ]:
        with pytest.raises(DataError, match="'decimal'"):
            found(table(write, cells), **options)


def test_an_unquoted_decimal_comma_does_not_become_a_column(write, found):
    with pytest.raises(DataError, match=r"line 3.*more fields than the header"):
        found(table(write, ["1", "2,5", "3"], separator=","))


def test_provisional_marks_are_kept(write, pick):
    assert pick(table(write, ["1", "2*", "3 p", "4 r"]), "x").provisional == ("2001", "2002")


@given(
    st.lists(st.integers(-(10**12), 10**12), min_size=2, max_size=8),
    st.integers(0, 4),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), ("\u00a0", "."), ("", ","), ("", ".")]),
)
def test_a_number_is_read_rightly_or_not_at_all(write, found, digits, places, marks):
    values = [float(f"{n}e-{places}") for n in digits]
    texts = [f"{value:,.{places}f}".translate({44: marks[0], 46: marks[1]}) for value in values]
    path = table(write, texts)
    assert list(found(path, decimal=marks[1])["x"].values()) == values
    try:
        assert list(found(path)["x"].values()) == values
    except DataError as error:
        assert "ambiguous" in str(error)
