"""The manual's examples, run as they stand, and its generated parts."""

import os
import re
import subprocess
import sys
from pathlib import Path

import manual
import pandas as pd
import pytest
from flowchart import flowchart_table

from macroround import load_model, read_data, solve_model
from macroround.forecast.schema import ScenarioSpec
from macroround.prepare.period_calendar import PeriodCalendar
from macroround.prepare.recipe import load_recipe
from macroround.prepare.status_series import DERIVED, OBSERVED, PROXY, StatusSeries
from macroround.prepare.step import StepContext
from macroround.project.schemas import SCHEMAS, json_schema
from macroround.rounds.schema import RoundSpec
from macroround.yamlfile import load_yaml


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def test_your_own_country(root, tmp_path):
    folder = tmp_path
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for language, text in blocks(root / "docs" / "own-country.md"):
        if language != "sh":
            name, _, content = text.partition("\n")
            file = folder / name.removeprefix("# ")
            file.parent.mkdir(exist_ok=True)
            file.write_text(content, encoding="utf-8")
            continue
        for line in text.splitlines():
            if line.startswith("cd "):
                folder /= line[3:]
                continue
            done = subprocess.run(line.split(), cwd=folder, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
    growth = pd.read_parquet(folder / "results/mine/headlines.parquet").query(
        "variable == 'growth' and period == '2026'"
    )
    growth = growth.set_index("scenario")["value"]
    assert growth["export_slump"] < growth["baseline"] - 1
    assert 1 < growth["baseline"] < 6


def test_the_example_with_leads(root, tmp_path):
    for _, text in blocks(root / "docs" / "leads.md")[:3]:
        name, _, content = text.partition("\n")
        (tmp_path / name.removeprefix("# ")).write_text(content, encoding="utf-8")
    data = read_data(tmp_path / "data.csv")
    path = solve_model(load_model(tmp_path / "gap.yaml"), data, 2026, 2035, scenario=tmp_path / "slump.yaml")
    assert path["gap"].iloc[0] < 0
    assert path["i"].min() == 0


def test_the_python_examples(root, monkeypatch, capsys):
    monkeypatch.chdir(root)
    for _, code in blocks(root / "docs" / "python.md"):
        exec(code, {})
    assert "16.2366" in capsys.readouterr().out  # Klein's constant in consumption


def test_the_example_of_a_step(root):
    names = {"__name__": "example"}
    exec(next(code for language, code in blocks(root / "docs/extending.md") if language == "python"), names)
    quarters = PeriodCalendar("quarterly")
    series = StatusSeries.of(quarters, 0, [1, 3, 8, 4], [PROXY, OBSERVED, OBSERVED, OBSERVED])
    context = StepContext("x", "quarterly", year_ends=12, months=(0, 11), made={})
    means = names["MovingAverage"].model_validate(2).apply(series, context)
    assert (means.start, list(means.values)) == (1, [2, 5.5, 6])
    assert list(means.status) == [PROXY, DERIVED, DERIVED]


@pytest.mark.parametrize(
    ("page", "read"),
    [
        ("model-language", lambda file: load_model(file).equations),
        ("recipes", lambda file: load_recipe(file).series),
        ("scenarios", lambda file: load_yaml(file).parse(ScenarioSpec).changes),
        ("rounds", lambda file: load_yaml(file).parse(RoundSpec).models),
    ],
)
def test_the_opening_example_of_a_page_loads(root, write, page, read):
    text = next(text for language, text in blocks(root / "docs" / f"{page}.md") if language == "yaml")
    assert read(write("example.yaml", text))


def test_links_lead_somewhere(root):
    for page in [root / "README.md", *(root / "docs").rglob("*.md")]:
        for target, anchor in re.findall(
            r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")
        ):
            file = page.parent / target if target else page
            assert file.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.M)
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
                    f"{page.name}: {anchor}"
                )


def test_the_generated_text_is_up_to_date():
    assert [page.name for page in manual.outdated_pages()] == [], "run `make docs`"


def test_every_key_has_a_description_and_a_row_in_a_table():
    keys = manual.every_key()
    assert "macroround.language.schema.EquationSpec.method" in {key.address for key in keys}
    undescribed = {key.address for key in keys if not key.field.description}
    unlisted = {key.address for key in keys} - {key.address for key in manual.keys_in_tables()}
    assert not undescribed, "no description:\n" + "\n".join(sorted(undescribed))
    assert not unlisted, "in no table:\n" + "\n".join(sorted(unlisted))


@pytest.mark.parametrize("kind", SCHEMAS)
def test_descriptions_reach_the_schemas_for_editors(kind):
    schema = json_schema(kind)
    long_form = next(form for form in schema.get("anyOf", [schema]) if "properties" in form)
    for key in manual.keys_of(SCHEMAS[kind]):
        assert long_form["properties"][key.name].get("description") == key.field.description


@pytest.mark.parametrize(
    ("words", "rows"),
    [
        ("PdlSpec", ["length", "degree", "zero"]),
        ("PdlSpec except degree", ["length", "zero"]),
        ("EquationSpec nested only frozen ma", ["frozen", "frozen.through", "frozen.terms", "ma"]),
        ("LongRunSpec own except leads lags max_lags", ["method", "case", "seasonal", "dummies"]),
    ],
)
def test_a_marker_chooses_its_rows(words, rows):
    assert [key.name for key in manual.requested_keys(f"macroround.language.schema.{words}")] == rows


def test_a_flowchart_becomes_a_table_on_the_site():
    chart = (
        'flowchart TB\n a[(raw)] -.-> b\n subgraph s [Model]\n c["C<br>x,<br>y"]\n end\n a --> b -->|"x"| c'
    )
    assert flowchart_table(chart).splitlines()[2:] == [
        "| raw |  |",
        "| b | raw (dotted)<br>raw |",
        "| C<br>x, y *(Model)* | b: x |",
    ]
