from functools import cache

import pandas as pd
import pytest

from macroround.forecast.headlines import tabulate
from macroround.forecasters.attribution import BaselineInputs
from macroround.forecasters.interface import InformationSet
from macroround.prepare.databank import build_databank
from macroround.prepare.inputs import read_inputs
from macroround.rounds.config import load_round
from macroround.rounds.project import Request
from macroround.validate.suite import validate


def prepare(root, name, model, *folders):
    request = Request(root / f"config/rounds/{name}.yaml", (*folders, root / "data/raw"), root / "unused")
    entry = load_round(request).models[model]
    inputs = read_inputs(entry.recipe, entry.releases)
    return entry, inputs, build_databank(entry.recipe, inputs)


@pytest.fixture(scope="session")
def on_real_files(root, shared):
    """on_real_files(round, model) is that model of the round, its inputs and its databank."""
    return cache(lambda name, model: prepare(root, name, model, shared / "data/releases"))


@pytest.fixture(scope="session")
def bundled(root):
    """The same three for Kazakhstan, on the bundled figures alone."""
    return prepare(root, "kazakhstan", "kazakhstan")


@pytest.fixture
def open_findings(real):
    """The messages of the checks that fail on the module's `real` files."""
    entry, inputs, databank = real
    checks = validate(entry.recipe, databank, inputs, entry.forecaster.needs)
    return checks.loc[~checks["passed"], "message"].tolist()


@pytest.fixture(scope="module")
def baseline_inputs(real):
    """The module's model, estimated on its `real` files and ready to forecast."""
    entry, _, databank = real
    known = InformationSet(databank.frame, entry.spec.anchor)
    return BaselineInputs(entry.forecaster.fit(known), known, entry.baseline, entry.spec.horizon)


@pytest.fixture
def assert_headlines_follow_on(real, baseline_inputs):
    """Twelve quarters of growth and inflation stay within the twelve before, and start with no greater jump."""

    def check(values):
        table = tabulate(real[0].forecaster.headlines, values).set_index(["variable", "period"])["value"]
        for name in ("gdp_growth", "non_oil_growth", "inflation"):
            path = table[name][pd.period_range(baseline_inputs.start - 12, periods=24).astype(str)].to_numpy()
            past, ahead = path[:12], path[12:]
            assert past.min() <= ahead.min() and ahead.max() <= past.max(), name
            assert abs(ahead[0] - past[-1]) <= abs(past[1:] - past[:-1]).max(), name

    return check
