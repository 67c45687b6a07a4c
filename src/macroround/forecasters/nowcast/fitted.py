"""A nowcast with its estimates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from macroround.forecast.headlines import Headline, readings
from macroround.forecast.scenarios.checking import check_scenario
from macroround.forecast.scenarios.scenario import Scenario
from macroround.forecast.schema import UncertaintySpec
from macroround.forecast.setup import Forecast, ForecastSetup, setup_of_series
from macroround.forecasters.interface import Fitted, InformationSet
from macroround.forecasters.nowcast.evidence import Evidence
from macroround.forecasters.nowcast.projection import Projection, estimate_target, project
from macroround.forecasters.nowcast.schema import EstimatesRecord, NowcastSettings
from macroround.forecasters.nowcast.tables import indicator_table, nowcast_table
from macroround.forecasters.record import BASELINE
from macroround.language.evaluate import Evaluator


def estimate(settings: NowcastSettings, known: InformationSet) -> EstimatesRecord:
    evidence = Evidence.of(known, settings)
    notes = evidence.notes
    with threadpool_limits(1):  # the matrices are small, and the estimates must not depend on the cores
        targets = {name: estimate_target(name, evidence, settings, notes) for name in settings.targets}
    return EstimatesRecord(targets=targets, notes=list(dict.fromkeys(notes)))


@dataclass(frozen=True, eq=False, kw_only=True)
class NowcastForecast(Forecast):
    evidence: Evidence
    projections: Mapping[str, Projection]  # by target


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedNowcast(Fitted):
    """Its draws are normal, and those of two targets are independent."""

    settings: NowcastSettings
    estimates: EstimatesRecord

    def project(self, name: str, evidence: Evidence) -> Projection:
        return project(name, evidence, self.settings, self.estimates.targets[name])

    def baseline(self, known: InformationSet, horizon: int, scenario: Scenario) -> NowcastForecast:
        check_scenario(scenario, self.forecaster.headlines, self.forecaster.check_change)
        evidence = Evidence.of(known, self.settings)
        projections = {name: self.project(name, evidence) for name in self.settings.targets}
        setup = setup_of_series(self.forecaster.headlines, known.data, self.forecaster.start(known), horizon)
        assert setup.actuals is not None
        values = setup.actuals.copy()
        notes = list(scenario.notes)
        for name, projection in projections.items():
            if steps := _steps(projection, setup):
                values.loc[values.index[-steps:], name] = projection.levels(steps)
            if not projection.nowcast_steps:
                cause = f"no indicator that it can use reaches beyond {projection.target.last}"
                notes.append(f"'{name}' is not nowcast, since {cause}; it only returns to its mean")
        return NowcastForecast(
            setup=setup, values=values, notes=tuple(notes), evidence=evidence, projections=projections
        )

    def scenario(self, baseline: Forecast, scenario: Scenario) -> Forecast:
        check_scenario(scenario, self.forecaster.headlines, self.forecaster.check_change)
        return baseline

    def stored_baseline(
        self, known: InformationSet, horizon: int, values: pd.DataFrame, folder: Path
    ) -> NowcastForecast:
        """Making it again is as quick as reading it."""
        return self.baseline(known, horizon, Scenario(BASELINE))

    def draws(
        self,
        around: Forecast,
        baseline: Scenario,
        headlines: Mapping[str, Headline],
        spec: UncertaintySpec,
        rows: range,
        threads: int = 1,
    ) -> pd.DataFrame:
        setup = around.setup
        projections = as_nowcast(around).projections
        shape = (rows.stop, len(projections), len(setup.span))
        normal = np.random.default_rng(spec.seed).standard_normal(shape)[rows.start :]
        levels = {}
        for number, (name, projection) in enumerate(projections.items()):
            levels[name] = np.tile(around.values[name].to_numpy(), (len(rows), 1))
            if steps := _steps(projection, setup):
                levels[name][:, -steps:] = projection.draws(normal[:, number, :steps])
        ahead = setup.span[setup.span >= setup.start]
        keys, values = readings(headlines, Evaluator(levels, around.values.index), ahead)
        headings = pd.MultiIndex.from_tuples(keys, names=["variable", "period"])
        return pd.DataFrame(values, pd.Index(rows, name="draw"), headings)

    def tables(self, forecasts: Mapping[str, Forecast]) -> dict[str, pd.DataFrame]:
        made = as_nowcast(forecasts[BASELINE])
        projections = made.projections.values()
        return {
            "nowcast": nowcast_table(projections),
            "indicators": indicator_table(projections, made.evidence),
        }


def as_nowcast(forecast: Forecast) -> NowcastForecast:
    assert isinstance(forecast, NowcastForecast)
    return forecast


def _steps(projection: Projection, setup: ForecastSetup) -> int:
    """From the target's last published period to the end of the forecast."""
    return max(int(setup.span[-1].ordinal - projection.target.last.ordinal), 0)
