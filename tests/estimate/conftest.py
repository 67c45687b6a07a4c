from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from macroround.estimate.model import estimate_model
from macroround.language.model import build_model
from macroround.yamlfile import parse_yaml


@pytest.fixture(scope="session")
def model_of():
    """model_of(y={...}) is a quarterly model with these equations; `top` holds its other keys."""

    def make(top=None, **equations):
        text = yaml.safe_dump(
            {"frequency": "quarterly", **(top or {}), "equations": equations}, sort_keys=False
        )
        return build_model(parse_yaml(text, Path("model.yaml")))

    return make


@pytest.fixture(scope="session")
def fit(model_of):
    """fit(data, "y = ...", key=...) estimates one equation, for the first variable in it."""

    def run(data, equation, *, variable="y", top=None, tests_too=False, last=None, **keys):
        model = model_of(top, **{variable: {"equation": equation, **keys}})
        return estimate_model(model, data, diagnostics=tests_too, last=last)

    return run


@pytest.fixture(scope="session")
def finding():
    """The rows of one test."""

    def find(estimates, test, **where):
        rows = estimates.diagnostics[estimates.diagnostics["test"] == test]
        for column, value in where.items():
            rows = rows[rows[column] == value]
        assert len(rows), f"no row for {test}"
        return rows.iloc[0] if len(rows) == 1 else rows

    return find


@pytest.fixture(scope="session")
def expected(reference):
    """expected(block, quantity) from the first program that has it, or from the one named."""
    table = pd.read_csv(reference / "econometrics" / "results.csv")

    def get(block, quantity, program=None):
        rows = table[(table["block"] == block) & (table["quantity"] == quantity)]
        program = program or next(name for name in ("gretl", "R", "python") if rows[name].notna().all())
        assert len(rows)
        return rows[program].to_numpy().squeeze()

    return get


@pytest.fixture(scope="session")
def macro(reference):
    return pd.read_csv(reference / "econometrics" / "input_macro.csv", index_col=0)


@pytest.fixture(scope="session")
def danish(reference):
    return pd.read_csv(reference / "econometrics" / "input_danish.csv", index_col=0)


@pytest.fixture(scope="session")
def klein(reference):
    return pd.read_csv(reference / "klein" / "klein_data.csv", index_col=0)


@pytest.fixture(scope="session")
def noise():
    """Standard normal columns e, x, z and w from 2000Q1, and y = 1 + 2x - z + e."""

    def make(count=80, seed=0):
        values = np.random.default_rng(seed).normal(size=(count, 4))
        data = pd.DataFrame(values, pd.period_range("2000Q1", periods=count, freq="Q"), list("exzw"))
        return data.assign(y=1 + 2 * data["x"] - data["z"] + data["e"])

    return make
