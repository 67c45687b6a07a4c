import pytest

from macroround.errors import DataError, ModelError
from macroround.language.model import load_model

HEAD = "frequency: annual\nequations:\n"


def test_yaml_words_and_python_words_are_ordinary_names(write):
    names = ["y", "no", "on", "in", "lambda", "pi", "null", "true", "ЖІӨ"]
    model = load_model(write("m.yaml", HEAD + "".join(f"  {name}: {name} = G + 1\n" for name in names)))
    assert model.endogenous == [name.lower() for name in names]
    assert model.exogenous == ["g"]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("  y: y = 1\n  Y: y = 2\n", r"line 4, column 3: 'Y' has two equations; the first is on line 3"),
        ("  gdp: gpd = 1\n", r"line 3, column 8: .*does not contain its variable 'gdp'; did you mean 'gpd'"),
        ("  y: x = y(-1)\n", "has only lags of"),
        (
            "  y:\n    equation: y = 1\n    methd: ols\n",
            r"line 5, column 5: unknown key 'methd'; did you mean 'method'",
        ),
        (
            "  y:\n    equation: y = c(1)\n    method: osl\n",
            r"line 5, column 5: method: .*did you mean 'ols'",
        ),
        ("  y: >\n    y = 1\n      + lg(x)\n", r"line 5, column 9: unknown function 'lg'"),
        ("  y: y = 1 = 2\n", "exactly one '='"),
        ("  y: @pch(y) = 1\n", "line 3, column 6: .*put quotes"),
        ("  y:\n    equation: y = c(1)\n    published: [1, 2]\n", "line 5.*2 values for 1 coefficient"),
        ("  y: y = 1\nsampel: 1 2\n", "line 4, column 1: unknown key 'sampel'; did you mean 'sample'"),
        ("".join(f"  x{n}: x{n} = 1\n" for n in range(20_001)), "20,001 equations; the limit is 20,000"),
        ("  y: " + "[" * 100 + "]" * 100, "nested deeper"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_name_the_file_line_and_column(write, body, message):
    with pytest.raises(ModelError, match=r"m\.yaml, .*" + message.removeprefix("line")):
        load_model(write("m.yaml", HEAD + body))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows(tmp_path, encoding):
    (tmp_path / "m.yaml").write_bytes((HEAD + "  y: y = 1\n").replace("\n", "\r\n").encode(encoding))
    assert load_model(tmp_path / "m.yaml").endogenous == ["y"]


def test_a_misspelt_series_is_placed_and_the_nearest_offered(write):
    model = load_model(write("m.yaml", HEAD + "  y: y = 2*incme\n"))
    with pytest.raises(DataError, match=r"line 3, column 12: .*'incme'.*did you mean 'income'"):
        model.require(model.exogenous, ["income", "y"])
