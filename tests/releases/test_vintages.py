import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest

from macroround.errors import ConfigError, DataError
from macroround.releases.revisions import revisions
from macroround.releases.spec import SourceSpec
from macroround.releases.store import Release, add_release, find_release, previous_release

GDP = SourceSpec(file="gdp*.csv", publisher="the bureau", url="https://example.org/gdp")


@pytest.fixture
def raw(tmp_path, write):
    for day in ("2024-01-15", "2024-04-15", "2024-07-15"):
        write(f"raw/gdp/{day}/GDP_{day}.csv", day)
    write("raw/gdp/2024-08-01/another.csv", "")
    return tmp_path / "raw"


@pytest.mark.parametrize(
    ("as_of", "latest", "before"),
    [(None, 7, 4), (date(2024, 4, 15), 4, 1), (date(2024, 7, 14), 4, 1), (date(2024, 2, 1), 1, None)],
)
def test_the_latest_release_on_or_before_the_date(raw, as_of, latest, before):
    assert find_release("gdp", GDP, [raw], as_of).date == date(2024, latest, 15)
    previous = previous_release("gdp", GDP, [raw], as_of)
    assert (previous and previous.date.month) == before


def test_no_release_that_early(raw):
    with pytest.raises(DataError, match="no release on or before 2023-12-31; its first is 2024-01-15"):
        find_release("gdp", GDP, [raw], date(2023, 12, 31))


def test_a_plain_folder_comes_first_and_is_searched_by_pattern(raw, tmp_path, write):
    mine = write("mine/deep/gdp new.csv", "")
    write("mine/deep/~$gdp new.csv", "")
    assert find_release("gdp", GDP, [tmp_path / "mine", raw], None) == Release(mine, None)
    assert previous_release("gdp", GDP, [tmp_path / "mine", raw], None).date == date(2024, 7, 15)
    write("mine/gdp old.csv", "")
    with pytest.raises(DataError, match=r"2 files match.*gdp old\.csv.*gdp new\.csv"):
        find_release("gdp", GDP, [tmp_path / "mine"], None)
    assert find_release("gdp", SourceSpec(file="deep/gdp*"), [tmp_path / "mine"], None).path == mine


def test_another_sources_dated_file_is_not_taken(raw):
    with pytest.raises(DataError, match=r"gdp\*\.csv.*the bureau at https://example.org/gdp.*macroround add"):
        find_release("output", GDP, [raw], None)


def test_add_never_overwrites(tmp_path, write):
    day, file = date(2024, 1, 15), write("gdp.csv", "first")
    release = add_release(file, "gdp", day, tmp_path / "raw")
    assert add_release(file, "gdp", day, tmp_path / "raw") == release
    with pytest.raises(DataError, match="never replaced"):
        add_release(write("gdp.csv", "second"), "gdp", day, tmp_path / "raw")
    assert [path.read_text() for path in (tmp_path / "raw/gdp/2024-01-15").iterdir()] == ["first"]
    with pytest.raises(ConfigError, match="cannot name"):
        add_release(file, "../gdp", day, tmp_path / "raw")


def test_finding_releases_loads_nothing_heavy():
    code = "import sys, macroround.releases.store, macroround.releases.spec, macroround.cli.releases; "
    code += "print({'pandas', 'numpy', 'httpx'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def years(first, *values):
    return pd.Series(values, pd.period_range(str(first), periods=len(values), freq="Y"), dtype=float)


def test_revisions():
    previous = {"gdp": years(2019, 90, 100, 100, 100, 100), "balance": years(2020, -50, 0.1, 50)}
    current = {
        "gdp": years(2020, 100, 101, 120, np.nan, 130),
        "balance": years(2020, -50, 0.3, 50),
        "new": years(2020, 1),
    }
    table = revisions(previous, current)
    assert table[["variable", "period", "flagged"]].to_numpy().tolist() == [
        ["gdp", "2021", False],
        ["gdp", "2022", True],
        ["gdp", "2023", True],
        ["balance", "2021", False],
    ]
    np.testing.assert_allclose(table[["change", "relative"]], [[1, 0.01], [20, 0.2], [np.nan] * 2, [0.2, 2]])
    assert list(revisions(previous, previous)) == list(table)
    assert revisions(previous, previous).empty
