"""`macroround forecast`, on simulated files."""

import re
import sys

import pandas as pd
import pytest
import xlsxwriter

from macroround.cli import main
from macroround.files import write_parquet
from macroround.frames import to_table

TABLES = ["forecast", "growth", "quantiles", "history", "members", "scores", "nowcast", "news"]


@pytest.fixture
def run(monkeypatch, capsys, tmp_path, economy):
    """run(words) gives the exit code and all that was printed. The folder has y.csv and x.csv."""
    quarters, months, _ = economy
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("warnings.formatwarning", lambda *_: "")  # so that it is put back after `main`
    save(quarters, "y.csv")
    save(months, "x.csv")

    def command(words, target="y=volume"):
        options = ["--target", target, "--to", "2026", "--out", "out"]
        monkeypatch.setattr(sys, "argv", ["macroround", "forecast", *options, *words.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, "".join(capsys.readouterr())

    return command


def save(frame, name, **options):
    frame.rename_axis("period").to_csv(name, float_format="%.8f", **options)


def nowcast():
    return pd.read_parquet("out/growth.parquet").set_index("period")["value"]["2025Q1"]


def test_two_files_give_the_tables_and_the_report(run, economy, tmp_path):
    quarters, _, truth = economy
    code, printed = run("y.csv x.csv")
    assert code == 0, printed
    written = {file.name for file in (tmp_path / "out").iterdir()}
    assert written == {"report.html", "tables.xlsx", *(f"{name}.parquet" for name in TABLES)}
    assert nowcast() == pytest.approx(truth, abs=0.02)
    last_year = 100 * (quarters["y"][-4:].sum() / quarters["y"][-8:-4].sum() - 1)
    row = next(line for line in printed.splitlines() if line.startswith("y ")).split()
    assert row[-3] == f"{last_year:.1f}"
    assert row[-2].endswith("*")
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    for words in [
        "y is published to 2024Q4",
        "that of x for 2025-05 mattered most",
        "track record",
        "Bayesian VAR",
    ]:
        assert words in page
    assert run("y.csv --to 2025Q2")[0] == 0  # our own results are replaced
    assert pd.read_parquet("out/news.parquet").empty


def test_a_simulated_databank_with_two_frequencies(run, economy, tmp_path):
    quarters, months, truth = economy
    bank = pd.concat([to_table(quarters), to_table(months)]).assign(status="observed")
    bank.loc[bank["period"] == "2024Q4", "status"] = "proxy"
    bank.loc[bank["period"] == "2025-05", "status"] = "assumed"
    write_parquet(bank, tmp_path / "databank.parquet", simulated=True)
    _, printed = run("databank.parquet")
    assert nowcast() == pytest.approx(truth, abs=0.02)
    assert "'y' has the status proxy in 2024Q4" in printed
    assert set(pd.read_parquet("out/news.parquet")["release"]) == {"2025-04"}
    assert pd.read_parquet("out/forecast.parquet")["simulated"].all()
    assert "<mark>simulated data</mark>" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_sheets_with_names_that_look_like_html(run, economy, tmp_path):
    quarters, months, truth = economy
    with xlsxwriter.Workbook("book.xlsx") as book:
        for name, series in {"<i>y</i>": quarters["y"], "</script><u>x": months["x"]}.items():
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, ["period", *series.index.astype(str)])
            sheet.write_column(0, 1, [name, *series])
    code, printed = run("book.xlsx", "<I>Y</I>=volume")
    assert code == 0, printed
    assert nowcast() == pytest.approx(truth, abs=0.02)
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "&lt;i&gt;y&lt;/i&gt;" in page
    assert "<i>y" not in page
    assert "<u>x" not in page


def test_a_split_series_is_joined_only_where_an_overlap_proves_it(run, economy):
    quarters, _, truth = economy
    save(quarters[:-5], "old.csv")
    save(quarters[-5:], "apart.csv")
    save(1.1 * quarters[-6:], "rebased.csv")
    save(quarters[-6:], "new.csv")
    assert "old.csv and apart.csv: both have 'y', with no period in common" in run("old.csv apart.csv")[1]
    assert "different figures for 'y' in 2023Q3" in run("rebased.csv old.csv")[1]
    assert "'y' is joined from old.csv and new.csv" in run("new.csv x.csv old.csv")[1]
    assert nowcast() == pytest.approx(truth, abs=0.02)


def test_unnamed_series_namesakes_and_a_decimal_comma(run, economy):
    quarters, months, truth = economy
    style = {"sep": ";", "decimal": ","}
    save(quarters.set_axis(["value"], axis=1), "gdp.csv", **style)
    save(months, "a.csv", **style)
    save(2 * months, "b.csv", **style)
    assert run("gdp.csv a.csv b.csv --decimal ,", "gdp=volume")[0] == 0
    assert nowcast() == pytest.approx(truth, abs=0.02)
    assert set(pd.read_parquet("out/news.parquet")["indicator"]) == {"a.csv / x", "b.csv / x"}


@pytest.mark.parametrize(
    ("words", "target", "message"),
    [
        ("x.csv gap.csv", "y=volume", "gap.csv: 'y' has a gap: it is missing in 2020Q2"),
        ("y.csv x.csv", "gdp=volume", "y.csv, x.csv: the data have no series 'gdp'; they have y, x"),
        ("y.csv absent.csv", "y=volume", "absent.csv: "),
        ("y.csv", "y", "--target: 'y' must be a name and volume, price or rate"),
        ("y.csv --target Y=rate", "y=volume", "--target: 'y' is named twice"),
        ("y.csv --to soon", "y=volume", "--to: 'soon' is not a period"),
        ("y.csv --to 2020", "y=volume", "there is nothing to forecast up to 2020"),
        ("y.csv --out x.csv", "y=volume", "x.csv: is a file"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(run, economy, tmp_path, words, target, message):
    save(economy[0].drop("2020Q2"), "gap.csv")
    code, printed = run(words, target)
    assert code == 1
    assert f"error: {message}" in printed
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["report.html", "tables.xlsx", "growth.parquet"])
def test_a_file_of_the_users_stops_all_writing(run, economy, tmp_path, name):
    own = tmp_path / "out" / name
    own.parent.mkdir()
    to_table(economy[0]).to_parquet(own)  # with the very columns of growth.parquet
    content = own.read_bytes()
    assert f"{name}: is not a result of macroround" in run("y.csv")[1]
    assert list(own.parent.iterdir()) == [own]
    assert own.read_bytes() == content


def test_neither_data_nor_a_round_is_replaced(run, economy, tmp_path):
    write_parquet(to_table(economy[0]), tmp_path / "out/history.parquet")
    assert "history.parquet: is among DATA" in run("out/history.parquet")[1]
    (tmp_path / "out/.macroround").mkdir()
    assert "out: holds the results of a round" in run("y.csv")[1]


def test_the_manuals_example(run, root, tmp_path, monkeypatch):
    page = (root / "docs/forecast.md").read_text(encoding="utf-8")
    folder, words = re.search(r"```sh\ncd (\S+)\nmacroround forecast (.*?) --target", page).groups()
    monkeypatch.chdir(root / folder)
    code, printed = run(f"{words} --out {tmp_path / 'manual'}", "gdp=volume")
    assert code == 0, printed
