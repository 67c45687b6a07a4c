"""A time-series model's keys in a round file, and its fields in forecast.json."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from macroround.forecasters.record import ForecastRecord, Record
from macroround.forecasters.schema import EntrySpec
from macroround.spec import Name


class VarSpec(EntrySpec):
    """A time-series model of some series of the databank."""

    title: str = Field("", description="The model's name in the report.")
    variables: tuple[Name, ...] = Field(
        (), description="For a time-series model: the databank's series to forecast."
    )
    method: Literal["random_walk", "mean", "anchored", "ar", "var", "bvar"] = Field(
        "bvar", description="For a time-series model: which of the backtest's benchmarks it is."
    )


class VarRecord(ForecastRecord):
    method: str

    def definition(self) -> object:
        return self.method, list(self.variables)


class ProcessRecord(Record):
    """system.json: the estimates, in the shapes of `autoregressions.Process`."""

    first: str  # of the sample
    last: str
    coefficients: list[list[list[float]]]
    constants: list[list[float]]
    covariance: list[list[float]]
