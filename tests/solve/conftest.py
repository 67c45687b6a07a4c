from pathlib import Path

import pandas as pd
import pytest

from macroround.language.model import build_model
from macroround.language.system import Relation, System
from macroround.yamlfile import parse_yaml


@pytest.fixture(scope="session")
def system_of():
    """system_of(x="x = ...", ...) is a quarterly system of equations with their numbers written in."""

    def make(**equations):
        lines = "".join(f"  {name}: '{text}'\n" for name, text in equations.items())
        model = build_model(parse_yaml(f"frequency: quarterly\nequations:\n{lines}", Path("model.yaml")))
        relations = {n: Relation(n, *e.sides, e.source, e.stochastic) for n, e in model.equations.items()}
        return System("quarterly", relations)

    return make


@pytest.fixture(scope="session")
def frame_of():
    """frame_of(x=[...], ...) is quarterly data from 2000Q1."""

    def make(**columns):
        frame = pd.DataFrame({name: pd.Series(values, dtype=float) for name, values in columns.items()})
        return frame.set_axis(pd.period_range("2000Q1", periods=len(frame), freq="Q"))

    return make


@pytest.fixture(scope="session")
def regions(reference, system_of):
    lines = (reference / "regions" / "model.txt").read_text().splitlines()
    system = system_of(
        **{line.split("=")[0].strip().removeprefix("dlog(").rstrip(")"): line for line in lines}
    )
    data = pd.read_csv(reference / "regions" / "data.csv", index_col=0)
    return system, data.set_axis(pd.PeriodIndex(data.index, freq="Q"))
