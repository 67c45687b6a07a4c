"""The data of a model: read from a file, and cut to the sample that the options choose."""

from __future__ import annotations

import csv
import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macroround.dsge.kernel.layout import Array, Sample
from macroround.dsge.model import Model, digest, find
from macroround.errors import ConfigError, DataError, Location, ModelError, Where, listing, suggest
from macroround.files import read_text
from macroround.periods import PER_YEAR, parse_period


@dataclass(frozen=True, eq=False)
class Observations:
    """`sample.data` is `frame` less `means`, which are zero without `prefilter`."""

    frame: pd.DataFrame  # on periods, or on row numbers from 1; in logs under `loglinear`
    means: Array
    sample: Sample

    @property
    def digest(self) -> str:
        return digest(*self.sample)

    @property
    def periods(self) -> list[str]:
        return [str(period) for period in self.frame.index]

    def ahead(self, horizon: int) -> list[str]:
        return [str(self.frame.index[-1] + step) for step in range(1, horizon + 1)]

    def centre(self, model: Model, steady: Array) -> Array:
        """The level around which each variable moves."""
        centre = steady.copy()
        centre[model.program.observed] = self.means + self.sample.constant * steady[model.program.observed]
        return centre


def observe(
    model: Model,
    data: pd.DataFrame | Observations,
    where: Where = None,
    *,
    last: object = None,
    **changes: Any,
) -> Observations:
    """`changes` replace the file's `first_obs`, `nobs`, `presample`, `prefilter` or `lik_init`; None does not.

    `last` is a period, or a row's number. Rows are consecutive periods. Those after the last observation are left out.
    """
    if isinstance(data, Observations):
        return data
    options = replace(model.file.options, **{key: v for key, v in changes.items() if v is not None})
    if not model.observed:
        raise ModelError("has no varobs, which names the observed variables", model.file.path)
    frame = _columns(model, data, where)
    first, rows = options.first_obs, len(frame)
    stop = rows if options.nobs is None else first - 1 + options.nobs
    if last is not None:
        labels = [str(label) for label in frame.index]
        label = str(parse_period(last) if isinstance(frame.index, pd.PeriodIndex) else last)
        if label not in labels[first - 1 :]:
            raise DataError(f"has no period {last} at or after its row {first}", where)
        stop = labels.index(label) + 1
    if not 1 <= first <= stop <= rows:
        asked = f"first_obs={first}" + ("" if options.nobs is None else f" with nobs={options.nobs}")
        raise DataError(f"has {rows} rows, which {asked} does not fit", where)
    frame = frame.iloc[first - 1 : stop]
    if empty := [name for name in frame if frame[name].isna().all()]:
        raise DataError(f"has no value of {listing(empty)} in the sample", where)
    frame = frame.loc[: frame.last_valid_index()]
    if not 0 <= options.presample < len(frame):
        raise DataError(f"presample={options.presample} does not fit a sample of {len(frame)} periods", where)
    logs = options.loglinear and not options.logdata
    for wrong, cause in (
        (np.isinf(frame), "infinite"),
        (logs & (frame <= 0), "not positive, as loglinear needs,"),
    ):
        if wrong.any(axis=None):
            row, column = np.argwhere(wrong.to_numpy())[0]
            raise DataError(f"{frame.columns[column]} is {cause} in period {frame.index[row]}", where)
    frame = np.log(frame) if logs else frame
    means = frame.mean().to_numpy() * options.prefilter
    constant = float(not (options.prefilter or options.noconstant))
    values = np.array(frame.to_numpy() - means, order="C")
    return Observations(
        frame, means, Sample(values, int(options.presample), constant, int(options.lik_init == 2))
    )


