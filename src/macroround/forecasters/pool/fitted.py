"""A pool with its weights. Its own methods are so quick that they are estimated on whatever data they are given."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from macroround.forecast.headlines import Headline, readings
from macroround.forecast.scenarios.checking import check_scenario
from macroround.forecast.scenarios.scenario import Scenario
from macroround.forecast.schema import UncertaintySpec
from macroround.forecast.setup import Forecast, setup_of_series
from macroround.forecasters.indicator_models import lacking, series_for
from macroround.forecasters.interface import Fitted, InformationSet
from macroround.forecasters.pool.given import model_forecasts
from macroround.forecasters.pool.schema import PoolSettings
from macroround.forecasters.record import BASELINE
from macroround.language.evaluate import Evaluator
from macroround.timeseries.cautions import cautions
from macroround.timeseries.indicators import make_indicators
from macroround.timeseries.members import Members
from macroround.timeseries.methods import DEFAULT_METHODS
from macroround.timeseries.origin import Origin
from macroround.timeseries.record import Record, past_record
from macroround.timeseries.series import DRAWS
from macroround.timeseries.suite import PooledForecast, origin_of
from macroround.timeseries.tables import by_variable, pool_tables
from macroround.timeseries.targets import make_target


class _Today(NamedTuple):
    origins: dict[str, Origin]  # by target
    members: dict[str, Members]
    notes: list[str]


@dataclass(frozen=True, eq=False, kw_only=True)
class PoolForecast(Forecast):
    pooled: Mapping[str, PooledForecast]  # by target, but for those that are published to the end


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedPool(Fitted):
    settings: PoolSettings
    weights: Mapping[str, Mapping[str, float]]  # by target and member
    records: Mapping[str, Record] = field(
        default_factory=dict
    )  # a restored pool has none, and is not drawn from

    def baseline(self, known: InformationSet, horizon: int, scenario: Scenario) -> PoolForecast:
        check_scenario(scenario, self.forecaster.headlines, self.forecaster.check_change)
        setup = setup_of_series(self.forecaster.headlines, known.data, self.forecaster.start(known), horizon)
        assert setup.actuals is not None
        today = _today(self.settings, known)
        values = setup.actuals.copy()
        pooled = {}
        for name, origin in today.origins.items():
            if (steps := setup.span[-1].ordinal - origin.target.last.ordinal) < 1:
                continue
            members = today.members[name]
            weights = np.array([self.weights[name].get(member, 0.0) for member in members.names])
            pooled[name] = PooledForecast(origin, members, weights / weights.sum(), steps)
            values.loc[values.index[-steps:], name] = pooled[name].levels
        return PoolForecast(setup=setup, values=values, notes=(*scenario.notes, *today.notes), pooled=pooled)

    def scenario(self, baseline: Forecast, scenario: Scenario) -> Forecast:
        check_scenario(scenario, self.forecaster.headlines, self.forecaster.check_change)
        return baseline

    def stored_baseline(
        self, known: InformationSet, horizon: int, values: pd.DataFrame, folder: Path
    ) -> PoolForecast:
        return self.baseline(known, horizon, Scenario(BASELINE))

    def early_estimates(self, forecast: Forecast) -> dict[str, pd.Period]:
        ends = {}
        for name, pooled in _own(forecast).pooled.items():
            if steps := min(pooled.origin.nowcast_steps, pooled.steps):
                ends[name] = forecast.values.index[-1] - pooled.steps + steps
        return ends

    def cautions(self, forecast: Forecast) -> list[str]:
        """How an indicator was read, or why it was left out, is for the modeller."""
        found = []
        for pooled in _own(forecast).pooled.values():
            found += cautions(pooled.origin)
        return found

    def draws(
        self,
        around: Forecast,
        baseline: Scenario,
        headlines: Mapping[str, Headline],
        spec: UncertaintySpec,
        rows: range,
        threads: int = 1,
    ) -> pd.DataFrame:
        """Each target is drawn by itself, so the draws of two targets are independent."""
        generator = np.random.default_rng(spec.seed)
        columns: dict[str, Any] = {}
        for name, series in around.values.items():
            columns[name] = np.tile(series.to_numpy(), (len(rows), 1))
        for name, pooled in _own(around).pooled.items():
            levels = pooled.draws(self.records[name], max(spec.draws, DRAWS), generator)
            columns[name][:, -pooled.steps :] = levels[rows.start : rows.stop]
        span = around.setup.span
        keys, values = readings(
            headlines, Evaluator(columns, around.values.index), span[span >= around.setup.start]
        )
        headings = pd.MultiIndex.from_tuples(keys, names=["variable", "period"])
        return pd.DataFrame(values, pd.Index(rows, name="draw"), headings)

    def tables(self, forecasts: Mapping[str, Forecast]) -> dict[str, pd.DataFrame]:
        pooled = _own(forecasts[BASELINE]).pooled
        return by_variable({name: pool_tables(each, self.records[name]) for name, each in pooled.items()})


def past_records(settings: PoolSettings, known: InformationSet) -> dict[str, Record]:
    """By target."""
    today = _today(settings, known)
    return {name: past_record(origin, today.members[name]) for name, origin in today.origins.items()}


def _today(settings: PoolSettings, known: InformationSet) -> _Today:
    series = series_for(known, settings)
    targets = [make_target(name, nature, series[name]) for name, nature in settings.targets.items()]
    indicators, notes = make_indicators(series)
    notes += [lacking(name) for name in settings.indicators or () if name not in series]
    today = _Today({}, {}, notes)
    for target in targets:
        today.origins[target.name], left_out = origin_of(target, indicators, targets)
        today.notes.extend([*left_out, *cautions(today.origins[target.name])])
        methods = settings.methods or DEFAULT_METHODS[target.nature]
        today.members[target.name] = Members(methods, model_forecasts(known.members, target))
    return today


def _own(forecast: Forecast) -> PoolForecast:
    assert isinstance(forecast, PoolForecast)
    return forecast
