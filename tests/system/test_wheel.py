"""The wheel holds all that a round needs: built offline, it runs its own example outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

SHIPPED = ("src", "rules", "scripts", "config", "data")


@pytest.fixture(scope="module")
def wheel(root, tmp_path_factory):
    """Built from a copy of the sources, with the litter that using a checkout leaves."""
    copy = tmp_path_factory.mktemp("checkout")
    for name in SHIPPED:
        shutil.copytree(root / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", "Snakefile", ".gitignore"):
        shutil.copy(root / name, copy)
    for name in ("scripts/__pycache__/a.pyc", "src/macroround/__pycache__/a.nbi", "results/a/report.html"):
        (copy / name).parent.mkdir(parents=True)
        (copy / name).touch()
    subprocess.run([sys.executable, "-m", "hatchling", "build", "--target", "wheel"], cwd=copy, check=True)
    return next((copy / "dist").glob("*.whl"))


@pytest.fixture(scope="module")
def example(wheel, python, tmp_path_factory):
    """The results of `macroround run` in an empty folder."""
    site, folder = (tmp_path_factory.mktemp(name) / "папка с пробелами" for name in ("site", "work"))
    zipfile.ZipFile(wheel).extractall(site)
    folder.mkdir()

    def run(*words):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output([python, *words], cwd=folder, env=environment, text=True)

    used = run("-c", "from macroround.rounds.project import BUNDLE; print(BUNDLE)")
    assert used.strip() == str(site / "macroround" / "bundle")
    assert "Real GDP growth" in run("-m", "macroround", "run")
    return folder / "results" / "kazakhstan"


def test_the_wheel_has_the_sources_and_nothing_else(wheel):
    copy, names = wheel.parents[1], zipfile.ZipFile(wheel).namelist()
    files = [path for name in SHIPPED for path in (copy / name).rglob("*") if path.is_file()]
    sources = {path.relative_to(copy).as_posix() for path in files if "__pycache__" not in path.parts}
    expected = {name[4:] if name.startswith("src/") else f"macroround/bundle/{name}" for name in sources}
    assert {name for name in names if ".dist-info/" not in name} == {*expected, "macroround/bundle/Snakefile"}


def test_the_bundled_round_runs_from_the_wheel(example):
    forecast = pd.read_parquet(example / "forecast.parquet").query(
        "model == 'kazakhstan' and variable == 'gdpr'"
    )
    assert forecast.groupby("scenario")["value"].count().to_dict() == dict.fromkeys(
        ["baseline", "model_alone", "no_judgement", "oil_low", "oil_high"], 12
    )
    assert (example / "report.html").stat().st_size < 10_000_000


def test_its_report_opens_with_one_screen(open_page, example):
    page = open_page(example / "report.html")
    assert min(page.drawn()) > 50
    first = page.tab.locator("#section-1")
    assert first.locator(".chart").count() == 2
    assert first.locator(".chart .js-fill[d]").count() == 6
    for words in ("Forecast by year", "What changed since the previous round, which", "new data", "Warnings"):
        assert words in first.inner_text()
    assert page.bottom("#section-1") <= 900
    tick, area = (first.locator(part).first.bounding_box() for part in (".xtick text", ".nsewdrag"))
    page.tab.mouse.move(tick["x"] + tick["width"] / 2 + 5, area["y"] + 50)
    assert re.match(r"\d{4}Q1Official forecast: ", first.locator(".hoverlayer .legend").text_content())
