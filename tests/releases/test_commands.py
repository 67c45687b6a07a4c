import pytest
from typer.testing import CliRunner

from macroround.cli import app
from macroround.errors import ConfigError
from macroround.prepare.recipe import load_recipe
from macroround.releases.source import read_source


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_read_prints_only_the_table_at_full_precision(write):
    result = run("read", write("t.csv", 'year,"GDP, real",=1+1\n2010,0.30000000000000004,1\n2011f,2,2\n'))
    assert result.stdout == 'variable,period,value\n"gdp, real",2010,0.30000000000000004\n\'=1+1,2010,1.0\n'
    assert "projections from 2011" in result.stderr


def test_options_settle_what_the_file_leaves_open(write):
    path = write("t.csv", "date;x\n01/02/2010;1.234\n05/02/2010;7\n")
    assert run("read", path, "--day-first", "--decimal", ",").stdout.split()[1] == "x,2010-02-01,1234.0"


def test_the_starter_recipe_reads_the_file(write):
    path = write(
        "trade [1].csv",
        """
        ,2010,2011
        Exports,1,2
          Oil,3,4
        Импорт: всего,5,6
          Oil,7,8
        share,9,10
        No,11,12
        share,13,14
        """,
    )
    recipe = load_recipe(write("r.yaml", run("read", path, "--recipe").stdout))
    ((name, spec),) = recipe.sources.items()
    series = read_source(path, spec, recipe.selections(name))
    assert [list(one.values) for one in series.values()] == [[n, n + 1] for n in range(1, 15, 2)]


def test_add_files_a_release_and_refuses_a_web_page(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = ["--source", "gdp", "--date", "2024-01-15"]
    assert run("add", write("gdp.csv", "year,x\n2010,1\n"), *options).exit_code == 0
    assert "web page" in str(run("add", write("gdp.xls", "<html>Not found"), *options).exception)
    assert "not a date" in str(run("add", "gdp.csv", *options[:3], "2024-02-30").exception)
    assert [path.name for path in (tmp_path / "data/raw/gdp/2024-01-15").iterdir()] == ["gdp.csv"]


def test_sheet_2_10_is_not_taken_for_sheet_2_1(write):
    text = "frequency: annual\nsources: {b: {file: b.xlsx, sheet: 2.10}}\nseries: {x: {source: b}}\n"
    with pytest.raises(ConfigError, match=r"line 2.*put quotes"):
        load_recipe(write("r.yaml", text))
