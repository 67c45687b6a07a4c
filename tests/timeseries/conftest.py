import warnings

import numpy as np
import pandas as pd
import pytest

from macroround import forecast_series
from macroround.errors import Note


@pytest.fixture(scope="session")
def table():
    """table("2024Q4", y=values) is a DataFrame that ends in that period."""

    def make(last, **columns):
        length = len(next(iter(columns.values())))
        return pd.DataFrame(columns, pd.period_range(end=pd.Period(last), periods=length))

    return make


@pytest.fixture(scope="session")
def walk():
    """Simulated levels, whose changes in logs are independent and normal."""

    def make(length, mean=0.007, deviation=0.006, seed=0):
        return 100 * np.exp(np.random.default_rng(seed).normal(mean, deviation, length).cumsum())

    return make


@pytest.fixture(scope="session")
def forecast():
    """`forecast_series` of the series y. Any warning but a note is a failure."""

    def run(*tables, kind="volume", last=2026, **others):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", Note)
            return forecast_series(list(tables), {"y": kind, **others}, last)

    return run


@pytest.fixture
def economy(table, walk):
    """A quarterly y to 2024Q4, the monthly x to 2025-05 whose mean it is, and y's true growth in 2025Q1."""
    path = walk(36 * 3 + 5, 0.002)
    quarters = path[:-2].reshape(-1, 3).mean(axis=1)
    truth = 100 * (quarters[-1] / quarters[-5] - 1)
    return table("2024Q4", y=quarters[:-1]), table("2025-05", x=path), truth
