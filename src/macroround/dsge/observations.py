"""The data of a model, cut to the sample that the options choose."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from macroround.dsge.kernel.layout import Array, Sample
from macroround.dsge.model import Model, digest
from macroround.errors import DataError, ModelError, Where, listing, suggest
from macroround.periods import parse_period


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
