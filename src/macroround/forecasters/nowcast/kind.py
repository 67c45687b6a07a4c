"""A nowcast in a round."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from macroround.errors import ConfigError, during
from macroround.files import read_parquet
from macroround.forecast.headlines import Headlines
from macroround.forecast.schema import HeadlineSpec
from macroround.forecast.setup import Forecast
from macroround.forecasters.entry import ModelEntry
from macroround.forecasters.kind import FORECAST_OUTPUTS, Kind, Sections, Stage, Task
from macroround.forecasters.nowcast.forecaster import NowcastForecaster
from macroround.forecasters.nowcast.schema import (
    ESTIMATES_RECORD,
    LATEST_NEWS,
    NEWS_SINCE_PREVIOUS,
    EstimatesRecord,
    NowcastRecord,
    NowcastSettings,
    NowcastSpec,
)
from macroround.forecasters.nowcast.sections import NowcastSections
from macroround.forecasters.record import BASELINE, ForecastRecord
from macroround.forecasters.results import Results, read_information_set
from macroround.language.variables import Variables

if TYPE_CHECKING:
    from macroround.forecasters.nowcast.fitted import FittedNowcast
    from macroround.forecasters.nowcast.news import State

Entry = ModelEntry[NowcastSpec]
ESTIMATE = Stage(
    "nowcast_estimate",
    outputs=(ESTIMATES_RECORD, "coefficients.parquet"),
    packages=("timeseries",),
    keys=tuple(NowcastSettings.model_fields),
    is_local=True,
    minutes=10,
)
FORECAST = Stage(
    "nowcast_forecast",
    outputs=(*FORECAST_OUTPUTS, "nowcast.parquet", "indicators.parquet", f"{LATEST_NEWS}.parquet"),
    keys=("title",),
    is_local=True,
    minutes=10,
)


class NowcastKind(Kind[NowcastSpec]):
    name = "nowcast"
    label = "a nowcast"
    spec = NowcastSpec
    required_keys = ("targets",)
    record = NowcastRecord
    stages = (ESTIMATE,)
    forecast_stage = FORECAST

    def open(self, entry: Entry) -> NowcastForecaster:
        if entry.spec.method == "factor" and entry.frequency != "quarterly":
            cause = (
                f"a factor model needs a quarterly databank, and this one is {entry.frequency}; use 'bridge'"
            )
            raise ConfigError(cause, entry.where("method"))
        return NowcastForecaster(
            title=entry.spec.title or entry.name,
            headlines=_headlines(entry),
            settings=entry.spec.settings,
            # A sample has only the series of the model that simulates it.
            where_indicators=None if entry.is_simulated else entry.where("indicators"),
        )

    def notes(self, entry: Entry) -> Iterator[str]:
        if "factors" in entry.spec.model_fields_set and entry.spec.method != "factor":
            yield entry.no_effect("the method is not 'factor'", "factors")

    def tasks(self, entry: Entry) -> list[Task]:
        return [Task(ESTIMATE, partial(self._estimate, entry), after=("validate",))]

    def _estimate(self, entry: Entry) -> None:
        from macroround.forecasters.nowcast.tables import coefficient_table

        forecaster = self.open(entry)
        made = read_parquet(entry.folder / "series.parquet")["variable"]
        forecaster.require_indicators(list(made))
        with during(f"in the nowcast {entry.name}", entry.where("targets")):
            estimates = forecaster.fit(entry.information_set()).estimates
        entry.write(coefficient_table(estimates), "coefficients")
        estimates.write(entry.folder / ESTIMATES_RECORD)

    def load(self, entry: Entry) -> FittedNowcast:
        return self.open(entry).with_estimates(EstimatesRecord.read(entry.folder / ESTIMATES_RECORD))

    def describe(
        self, entry: Entry, fitted: FittedNowcast, forecasts: Mapping[str, Forecast], shared: ForecastRecord
    ) -> NowcastRecord:
        """The latest news are written here, since their order comes from the recipe in the record."""
        from macroround.forecasters.nowcast.fitted import as_nowcast
        from macroround.forecasters.nowcast.news import State, delays_of, latest_news

        today = State(fitted, as_nowcast(forecasts[BASELINE]).evidence)
        entry.write(latest_news(today, delays_of(shared.recipe())), LATEST_NEWS)
        notes = [*shared.notes, *fitted.estimates.notes]
        return NowcastRecord(**dict(shared) | {"notes": notes}, settings=fitted.settings)

    def restore(self, results: Results[NowcastRecord]) -> FittedNowcast:
        record = results.record
        headlines = record.parsed_headlines(Variables(record.frequency, list(record.settings.targets)))
        forecaster = NowcastForecaster(title=record.title, headlines=headlines, settings=record.settings)
        return forecaster.with_estimates(EstimatesRecord.read(results.folder / ESTIMATES_RECORD))

    def comparisons(self, earlier: Results[Any], later: Results[Any]) -> dict[str, pd.DataFrame]:
        from macroround.forecasters.nowcast.news import delays_of, news_since

        news = news_since(self._state(earlier), self._state(later), delays_of(later.record.recipe()))
        return {NEWS_SINCE_PREVIOUS: news}

    def _state(self, results: Results[NowcastRecord]) -> State:
        from macroround.forecasters.nowcast.evidence import Evidence
        from macroround.forecasters.nowcast.news import State

        known = read_information_set(results.folder, results.record.anchor)
        return State(self.restore(results), Evidence.of(known, results.record.settings))

    def sections(self) -> Sections:
        return NowcastSections()


def _headlines(entry: Entry) -> Headlines:
    """By default, the growth of each volume and price, and the level of each rate."""
    found = entry.headlines(Variables(entry.frequency, list(entry.spec.targets)), by_default=())
    if entry.spec.headlines:
        return found
    for name, nature in entry.spec.targets.items():
        if nature == "rate":
            found = found.adding(name, found.of_variable(name))
        else:
            growth = HeadlineSpec(formula=f"100*@pchy({name})", unit="% on a year earlier")
            found = found.adding(f"{name}_growth", found.parse(growth))
    return found
