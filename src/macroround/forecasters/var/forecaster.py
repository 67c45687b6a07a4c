"""A time-series model as a forecaster. It has no assumptions and takes no judgement."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd

from macroround.errors import ConfigError, DataError, listing
from macroround.forecast.headlines import Headline, Headlines, readings
from macroround.forecast.scenarios.checking import ChangeCheck, check_scenario
from macroround.forecast.scenarios.scenario import Change, Scenario
from macroround.forecast.schema import UncertaintySpec
from macroround.forecast.setup import Forecast, ForecastSetup, setup_of_series
from macroround.forecast.uncertainty.quantiles import covariance_root
from macroround.forecasters.interface import Fitted, Forecaster, InformationSet, Quantiles
from macroround.forecasters.var.autoregressions import METHODS, Process
from macroround.language.evaluate import Array, Evaluator
from macroround.language.tree import Variable
from macroround.language.variables import DataNeeds
from macroround.periods import PER_YEAR, describe_periods

FEWEST_OBSERVATIONS = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class VarForecaster(Forecaster):
    method: str  # one of METHODS

    @property
    def needs(self) -> DataNeeds:
        return DataNeeds(self.title, self.variables.frequency, self.variables.endogenous)

    @property
    def check_change(self) -> ChangeCheck:
        return _refuse_change

    def fit(self, known: InformationSet) -> FittedVar:
        """On the last unbroken run of periods before the start in which every series is known."""
        names = list(self.variables.endogenous)
        past = known.data.reindex(columns=names).loc[: self.start(known) - 1]
        is_complete = past.notna().all(axis=1)
        past = past.loc[: past.index[is_complete].max()] if is_complete.any() else past.iloc[:0]
        gaps = past.index[past.isna().any(axis=1)]
        sample = past.loc[gaps[-1] + 1 :] if len(gaps) else past
        if len(sample) < FEWEST_OBSERVATIONS:
            cause = f"needs {FEWEST_OBSERVATIONS} periods in a row with all of {listing(names)}, and has {len(sample)}"
            raise DataError(f"{self.title} {cause}")
        process = METHODS[self.method](sample.to_numpy(), PER_YEAR[self.variables.frequency])
        return FittedVar(forecaster=self, process=process, sample=sample.index)


def _refuse_change(change: Change, scenario: Scenario, headlines: Headlines) -> None:
    raise ConfigError(
        "a time-series model takes no 'changes': it forecasts from its data alone", change.where()
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedVar(Fitted):
    """Its draws and quantiles take the errors for normal, and leave out the uncertainty of the coefficients."""

    process: Process
    sample: pd.PeriodIndex  # its first period has season 0

    def baseline(self, known: InformationSet, horizon: int, scenario: Scenario) -> Forecast:
        check_scenario(scenario, self.forecaster.headlines, _refuse_change)
        setup = self._setup(known, horizon)
        assert setup.actuals is not None
        no_errors = np.zeros((1, len(setup.span), len(setup.endogenous)))
        (path,) = self._paths(setup, no_errors)
        values = pd.DataFrame(path, setup.actuals.index, setup.endogenous)
        return Forecast(setup=setup, values=values, notes=scenario.notes)

    def scenario(self, baseline: Forecast, scenario: Scenario) -> Forecast:
        check_scenario(scenario, self.forecaster.headlines, _refuse_change)
        return baseline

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
        setup = around.setup
        assert setup.actuals is not None
        shape = (rows.stop, len(setup.span), len(setup.endogenous))
        normal = np.random.default_rng(spec.seed).standard_normal(shape)[rows.start :]
        paths = self._paths(setup, normal @ covariance_root(self.process.covariance).T)
        columns = {name: paths[:, :, number] for number, name in enumerate(setup.endogenous)}
        ahead = setup.span[setup.span >= setup.start]
        keys, values = readings(headlines, Evaluator(columns, setup.actuals.index), ahead)
        _, central = readings(headlines, Evaluator.on(around.values), ahead)
        failed = np.isnan(values[:, np.isfinite(central)]).any(axis=1, keepdims=True)
        headings = pd.MultiIndex.from_tuples(keys, names=["variable", "period"])
        return pd.DataFrame(np.where(failed, np.nan, values), pd.Index(rows, name="draw"), headings)

    def quantiles(
        self,
        around: Forecast,
        baseline: Scenario,
        headlines: Mapping[str, Headline],
        spec: UncertaintySpec,
        levels: Array,
    ) -> Quantiles:
        """Exact, where every headline is one of the series and no actual lies ahead."""
        from statsmodels.tsa.vector_ar.var_model import forecast_cov, ma_rep

        setup = around.setup
        is_plain = all(
            each.periodic is Variable(name, 0) and each.annual is None for name, each in headlines.items()
        )
        if not is_plain or any(setup.observed(name, setup.span).any() for name in setup.endogenous):
            return super().quantiles(around, baseline, headlines, spec, levels)
        steps = len(setup.span)
        covariances = forecast_cov(ma_rep(self.process.coefficients, steps), self.process.covariance, steps)
        normal = np.array([NormalDist().inv_cdf(level) for level in levels])
        values = {}
        for period, covariance in zip(setup.span, covariances, strict=True):
            for name, variance in zip(setup.endogenous, np.diag(covariance), strict=True):
                values[name, str(period)] = around.values.at[period, name] + np.sqrt(variance) * normal
        return Quantiles(values, np.nan)

    def _setup(self, known: InformationSet, horizon: int) -> ForecastSetup:
        return setup_of_series(self.forecaster.headlines, known.data, self.forecaster.start(known), horizon)

    def _paths(self, setup: ForecastSetup, errors: Array) -> Array:
        """By draw, period and series, history included. `errors` are by draw, period of the span and series.

        An actual within the span stands in place of its forecast, and feeds later periods.
        """
        assert setup.actuals is not None
        coefficients, constants, _ = self.process
        needed = setup.actuals.reindex(pd.period_range(end=setup.span[0] - 1, periods=len(coefficients)))
        if len(gaps := needed.index[needed.isna().any(axis=1)]):
            raise DataError(f"{self.forecaster.title} needs all its series in {describe_periods(gaps)}")
        paths = np.tile(setup.actuals.to_numpy(), (len(errors), 1, 1))
        for step, period in enumerate(setup.span):
            row = setup.actuals.index.get_loc(period)
            season = (period.ordinal - self.sample[0].ordinal) % len(constants)
            made = constants[season] + errors[:, step]
            for lag, matrix in enumerate(coefficients, 1):
                made += np.einsum("dv,ev->de", paths[:, row - lag], matrix)
            paths[:, row] = np.where(np.isnan(paths[:, row]), made, paths[:, row])
        return paths
