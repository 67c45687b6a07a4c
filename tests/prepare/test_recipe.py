import subprocess
import sys
from datetime import date

import pytest

from macroround.errors import ConfigError, DataError
from macroround.prepare.inputs import locate_previous, locate_releases, read_inputs
from macroround.prepare.recipe import load_recipe
from macroround.prepare.revisions import read_revisions

BASE = """
    frequency: quarterly
    sources:
      a: {file: a.csv}
      b: {file: b.csv, publisher: The Bank}
    series:
      z: x + y
      x: {source: a}
      y: {source: b}
"""


def test_extends_replaces_by_name_and_drops_unused_sources(write):
    base = write("base.yaml", BASE)
    child = write("more/child.yaml", "extends: ../base.yaml\nseries:\n  Y: 2*x\n")
    recipe = load_recipe(child)
    assert (recipe.files, list(recipe.sources), recipe.order) == ((child, base), ["a"], ("x", "y", "z"))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("w: x + zz", r"line 9, column 10: there is no series 'zz'; did you mean 'z'"),
        ("w: w(-1) + x", "w needs w"),
        ("w: {formula: x, steps: [rebse: 2010]}", "unknown key 'rebse'; did you mean 'rebase'"),
        ("w: {formula: x, steps: [window: {form: 2010}]}", "unknown key 'form'; did you mean 'from'"),
        ("w: {formula: x, steps: [window: {from: 2012, to: 2010}]}", "is after"),
        ("w: {formula: x, steps: [rebase: 2010Q5]}", "'2010Q5' is not a period"),
        ("w: {formula: x, steps: [{scale: 2, rebase: 2010}]}", "each item is one step"),
        ("w: {formula: x, steps: [chain]}", "is missing"),
        ("w: {formula: x, steps: [fill: {with: q, by: ratio}]}", "no series 'q'"),
        ("w: {formula: x, steps: [fill: {with: y, by: ratio, status: proxy}]}", "needs a 'why'"),
        ("w: {formula: x, steps: [seasonal_adjust: {factors: y}]}", "cannot take the name 'y'"),
        ("w: {formula: x, status: proxy}", "needs a 'why'"),
        ("w: {values: 0.12}", "need a 'why'"),
        ("w: {formula: x, source: a}", "exactly one of"),
        ("w: {source: aa}", "no source 'aa'; did you mean 'a'"),
        ("w: {formula: '0.3'}", "a constant is an assumption"),
        ("w: c(1)*x", "no coefficients"),
        ("my w: x", "cannot name a series"),
    ],
)
def test_faults_name_their_place(write, entry, message):
    with pytest.raises(ConfigError, match=message) as caught:
        load_recipe(write("r.yaml", f"{BASE}      {entry}\n"))
    assert "r.yaml, line 9" in str(caught.value)


def test_a_recipe_cannot_extend_itself_or_change_frequency(write):
    write("base.yaml", BASE)
    with pytest.raises(ConfigError, match="extends this file in turn"):
        load_recipe(write("loop.yaml", "extends: loop.yaml"))
    with pytest.raises(ConfigError, match="annual here, but quarterly"):
        load_recipe(write("other.yaml", "extends: base.yaml\nfrequency: annual"))


def test_all_absent_files_are_reported_at_once(write, tmp_path):
    with pytest.raises(DataError, match=r"(?s)2 sources.*line 3.*a\.csv.*line 4.*b\.csv.*The Bank"):
        locate_releases(load_recipe(write("r.yaml", BASE)), [tmp_path], None)


def test_releases_by_date_and_their_revisions(write, tmp_path):
    recipe = load_recipe(write("r.yaml", BASE))
    write("a/2020-01-01/a.csv", "period,x\n2010Q1,100\n2010Q2,100\n")
    write("a/2020-04-01/a.csv", "period,x\n2010Q1,101\n2010Q2,120\n2010Q3,130\n")
    write("b/2019-01-01/b.csv", "period,other\n2010Q1,1\n2010Q2,1\n")
    write("b/2020-01-01/b.csv", "period,y\n2010Q1,1\n2010Q2,1\n")
    early = read_inputs(recipe, locate_releases(recipe, [tmp_path], date(2020, 3, 1)))
    assert list(early["file"].unique()) == ["a/2020-01-01/a.csv", "b/2020-01-01/b.csv"]
    assert str(tmp_path) not in early.to_csv()
    table = read_revisions(recipe, locate_releases(recipe, [tmp_path]), locate_previous(recipe, [tmp_path]))
    assert table[["variable", "period", "flagged"]].values.tolist() == [
        ["x", "2010Q1", False],
        ["x", "2010Q2", True],
        ["y", "", False],
    ]
    assert table["note"][2].startswith("not compared")
    assert list(read_revisions(recipe, {}, {}).columns) == list(table.columns)


def test_loading_needs_no_heavy_package():
    code = "import sys, macroround.prepare.databank, macroround.validate.suite; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"scipy", "statsmodels", "great_expectations", "numba"} & set(loaded)
