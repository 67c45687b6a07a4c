import pandas as pd
import pytest

from macroround.dsge.mode import find_mode
from macroround.dsge.model import load_model


@pytest.fixture(scope="session")
def dynare(reference):
    """dynare(name) is a table of Dynare's results for the small model."""
    return lambda name: pd.read_csv(reference / "small_nk" / f"{name}.csv", index_col=0)


@pytest.fixture(scope="session")
def small(reference):
    return load_model(reference / "small_nk" / "small_nk.mod")


@pytest.fixture(scope="session")
def data(dynare):
    frame = dynare("data")
    return frame.set_axis(pd.PeriodIndex(frame.index, freq="Q"))


@pytest.fixture(scope="session")
def mode(small, data):
    return find_mode(small, data)


@pytest.fixture
def mod(write):
    """mod(text) loads a model."""
    return lambda text: load_model(write("model.mod", text))


@pytest.fixture(scope="session")
def ar():
    """The text of y = m + x, with x an AR(1)."""
    return """var x y; varexo e; parameters rho m; rho = 0.5; m = 1;
model(linear); x = rho*x(-1) + e; y = m + x; end;
shocks; var e; stderr 2; end;
varobs y;
"""
