"""A nowcast's keys in a round file, and what it stores."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from macroround.forecasters.indicator_models import SeriesKeys
from macroround.forecasters.record import ForecastRecord, Record
from macroround.forecasters.schema import EntrySpec

ESTIMATES_RECORD = "system.json"
LATEST_NEWS = "news"  # the names of two tables
NEWS_SINCE_PREVIOUS = "news_since_previous"


class NowcastSettings(SeriesKeys):
    """The keys that decide the estimates."""

    method: Literal["bridge", "factor"] = Field(
        "bridge", description="For a nowcast: `bridge` equations, or a dynamic `factor` model."
    )
    factors: int = Field(1, ge=1, le=4, description="The number of factors, with `method: factor`.")


class NowcastSpec(EntrySpec, NowcastSettings):
    """A nowcast of some series of the databank, from others that come out sooner."""

    title: str = Field("", description="The model's name in the report.")

    @property
    def settings(self) -> NowcastSettings:
        return NowcastSettings(**{key: getattr(self, key) for key in NowcastSettings.model_fields})


class NowcastRecord(ForecastRecord):
    settings: NowcastSettings

    def definition(self) -> object:
        return self.settings.model_dump()


class ColumnRecord(Record):
    """As `timeseries.factor_data.Column`."""

    name: str
    is_monthly: bool
    as_level: bool
    in_logs: bool
    mean: float
    deviation: float


class FactorRecord(Record):
    """As `timeseries.factor.FactorModel`."""

    columns: list[ColumnRecord]
    factors: int
    parameters: dict[str, float]


class TargetEstimates(Record):
    """Bridge equations have none here: they are estimated on whatever data they are given."""

    is_seasonal: bool
    # The autoregression by which it goes on after the nowcast, as `timeseries.anchored.Autoregression`.
    mean: float
    coefficients: list[float]
    deviation: float
    factor_model: FactorRecord | None  # None also if no indicator could enter it


class EstimatesRecord(Record):
    """system.json"""

    targets: dict[str, TargetEstimates]
    notes: list[str]
