"""Carry exogenous variables past their last observation, each by its stated rule."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from macroround.errors import ConfigError, DataError, Where, listing
from macroround.forecast.scenarios.dates import resolve
from macroround.forecast.scenarios.scenario import Assumption
from macroround.forecast.schema import AssumptionSpec
from macroround.frames import extend
from macroround.periods import PER_YEAR, frequency_of

SPARE_OBSERVATIONS = 8  # that an ARIMA model needs beyond its lags


def project(
    data: pd.DataFrame,
    rules: Mapping[str, Assumption],
    names: Sequence[str],
    start: pd.Period,
    last: pd.Period,
    where: Where = None,
) -> pd.DataFrame:
    """The data, with each of `names` reaching `last`. An observation is never overwritten."""
    data = extend(data, last)
    short = [name for name in names if name in data and pd.isna(data.at[last, name])]
    if lacking := [name for name in short if name not in rules]:
        verb = "goes" if len(lacking) == 1 else "go"
        raise ConfigError(
            f"no assumption says how {listing(lacking, 20)} {verb} on to {last}; "
            f"add one under 'assumptions', such as '{lacking[0]}: hold'",
            where,
        )
    longer = {}
    for name in short:
        known = data.loc[:last, name]
        if known.isna().all():
            raise DataError(f"{name} has no observation to go on from", rules[name].where)
        history = known.loc[known.first_valid_index() : known.last_valid_index()]
        ahead = pd.period_range(history.index[-1] + 1, last)
        longer[name] = data[name].fillna(pd.Series(_follow(history, ahead, rules[name], start), index=ahead))
    return data.assign(**longer)


def describe(spec: AssumptionSpec) -> str:
    """The rule in words."""
    match spec.rule:
        case "hold" if spec.average_over > 1:
            return f"held at the mean of its last {spec.average_over} values"
        case "hold":
            return "held at its last value"
        case "revert":
            mean = f"the mean of its last {spec.average_over} values"
            return f"returns to {mean}, keeping {spec.decay:g} of the gap each period"
        case "growth":
            return f"grows at {_growth_in_words(spec)}"
        case "same_period":
            words = "the same period a year earlier"
            if spec.average_over > 1:
                words = f"the same period's mean over {spec.average_over} years"
            if growth := _growth_in_words(spec):
                words += f", growing at {growth}"
            return words
        case "path":
            return "given path: " + ", ".join(f"{value:g} in {date}" for date, value in spec.values.items())
    words = f"ARIMA{spec.order}"
    if any(spec.seasonal_order):
        words += str(spec.seasonal_order)
    return f"{words} forecast of its log" if spec.log else f"{words} forecast"


def _growth_in_words(spec: AssumptionSpec) -> str:
    if spec.growth_over:
        return f"its average rate of the last {spec.growth_over} years"
    return "" if spec.rate is None else f"{spec.rate:g}% a year"


def _follow(history: pd.Series, ahead: pd.PeriodIndex, rule: Assumption, start: pd.Period) -> np.ndarray:
    """A value for each period `ahead`. Dates such as `start+2` count from `start`."""
    spec = rule.spec
    per_year = PER_YEAR[frequency_of(ahead)]
    steps = np.arange(len(ahead))
    match spec.rule:
        case "hold":
            return np.full(len(ahead), _recent(history, spec.average_over, rule).mean())
        case "revert":
            assert spec.decay is not None
            anchor = _recent(history, spec.average_over, rule).mean()
            return anchor + (history.iloc[-1] - anchor) * spec.decay ** (steps + 1)
        case "growth":
            return history.iloc[-1] * _yearly_factor(history, rule, per_year) ** ((steps + 1) / per_year)
        case "same_period":
            factor = _yearly_factor(history, rule, per_year)
            years = _recent(history, spec.average_over * per_year, rule).reshape(-1, per_year)
            ages = np.arange(len(years))[::-1, None]
            last_year = (years * factor**ages).mean(axis=0)
            return last_year[steps % per_year] * factor ** (steps // per_year + 1)
        case "path":  # straight lines between the points given, level after the last
            points = {history.index[-1].ordinal: history.iloc[-1]}
            for date, value in spec.values.items():
                first, last = resolve(date, start, rule.where)
                points |= dict.fromkeys(range(max(first, ahead[0]).ordinal, last.ordinal + 1), value)
            ordinals = sorted(points)
            return np.interp(ahead.asi8, ordinals, [points[ordinal] for ordinal in ordinals])
    _recent(history, sum(spec.order) + per_year * sum(spec.seasonal_order) + SPARE_OBSERVATIONS, rule)
    return _arima(history, len(ahead), rule, per_year)


def _recent(history: pd.Series, count: int, rule: Assumption) -> np.ndarray:
    """The last `count` values. Raises if any is missing."""
    values = history.to_numpy()[-count:]
    if len(values) < count or np.isnan(values).any():
        cause = f"the rule for {history.name} needs {count} observations up to {history.index[-1]}"
        raise DataError(f"{cause}, and has {np.isfinite(values).sum()}", rule.where)
    return values


def _yearly_factor(history: pd.Series, rule: Assumption, per_year: int) -> float:
    """1.03 for growth of 3% a year."""
    if not rule.spec.growth_over:
        return 1 + (rule.spec.rate or 0) / 100
    # Whole years at both ends, so that the season does not enter.
    years = max(1, min(rule.spec.growth_over, len(history) // per_year - 1))
    totals = _recent(history, (years + 1) * per_year, rule).reshape(-1, per_year).sum(axis=1)
    if totals[0] * totals[-1] <= 0:
        raise DataError(f"{history.name} is zero or changes sign, so it has no growth rate", rule.where)
    return (totals[-1] / totals[0]) ** (1 / years)


def _arima(history: pd.Series, count: int, rule: Assumption, per_year: int) -> np.ndarray:
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    spec = rule.spec
    if spec.log and (history <= 0).any():
        raise DataError(f"{history.name} is not positive in {history.index[history <= 0][0]}", rule.where)
    values = np.log(history.to_numpy()) if spec.log else history.to_numpy()
    # The optimiser and the diffuse start both expect numbers near 1.
    level = np.nanmean(values)
    scale = np.nanstd(np.diff(values)) or 1.0
    seasonal = (*spec.seasonal_order, per_year if any(spec.seasonal_order) else 0)
    drift = "c" if spec.order[1] + seasonal[1] < 2 else "n"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            model = SARIMAX((values - level) / scale, order=spec.order, seasonal_order=seasonal, trend=drift)
            fit = model.fit(disp=False, maxiter=500)
            if not fit.mle_retvals["converged"]:
                fit = model.fit(fit.params, disp=False, maxiter=5000, method="nm")
    except (ValueError, np.linalg.LinAlgError) as error:
        raise DataError(f"the ARIMA model of {history.name} cannot be fitted: {error}", rule.where) from None
    if not fit.mle_retvals["converged"]:
        raise DataError(f"the ARIMA model of {history.name} did not converge; try a lower order", rule.where)
    forecast = level + scale * np.asarray(fit.forecast(count))
    return np.exp(forecast) if spec.log else forecast
