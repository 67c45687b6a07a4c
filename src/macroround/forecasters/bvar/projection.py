"""The paths of an estimated Bayesian VAR over one span. They are in z, the levels or their logs: see `transforms`."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macroround.errors import DataError, SolveError, listing
from macroround.forecast.setup import ForecastSetup
from macroround.forecasters.bvar.estimation import OUTLIER_DECAY, SCALE_DECIMALS, posterior_of
from macroround.forecasters.bvar.schema import PosteriorRecord
from macroround.forecasters.bvar.transforms import Transforms
from macroround.language.evaluate import Array
from macroround.periods import describe_periods, parse_period
from macroround.timeseries.bvar import Parameters, Posterior, forecast_draws, forecast_mean, scales_ahead


@dataclass(frozen=True, eq=False, kw_only=True)
class Projection:
    setup: ForecastSetup
    transforms: Transforms
    posterior: Posterior
    mean: Parameters  # of the model in z
    initial: Array  # the periods before the span that its lags reach, by variables
    known: Array  # span by variables: the actuals, and NaN elsewhere
    scales: Array  # s(t) over the span
    past_scales: Array  # by period of the sample: s(t) in an outlier itself, and otherwise 1

    @classmethod
    def of(cls, record: PosteriorRecord, transforms: Transforms, setup: ForecastSetup) -> Projection:
        assert setup.actuals is not None
        posterior = posterior_of(record)
        mean = posterior.mean().in_levels(transforms.spans)
        initial = setup.actuals.reindex(pd.period_range(end=setup.span[0] - 1, periods=mean.lags))
        is_missing = initial.isna()
        if is_missing.any(axis=None):
            names = listing(initial.columns[is_missing.any()])
            periods = describe_periods(initial.index[is_missing.any(axis=1)])
            raise DataError(f"the lags of the Bayesian VAR need {names} in {periods}")
        return cls(
            setup=setup,
            transforms=transforms,
            posterior=posterior,
            mean=mean,
            initial=transforms.in_logs(initial),
            known=transforms.in_logs(setup.actuals.loc[setup.span]),
            scales=_scales_over(setup, record),
            past_scales=_past_scales(record, OUTLIER_DECAY[setup.frequency]),
        )

    @property
    def _first_season(self) -> int:
        """That of the first row of `initial`. Season 0 is the first of a year."""
        return (self.setup.span[0].ordinal - len(self.initial)) % self.mean.constants.shape[1]

    def expected(self) -> Array:
        """Span by variables: the forecast given the actuals, at the posterior mean."""
        return forecast_mean(
            self.mean, self.initial, self.known, first_season=self._first_season, scales=self.scales
        )

    def drawn(self, count: int, generator: np.random.Generator) -> Array:
        """Draws by span by variables, given the actuals. In periods without any, outliers recur as in the sample."""
        parameters = self.posterior.draw(count, generator).in_levels(self.transforms.spans)
        recurring = generator.choice(self.past_scales, (count, len(self.scales)))
        is_open = np.isnan(self.known).all(axis=1)
        scales = np.maximum(self.scales, np.where(is_open, recurring, 1.0))
        return forecast_draws(
            parameters, self.initial, self.known, generator, first_season=self._first_season, scales=scales
        )

    def response(self, moves: Array) -> Array:
        """Span by variables: the likeliest change of a path, given `moves` with NaN where free. No actual moves."""
        conditions = np.where(np.isnan(self.known), moves, 0.0)
        without_constants = self.mean._replace(constants=np.zeros_like(self.mean.constants))
        return forecast_mean(without_constants, np.zeros_like(self.initial), conditions, scales=self.scales)

    def surprises(self, response: Array) -> Array:
        """By period: the size of the shocks behind a response, in standard deviations."""
        errors = response.copy()
        for lag, matrix in enumerate(self.mean.coefficients[0], 1):
            errors[lag:] -= response[:-lag] @ matrix.T
        shocks = np.linalg.solve(self.mean.error_root[0], errors.T)
        return np.linalg.norm(shocks, axis=0) / self.scales

    def path_of(self, values: pd.DataFrame) -> Array:
        """Span by variables, from a forecast's values."""
        return self.transforms.in_logs(values.loc[self.setup.span])

    def levels_of(self, paths: Array) -> Array:
        """From draws by span by variables: the same in the databank's units, after the history."""
        assert self.setup.actuals is not None
        levels = np.tile(self.setup.actuals.to_numpy(), (len(paths), 1, 1))
        ahead = levels[:, -len(self.setup.span) :]
        np.copyto(ahead, self.transforms.in_levels(paths), where=np.isnan(self.known))
        return levels

    def values_of(self, path: Array) -> pd.DataFrame:
        """A forecast's values, history included."""
        assert self.setup.actuals is not None
        (levels,) = self.levels_of(path[None])
        values = pd.DataFrame(levels, self.setup.actuals.index, self.setup.endogenous)
        ahead = values.loc[self.setup.span]
        has_vanished = ahead.eq(0) & ahead.columns.isin(self.transforms.logged)
        is_lost = has_vanished | ~np.isfinite(ahead)
        if is_lost.any(axis=None):
            names = listing(ahead.columns[is_lost.any()])
            raise SolveError(f"the forecast of {names} explodes by {ahead.index[is_lost.any(axis=1)][0]}")
        return values


def _scales_over(setup: ForecastSetup, record: PosteriorRecord) -> Array:
    """Within the sample, as they were estimated. After it, the last one goes on fading."""
    last = parse_period(record.last)
    steps = max(0, setup.span[-1].ordinal - last.ordinal)
    fading = scales_ahead(record.scales.get(record.last, 1.0), steps, OUTLIER_DECAY[setup.frequency])
    later = pd.period_range(last + 1, periods=steps).astype(str)
    by_period = record.scales | dict(zip(later, fading, strict=True))
    return np.array([by_period.get(str(period), 1.0) for period in setup.span])


def _past_scales(record: PosteriorRecord, decay: float) -> Array:
    """A scale that is only what remains of the one before marks no outlier."""
    periods = pd.period_range(parse_period(record.first), parse_period(record.last)).astype(str)
    scales = np.array([record.scales.get(period, 1.0) for period in periods])
    remainders = 1 + (scales[:-1] - 1) * decay
    is_outlier = scales[1:] > remainders + 10.0**-SCALE_DECIMALS
    return np.where(is_outlier, scales[1:], 1.0)
