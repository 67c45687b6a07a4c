"""Frozen rounds of format 2, with a model of each kind. Every later release must open and reproduce them."""

import shutil

import pytest

from macroround.archive.compare import compare_rounds
from macroround.archive.finished import Finished
from macroround.report.page import outline, write_page

MODELS = ["equations", "nk", "series"]


@pytest.fixture(scope="module")
def stored(root):
    return root / "tests/rounds/stored/format-2"


def test_it_is_whole_but_for_the_report_and_gives_that_again(stored, tmp_path):
    finished = Finished.open(stored)
    assert finished.manifest["format_version"] == 2
    assert finished.altered() == [f"the result {stored / 'report.html'} is missing"]
    write_page(outline("Stored", "", [stored / name for name in MODELS]), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "Forecast from 2008Q1" in page
    assert "phi_p" in page


def test_its_inputs_give_the_same_forecasts_today(stored, run_here, tmp_path):
    shutil.copytree(stored / "inputs/files", tmp_path / "config")
    shutil.copytree(stored / "inputs/data", tmp_path / "data")
    run_here(tmp_path, round="kinds")
    table, _ = compare_rounds(stored, tmp_path / "results/kinds")
    assert set(table["model"]) == set(MODELS)
    assert table["value"].abs().max() < 1e-4  # the DSGE model's mode is found by a search


def test_an_official_forecast_opens_with_its_pool_and_is_solved_again(root, tmp_path):
    stored = root / "tests/rounds/stored/format-2-official"
    models = ["core", "pool", "views", "now"]
    assert Finished.open(stored).altered() == [f"the result {stored / 'report.html'} is missing"]
    write_page(outline("Stored", "", [stored / name for name in models]), tmp_path / "report.html")
    assert "The official forecast puts" in (tmp_path / "report.html").read_text()
    table, notes = compare_rounds(stored, stored)
    assert notes == []
    assert set(table["model"]) == set(models)
    assert table["value"].abs().max() < 1e-6
