"""Reading a file without a recipe."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from macroround.frames import to_frame
from macroround.periods import Frequency


def read_table(path: Path, sheet: str | None = None, **conventions: Any) -> pd.DataFrame:
    """A table of numbers with a header and no need of periods: one float column for each name."""
    table = (
        pd.read_parquet(path)
        if path.suffix == ".parquet"
        else pd.read_csv(path, float_precision="round_trip")
    )
    return table.rename(columns=str.lower)


def read_series(path: Path, sheet: str | None = None, **conventions: Any) -> pd.DataFrame:
    """Every series in a file, as `variable, period, value`."""
    table = read_table(path)
    if "variable" not in table:
        table = table.rename(columns={table.columns[0]: "period"}).melt("period")
    return table.astype({"period": str})[["variable", "period", "value"]].dropna()


def read_data(path: Path, frequency: Frequency) -> pd.DataFrame:
    """A model's data as a frame."""
    return to_frame(read_series(path), frequency, path)
