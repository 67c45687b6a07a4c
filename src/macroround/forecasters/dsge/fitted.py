"""A DSGE model with its parameters."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from macroround.dsge.calibrated import calibration_table
from macroround.dsge.observations import Basis
from macroround.dsge.posterior import Posterior
from macroround.dsge.properties import properties
from macroround.files import read_parquet
from macroround.forecast.headlines import Headline
from macroround.forecast.scenarios.checking import check_scenario
from macroround.forecast.scenarios.scenario import Scenario
from macroround.forecast.schema import UncertaintySpec
from macroround.forecast.setup import Forecast
from macroround.forecasters.dsge.conditions import (
    conditions_from_table,
    conditions_table,
    judgement_from_table,
)
from macroround.forecasters.dsge.draws import draw_headlines
from macroround.forecasters.dsge.observed import ObservedModel
from macroround.forecasters.dsge.projection import DsgeForecast, DsgeSetup, project_baseline, project_scenario
from macroround.forecasters.interface import Fitted, InformationSet
from macroround.forecasters.record import BASELINE
from macroround.frames import extend, to_frame, to_table

PARAMETER_DRAWS = 500


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedDsge(Fitted):
    observing: Callable[[InformationSet, Basis | None], ObservedModel]
    parameters: Mapping[str, float]  # those that differ from the file's
    basis: Basis | None = None  # how the data of their estimate were prepared
    posterior: Posterior | None = None  # without it, the draws leave out the uncertainty of the parameters

    def baseline(self, known: InformationSet, horizon: int, scenario: Scenario) -> DsgeForecast:
        check_scenario(scenario, self.forecaster.headlines, self.forecaster.check_change)
        return project_baseline(self._setup(known, horizon), scenario)

    def scenario(self, baseline: Forecast, scenario: Scenario) -> DsgeForecast:
        check_scenario(scenario, self.forecaster.headlines, self.forecaster.check_change)
        return project_scenario(as_dsge(baseline), scenario)

    def draws(
        self,
        around: Forecast,
        baseline: Scenario,
        headlines: Mapping[str, Headline],
        spec: UncertaintySpec,
        rows: range,
        threads: int = 1,
    ) -> pd.DataFrame:
        forecast = as_dsge(around)
        parameters = None
        if self.posterior:
            parameters = self.posterior.sample(forecast.setup.observed_model.model, PARAMETER_DRAWS)
        return draw_headlines(forecast, headlines, parameters, spec.draws, spec.seed).iloc[rows]

    def tables(self, forecasts: Mapping[str, Forecast]) -> dict[str, pd.DataFrame]:
        baseline = as_dsge(forecasts[BASELINE])
        setup = baseline.setup
        tables = {
            "given": to_table(baseline.given),
            "conditions": conditions_table(baseline.conditions, setup.judgement),
        }
        if setup.observed_model.names.is_calibrated:  # no job of estimation has written these
            model = setup.observed_model.model
            tables["coefficients"] = calibration_table(model)
            for result in (properties(model), setup.past):
                tables |= {f"dsge/{name}": table for name, table in vars(result).items()}
        return tables

    def stored_baseline(
        self, known: InformationSet, horizon: int, values: pd.DataFrame, folder: Path
    ) -> DsgeForecast:
        stored = read_parquet(folder / "conditions.parquet")
        setup = replace(self._setup(known, horizon), judgement=judgement_from_table(stored))
        shape = {"index": setup.actuals.index, "columns": self.forecaster.variables.names}
        given = to_frame(read_parquet(folder / "given.parquet")).reindex(**shape)
        conditions = conditions_from_table(stored, setup.span)
        return DsgeForecast(setup=setup, values=values.reindex(**shape), given=given, conditions=conditions)

    def _setup(self, known: InformationSet, horizon: int) -> DsgeSetup:
        observed = self.observing(known, self.basis)
        span = pd.period_range(observed.start, periods=horizon, name="period")
        return DsgeSetup(
            headlines=self.forecaster.headlines,
            span=span,
            start=observed.start,
            actuals=extend(known.data[observed.names.measured], span[-1]).loc[: span[-1]],
            observed_model=observed,
            parameters=self.parameters,
        )


def as_dsge(forecast: Forecast) -> DsgeForecast:
    assert isinstance(forecast, DsgeForecast)
    return forecast
