"""A Bayesian VAR in a round."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from macroround.forecast.setup import Forecast
from macroround.forecasters.bvar.forecaster import BvarForecaster
from macroround.forecasters.bvar.priors import check_priors, idle_keys
from macroround.forecasters.bvar.schema import (
    POSTERIOR_RECORD,
    BvarRecord,
    BvarSettings,
    BvarSpec,
    PosteriorRecord,
)
from macroround.forecasters.bvar.sections import BvarSections
from macroround.forecasters.entry import ModelEntry
from macroround.forecasters.interface import Fitted
from macroround.forecasters.kind import FORECAST_OUTPUTS, Kind, Sections, Stage, Task
from macroround.forecasters.record import ForecastRecord
from macroround.forecasters.results import Results
from macroround.language.schema import VariableSpec
from macroround.language.variables import Variables
from macroround.periods import Frequency, parse_span

Entry = ModelEntry[BvarSpec]
quick_stage = partial(Stage, is_local=True, mem_mb=1000, minutes=10)
ESTIMATE = quick_stage(
    "bvar_estimate",
    outputs=(POSTERIOR_RECORD, "coefficients.parquet"),
    packages=("timeseries",),
    keys=(*BvarSettings.model_fields, "anchor"),
)
FORECAST = quick_stage("bvar_forecast", outputs=FORECAST_OUTPUTS, keys=("title",))


class BvarKind(Kind[BvarSpec]):
    name = "bvar"
    label = "a Bayesian VAR"
    spec = BvarSpec
    required_keys = ("series",)
    record = BvarRecord
    stages = (ESTIMATE,)
    forecast_stage = FORECAST

    def open(self, entry: Entry) -> BvarForecaster:
        settings = entry.spec.settings
        if settings.estimate_from:
            parse_span(settings.estimate_from, entry.frequency, entry.where("estimate_from"))
        for number, text in enumerate(settings.outliers or ()):
            parse_span(text, entry.frequency, entry.where("outliers", number))
        forecaster = BvarForecaster(
            title=entry.spec.title or entry.name,
            headlines=entry.headlines(_variables(settings, entry.frequency), list(settings.series)),
            settings=settings,
            where=entry.where,
        )
        check_priors(settings, forecaster.transforms, entry.where)
        return forecaster

    def notes(self, entry: Entry) -> Iterator[str]:
        for cause, path in idle_keys(entry.spec.settings):
            yield entry.no_effect(cause, *path)
        if entry.spec.seasonal and entry.frequency == "annual":
            yield entry.no_effect("the model's periods are years", "seasonal")

    def tasks(self, entry: Entry) -> list[Task]:
        return [Task(ESTIMATE, partial(self._estimate, entry), after=("validate",))]

    def _estimate(self, entry: Entry) -> None:
        from macroround.forecasters.bvar.estimation import coefficient_table

        forecaster = self.open(entry)
        record = forecaster.estimate(entry.information_set())
        entry.write(coefficient_table(record, forecaster.transforms), "coefficients")
        record.write(entry.folder / POSTERIOR_RECORD)

    def load(self, entry: Entry) -> Fitted:
        return self.open(entry).with_posterior(PosteriorRecord.read(entry.folder / POSTERIOR_RECORD))

    def describe(
        self, entry: Entry, fitted: Any, forecasts: Mapping[str, Forecast], shared: ForecastRecord
    ) -> BvarRecord:
        fields = dict(shared) | {"notes": [*shared.notes, *fitted.record.notes]}
        return BvarRecord(**fields, settings=entry.spec.settings)

    def restore(self, results: Results[BvarRecord]) -> Fitted:
        record = results.record
        forecaster = BvarForecaster(
            title=record.title,
            headlines=record.parsed_headlines(_variables(record.settings, record.frequency)),
            settings=record.settings,
            where=lambda *keys: None,
        )
        return forecaster.with_posterior(PosteriorRecord.read(results.folder / POSTERIOR_RECORD))

    def sections(self) -> Sections:
        return BvarSections()


def _variables(settings: BvarSettings, frequency: Frequency) -> Variables:
    labels = {}
    for name, spec in settings.series.items():
        stated = spec.model_dump(include=set(VariableSpec.model_fields), exclude_unset=True)
        labels[name] = VariableSpec(**stated)
    return Variables(frequency, list(settings.series), labels=labels)
