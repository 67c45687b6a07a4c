"""From the databank's levels x to the model's variables y, in two steps:

    z = 100 log(x), or x itself            y(t) = z(t) - z(t - span), or z(t) itself at a span of 0

The model is estimated on y and forecasts z, in which it is still linear. So a level can be a condition.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from macroround.errors import DataError
from macroround.forecasters.bvar.schema import SeriesSpec, TransformName
from macroround.language.evaluate import Array
from macroround.periods import describe_periods

PERCENT = 100.0
OWN_LAG: dict[TransformName, float] = {
    "level": 1.0,
    "log": 1.0,
    "change": 0.0,
    "growth": 0.0,
    "growth_on_year": 0.8,  # neighbouring rates overlap
}


class Transform(NamedTuple):
    is_logged: bool
    span: int
    per_year: int

    @classmethod
    def named(cls, name: TransformName, per_year: int) -> Transform:
        spans = {"change": 1, "growth": 1, "growth_on_year": per_year}
        return cls(name not in ("level", "change"), spans.get(name, 0), per_year)

    def formula(self, name: str, lag: int = 0) -> str:
        """y in the model language, such as `100*dlog(gdp(-1))`."""
        term = f"{name}(-{lag})" if lag else name
        if self.span > 1:
            return f"100*log({term}/{name}(-{lag + self.span}))"
        if self.is_logged:
            return f"100*dlog({term})" if self.span else f"100*log({term})"
        return f"d({term})" if self.span else term

    def mean_of(self, long_run: float) -> float:
        """The mean of y, from a value of the key `long_run`."""
        if self.is_logged:
            long_run = PERCENT * math.log(1 + long_run / PERCENT if self.span else long_run)
        return long_run * self.span / self.per_year if self.span else long_run

    def long_run_of(self, mean: float) -> float:
        """The inverse of `mean_of`."""
        if self.span:
            mean *= self.per_year / self.span
        if not self.is_logged:
            return mean
        with np.errstate(over="ignore"):
            factor = float(np.exp(mean / PERCENT))
        return PERCENT * (factor - 1) if self.span else factor


@dataclass(frozen=True)
class Transforms:
    """Those of all the model's series, in the order of its columns."""

    by_name: Mapping[str, Transform]

    @classmethod
    def of(cls, series: Mapping[str, SeriesSpec], per_year: int) -> Transforms:
        return cls({name: Transform.named(spec.transform, per_year) for name, spec in series.items()})

    @property
    def spans(self) -> list[int]:
        return [transform.span for transform in self.by_name.values()]

    @property
    def logged(self) -> list[str]:
        return [name for name, transform in self.by_name.items() if transform.is_logged]

    def in_logs(self, levels: pd.DataFrame) -> Array:
        """z, periods by variables. Missing values stay so."""
        columns = []
        for name, transform in self.by_name.items():
            values = levels[name].to_numpy(float)
            if transform.is_logged:
                if (values <= 0).any():
                    periods = describe_periods(levels.index[values <= 0])
                    raise DataError(f"{name} is not positive in {periods}; take its 'level' or its 'change'")
                values = PERCENT * np.log(values)
            columns.append(values)
        return np.column_stack(columns)

    def in_levels(self, logs: Array) -> Array:
        """x from z, whose last axis has the variables. A value too large to hold is infinite."""
        is_logged = np.array([transform.is_logged for transform in self.by_name.values()])
        levels = logs.copy()
        with np.errstate(over="ignore"):
            levels[..., is_logged] = np.exp(logs[..., is_logged] / PERCENT)
        return levels

    def modelled(self, levels: pd.DataFrame) -> pd.DataFrame:
        """y, without the first periods that the differences use up."""
        frame = pd.DataFrame(self.in_logs(levels), levels.index, list(self.by_name))
        for name, transform in self.by_name.items():
            if transform.span:
                frame[name] = frame[name].diff(transform.span)
        return frame.iloc[max(self.spans) :]
