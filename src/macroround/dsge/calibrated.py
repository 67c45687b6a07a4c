"""A model that is used at its file's values."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from macroround.dsge.model import Model, build_model
from macroround.dsge.solution import check
from macroround.language.mod.model import ModFile, line_of


def build_calibrated(file: ModFile) -> Model:
    """`build_model`, but lik_init=2 gives way to the exact diffuse start if a calibrated model has a unit root.

    That option only stands in for the exact start, and does so badly for data in levels.
    """
    model = build_model(file)
    if file.estimated or not file.options.wide_start:
        return model
    if not any(abs(root - 1) < 1e-6 for root in check(model).roots):
        return model
    line = line_of(file.option_places["lik_init"], file.path)
    notes = [note for note in file.notes if not note.startswith(f"{line}: lik_init=2")]
    notes.append(f"{line}: the unit roots get the exact diffuse start, in place of lik_init=2")
    return build_model(replace(file, options=replace(file.options, lik_init=1), notes=tuple(notes)))


def calibration_table(model: Model) -> pd.DataFrame:
    """The values that have an effect, with the columns that `coefficients.parquet` always has."""
    rows = []
    for name, value, is_needed in zip(model.names, model.calibration, model.needed, strict=True):
        is_absent_error = name in model.observed and not value
        if is_needed and not is_absent_error:
            rows.append((model.file.path.stem, name, model.label(name), value, float("nan")))
    return pd.DataFrame(rows, columns=["equation", "coefficient", "term", "estimate", "std_error"])