def _columns(model: Model, data: pd.DataFrame, where: Where) -> pd.DataFrame:
    headings = [str(column) for column in data.columns]
    chosen = []
    for name in model.observed:
        alike = [h for h in headings if h == name] or [h for h in headings if h.lower() == name.lower()]
        if not alike:
            raise DataError(
                f"has no series '{name}', which varobs names{suggest(name.lower(), headings)}", where
            )
        if len(alike) > 1 or headings.index(alike[0]) in chosen:
            raise DataError(f"cannot tell '{name}' from another name that differs only in letter case", where)
        chosen.append(headings.index(alike[0]))
    frame = data.iloc[:, chosen].astype(float).set_axis(list(model.observed), axis=1)
    if isinstance(frame.index, pd.PeriodIndex) and len(frame):
        return frame.reindex(pd.period_range(frame.index.min(), frame.index.max()))
    return frame.set_axis(pd.RangeIndex(1, len(frame) + 1))


def read_observations(model: Model, path: Path) -> pd.DataFrame:
    """A table with or without periods, a databank, or a MATLAB file of vectors."""
    from macroround.releases.auto import read_data, read_table
    from macroround.releases.contents import NO_TABLE

    if path.suffix.lower() == ".mat":
        return _matlab(path)
    wanted = {name.lower() for name in model.observed}
    frames, faults = [], []
    for frequency in PER_YEAR:
        try:
            frames.append(read_data(path, frequency))
        except DataError as fault:
            if fault.cause != NO_TABLE and not fault.cause.endswith("data are needed"):
                faults.append(fault)
    complete = [frame for frame in frames if wanted <= set(frame.columns)]
    if len(complete) > 1:
        raise DataError("holds the observed variables at more than one frequency; keep one", path)
    if complete:
        return complete[0]
    if faults:
        raise faults[-1]
    with suppress(DataError):  # an observed variable whose values look like years was taken for the periods
        if wanted <= set((table := read_table(path)).columns):
            return table
    return max(frames, key=lambda frame: len(wanted & set(frame.columns))) if frames else read_table(path)


def _matlab(path: Path) -> pd.DataFrame:
    from scipy.io import loadmat

    try:
        stored = loadmat(str(path), squeeze_me=True)
    except Exception as error:  # SciPy raises many kinds for a damaged file
        raise DataError(f"cannot be read as a MATLAB file of version 7 or earlier: {error}", path) from None
    vectors = {
        n: v for n, v in stored.items() if isinstance(v, np.ndarray) and v.ndim == 1 and v.dtype.kind in "fiu"
    }
    return pd.DataFrame({name: pd.Series(vector.astype(float)) for name, vector in vectors.items()})


def read_parameters(model: Model, path: Path) -> dict[str, float]:
    """A CSV of `name,value`. The heading is optional; under one, other columns are left alone."""
    lines = read_text(path).split("\n")
    separator = next((s for line in lines for s in "\t;," if s in line), ",")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise ConfigError(f"is not a CSV file: {error}", path) from None
    heading = [cell.lower() for cell in rows[0][1]] if rows else []
    if "name" in heading and "value" in heading:
        rows = rows[1:]
    else:
        heading = ["name", "value"]
    found: dict[str, float] = {}
    for line, row in rows:
        where = Location(path, line)
        if len(row) < len(heading) or any(row[len(heading) :]):
            raise ConfigError(f"has {len(row)} cells where {separator.join(heading)} is needed", where)
        written, text = row[heading.index("name")], row[heading.index("value")]
        written = re.sub(r"\s*,\s*", ",", re.sub(r"^stderr\s+", "", written))
        name = find(written, model.names, "parameter, shock or observed variable", where)
        if name in found:
            raise ConfigError(f"'{name}' is given twice", where)
        if name in (model.file.steady_state or ()) and not model.needed[model.names.index(name)]:
            continue  # steady_state_model computes it
        try:
            found[name] = float(text.replace("−", "-").replace(",", "." if separator == ";" else ","))
        except ValueError:
            found[name] = math.nan
        if not math.isfinite(found[name]):
            raise ConfigError(f"the value of '{name}', '{text}', is not a number", where)
    if not found:
        raise ConfigError("holds no values; each line is name,value", path)
    return found
