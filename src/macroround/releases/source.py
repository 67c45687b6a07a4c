"""Reading the series that a recipe takes from one file."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from macroround.errors import DataError
from macroround.periods import parse_period
from macroround.releases.auto import read_series
from macroround.releases.observations import Finding, Observations
from macroround.releases.spec import Selection, SourceSpec

__all__ = ["Finding", "Observations", "read_source"]


def read_source(path: Path, spec: SourceSpec, selections: Mapping[str, Selection]) -> dict[str, Observations]:
    """The selected series, by name. The file is opened once."""
    table, found = read_series(path), {}
    for name, selection in selections.items():
        label = selection.find[-1] if selection.find else name
        rows = table[table["variable"] == label.lower()]
        if rows.empty:
            raise DataError(f"has no series labelled '{label}'", path)
        index = pd.PeriodIndex([parse_period(text) for text in rows["period"]])
        found[name] = Observations(pd.Series(rows["value"].to_numpy(float), index), path, label=label)
    return found
