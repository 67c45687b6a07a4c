"""A Bayesian VAR with its posterior."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from macroround.forecast.headlines import Headline, readings
from macroround.forecast.scenarios.checking import check_scenario
from macroround.forecast.scenarios.scenario import Scenario
from macroround.forecast.schema import UncertaintySpec
from macroround.forecast.setup import Forecast, ForecastSetup
from macroround.forecasters.bvar.conditions import with_changes
from macroround.forecasters.bvar.projection import Projection
from macroround.forecasters.bvar.sample import last_unbroken_run
from macroround.forecasters.bvar.schema import PosteriorRecord
from macroround.forecasters.bvar.transforms import Transforms
from macroround.forecasters.interface import Fitted, InformationSet
from macroround.frames import extend
from macroround.language.evaluate import Array, Evaluator

BLOCK = 250  # draws that share a seed, so that none depends on how they are split into jobs


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedBvar(Fitted):
    record: PosteriorRecord
    transforms: Transforms

    def baseline(self, known: InformationSet, horizon: int, scenario: Scenario) -> Forecast:
        check_scenario(scenario, self.forecaster.headlines, self.forecaster.check_change)
        projection = self._projection(self._setup(known, horizon))
        return with_changes(projection, projection.values_of(projection.expected()), scenario)

    def scenario(self, baseline: Forecast, scenario: Scenario) -> Forecast:
        check_scenario(scenario, self.forecaster.headlines, self.forecaster.check_change)
        return with_changes(self._projection(baseline.setup), baseline.values, scenario)

    def stored_baseline(
        self, known: InformationSet, horizon: int, values: pd.DataFrame, folder: Path
    ) -> Forecast:
        return Forecast(setup=self._setup(known, horizon), values=values)

    def draws(
        self,
        around: Forecast,
        baseline: Scenario,
        headlines: Mapping[str, Headline],
        spec: UncertaintySpec,
        rows: range,
        threads: int = 1,
    ) -> pd.DataFrame:
        """Actuals hold in every draw. Judgement moves the draws as it moved the forecast, and does not narrow them."""
        setup = around.setup
        assert setup.actuals is not None
        periods = setup.actuals.index
        projection = self._projection(setup)
        judgement = projection.path_of(around.values) - projection.expected()
        ahead = setup.span[setup.span >= setup.start]
        keys, central = readings(headlines, Evaluator.on(around.values), ahead)

        def block(number: int) -> Array:
            paths = projection.drawn(BLOCK, np.random.default_rng([spec.seed, number]))
            levels = projection.levels_of(paths + judgement)
            columns = dict(zip(setup.endogenous, np.moveaxis(levels, 2, 0), strict=True))
            _, values = readings(headlines, Evaluator(columns, periods), ahead)
            return np.broadcast_to(values, (BLOCK, len(keys)))

        first_block = rows.start // BLOCK
        blocks = [block(number) for number in range(first_block, rows.stop // BLOCK + 1)]
        values = np.concatenate(blocks)[np.array(rows, dtype=int) - first_block * BLOCK]
        has_failed = ~np.isfinite(values[:, np.isfinite(central)]).all(axis=1)
        values[has_failed] = np.nan
        headings = pd.MultiIndex.from_tuples(keys, names=["variable", "period"])
        return pd.DataFrame(values, pd.Index(rows, name="draw"), headings)

    def _projection(self, setup: ForecastSetup) -> Projection:
        return Projection.of(self.record, self.transforms, setup)

    def _setup(self, known: InformationSet, horizon: int) -> ForecastSetup:
        """The span starts after the last period before the forecast that has every series."""
        start = self.forecaster.start(known)
        last = start + horizon - 1
        levels = known.data.reindex(columns=list(self.transforms.by_name))
        complete = last_unbroken_run(levels.loc[: start - 1])
        first = start if complete.empty else complete.index[-1] + 1
        return ForecastSetup(
            headlines=self.forecaster.headlines,
            span=pd.period_range(first, last, name="period"),
            start=start,
            actuals=extend(levels, last).loc[:last],
        )
