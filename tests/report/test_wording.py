import re
import shutil

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from macroround.forecast.schema import ChangeSpec
from macroround.forecasters.attribution import CAUSES
from macroround.forecasters.registry import open_results
from macroround.language.schema import VariableSpec
from macroround.report.sections.changes import why
from macroround.report.sections.notes import modellers_notes
from macroround.report.sections.scenario_tables import when
from macroround.report.sections.warnings import warnings_by_topic


@given(st.lists(st.floats(-50, 50), min_size=len(CAUSES), max_size=len(CAUSES)))
def test_the_causes_shown_are_few_and_add_up_to_the_change(values):
    figures = re.findall(r"[+−]?\d+\.\d\d", why(pd.Series(values, CAUSES)))
    assert len(figures) <= 3
    assert sum(float(text.replace("−", "-")) for text in figures) == pytest.approx(sum(values), abs=0.031)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "from 2026Q3"),
        ({"from": "start+2"}, "from 2027Q1"),
        ({"from": "start - 1", "to": "2027"}, "2026Q2 to 2027"),
        ({"to": "start"}, "2026Q3"),
        ({"from": "2027", "set": [1, 2]}, "2027Q1 to 2027Q2"),
        ({"from": "2027", "set": [1, 2], "target": "y"}, "2027 to 2028"),
    ],
)
def test_relative_dates_become_periods(change, words):
    rest = {"using": ["g"]} if "target" in change else {"variable": "g"}
    assert when(ChangeSpec(**{"set": 1} | change | rest), "2026Q3") == words


@pytest.mark.parametrize(("ratios", "warned"), [([1.4, 1.1], True), ([1.4, 0.9], False)])
def test_a_model_that_no_change_beats_at_every_horizon_is_warned_of(root, tmp_path, ratios, warned):
    folder = shutil.copytree(root / "tests/rounds/stored/format-1/klein", tmp_path / "klein")
    scores = {"variable": "profits", "method": "model", "horizon": [1, 2], "relative_rmsfe": ratios}
    pd.DataFrame(scores).to_parquet(folder / "backtest_scores.parquet")
    assert (
        "no change beat the model" in warnings_by_topic(open_results(folder)).get("Forecast", "")
    ) == warned


def test_many_flagged_equations_make_one_sentence(root, tmp_path):
    folder = shutil.copytree(root / "tests/rounds/stored/format-1/klein", tmp_path / "klein")
    flags = {
        "equation": ["cn", "i", "wp", "x", "cn"],
        "group": "flag",
        "test": [*["rank"] * 4, "far_from_published"],
    }
    pd.DataFrame(flags).to_parquet(folder / "diagnostics.parquet")
    results = open_results(folder)
    assert modellers_notes(results) == ["The data do not confirm the long-run link assumed in 4 equations."]
    assert "Model" not in warnings_by_topic(results)


def test_a_formula_is_spelled_with_labels_but_keeps_its_functions(root):
    results = open_results(root / "tests/rounds/stored/format-1/klein")
    results.record.variables.update(d=VariableSpec(label="Debt"), x=VariableSpec(label="Output"))
    assert results.spelled("1e2*d(d - x(-1))/@pch(x)") == "1e2 × d(Debt - Output(-1)) / @pch(Output)"
