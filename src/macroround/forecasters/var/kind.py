"""A time-series model in a round."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from macroround.errors import ConfigError
from macroround.forecast.setup import Forecast
from macroround.forecasters.entry import ModelEntry
from macroround.forecasters.kind import FORECAST_OUTPUTS, Kind, Sections, Stage, Task
from macroround.forecasters.record import ForecastRecord
from macroround.forecasters.results import Results
from macroround.forecasters.var.autoregressions import Process
from macroround.forecasters.var.forecaster import FittedVar, VarForecaster
from macroround.forecasters.var.schema import ProcessRecord, VarRecord, VarSpec
from macroround.forecasters.var.sections import VarSections
from macroround.language.variables import Variables
from macroround.periods import parse_period

Entry = ModelEntry[VarSpec]
ESTIMATE = Stage(
    "var_estimate",
    outputs=("system.json", "coefficients.parquet"),
    packages=("timeseries",),
    keys=("variables", "method", "anchor"),
    is_local=True,
    mem_mb=1000,
    minutes=10,
)
FORECAST = Stage(
    "var_forecast", outputs=FORECAST_OUTPUTS, keys=("title",), is_local=True, mem_mb=1000, minutes=10
)


class VarKind(Kind[VarSpec]):
    name = "var"
    label = "a time-series model"
    spec = VarSpec
    required_keys = ("variables",)
    record = VarRecord
    stages = (ESTIMATE,)
    forecast_stage = FORECAST

    def open(self, entry: Entry) -> VarForecaster:
        names = entry.spec.variables
        for number, name in enumerate(names):
            if name in names[:number]:
                raise ConfigError(f"'{name}' is listed twice", entry.where("variables", number))
        headlines = entry.headlines(Variables(entry.frequency, names), by_default=names)
        return VarForecaster(
            title=entry.spec.title or entry.name, headlines=headlines, method=entry.spec.method
        )

    def tasks(self, entry: Entry) -> list[Task]:
        return [Task(ESTIMATE, partial(self._estimate, entry), after=("validate",))]

    def _estimate(self, entry: Entry) -> None:
        fitted = self.open(entry).fit(entry.information_set())
        entry.write(_coefficient_table(fitted), "coefficients")
        record = ProcessRecord(
            first=str(fitted.sample[0]),
            last=str(fitted.sample[-1]),
            coefficients=fitted.process.coefficients.tolist(),
            constants=fitted.process.constants.tolist(),
            covariance=fitted.process.covariance.tolist(),
        )
        record.write(entry.folder / "system.json")

    def load(self, entry: Entry) -> FittedVar:
        return _stored(self.open(entry), entry.folder)

    def describe(
        self, entry: Entry, fitted: FittedVar, forecasts: Mapping[str, Forecast], shared: ForecastRecord
    ) -> VarRecord:
        return VarRecord(**dict(shared), method=entry.spec.method)

    def restore(self, results: Results[VarRecord]) -> FittedVar:
        record = results.record
        headlines = record.parsed_headlines(Variables(record.frequency, list(record.variables)))
        return _stored(
            VarForecaster(title=record.title, headlines=headlines, method=record.method), results.folder
        )

    def sections(self) -> Sections:
        return VarSections()


def _stored(forecaster: VarForecaster, folder: Path) -> FittedVar:
    record = ProcessRecord.read(folder / "system.json")
    process = Process(np.array(record.coefficients), np.array(record.constants), np.array(record.covariance))
    sample = pd.period_range(parse_period(record.first), parse_period(record.last))
    return FittedVar(forecaster=forecaster, process=process, sample=sample)


def _coefficient_table(fitted: FittedVar) -> pd.DataFrame:
    """With the columns of any model's coefficients.parquet. Standard errors are not computed."""
    names = fitted.forecaster.variables.endogenous
    process = fitted.process
    rows = []
    for equation, name in enumerate(names):
        terms = {}
        for period, constants in zip(fitted.sample, process.constants, strict=False):
            label = "constant" if len(process.constants) == 1 else f"constant in the season of {period}"
            terms[label] = constants[equation]
        for lag, matrix in enumerate(process.coefficients, 1):
            for other, value in zip(names, matrix[equation], strict=True):
                terms[f"{other}(-{lag})"] = value
        used = {term: value for term, value in terms.items() if value}
        rows += [(name, f"c({number})", term, used[term], np.nan) for number, term in enumerate(used, 1)]
    return pd.DataFrame(rows, columns=["equation", "coefficient", "term", "estimate", "std_error"])
