"""Combine and score the forecasts made at past origins.

A table of forecasts has `origin, method, variable, period, horizon, value` and a list of `quantiles` at
`LEVELS`. Rows of the method `history` hold the figures as they were known at the origin.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from macroround.language.evaluate import Array

LEVELS = (np.arange(50) + 0.5) / 50
LOWER, UPPER = 2, 47  # the places of 5% and 95%
HISTORY = "history"
YARDSTICK = "random_walk"
MEAN = "mean"  # the other yardstick
COMBINED = "combined"
FEWEST_ERRORS = 4  # until each member has this many, the weights are equal


def combine(forecasts: pd.DataFrame, members: Sequence[str]) -> pd.DataFrame:
    """Average values and quantiles with weights in inverse proportion to past mean squared errors.

    At each origin only errors known by then count, measured against the data as they then stood.
    """
    pool = forecasts[forecasts["method"].isin(members)]
    seen = forecasts[forecasts["method"] == HISTORY]
    history = seen.set_index(["origin", "variable", "period"])["value"].to_dict()
    rows = []
    for (variable, horizon), made in pool.groupby(["variable", "horizon"], sort=False):
        values = made.pivot(index="period", columns="method", values="value")
        for origin, now in made.groupby("origin", sort=False):
            known = [history.get((origin, variable, period), np.nan) for period in values.index]
            weights = _weights(values[now["method"]].sub(known, axis=0).dropna())
            shares = [f"{name} {weight:.2f}" for name, weight in zip(now["method"], weights, strict=True)]
            rows.append(
                {
                    "origin": origin,
                    "method": COMBINED,
                    "variable": variable,
                    "period": now["period"].iloc[0],
                    "horizon": horizon,
                    "value": weights @ now["value"].to_numpy(),
                    "quantiles": weights @ np.stack(now["quantiles"].tolist()),
                    "weights": ", ".join(shares),
                }
            )
    return pd.DataFrame(rows)


def _weights(errors: pd.DataFrame) -> Array:
    """One for each column of past errors. They add up to one."""
    weights = np.ones(errors.shape[1])
    if len(errors) >= FEWEST_ERRORS:
        weights = 1 / ((errors**2).mean().to_numpy() + 1e-300)
    return np.asarray(weights / weights.sum())


def crps(quantiles: Array, outcomes: Array) -> Array:
    """The continuous ranked probability score: twice the mean pinball loss over `LEVELS`."""
    gaps = outcomes[:, None] - quantiles
    return 2 * np.mean(gaps * (LEVELS - (gaps < 0)), axis=1)


def diebold_mariano(errors: Array, rival: Array, horizon: int) -> tuple[float, float]:
    """The statistic on squared errors, negative if `errors` are smaller, and its two-sided p-value.

    With Harvey, Leybourne and Newbold's small-sample correction. Bartlett weights are used if the
    plain sum of `horizon - 1` autocovariances is not positive. NaN with too few errors.
    """
    from scipy.special import stdtr

    loss = errors**2 - rival**2
    count = len(errors)
    if count < horizon + 2 or np.ptp(loss) == 0:
        return np.nan, np.nan
    centred = loss - loss.mean()
    moments = np.correlate(centred, centred, "full")[count - 1 : count - 1 + horizon] / count
    variance = 2 * moments.sum() - moments[0]
    if variance <= 0:
        variance = 2 * moments @ (1 - np.arange(horizon) / horizon) - moments[0]
    correction = (count + 1 - 2 * horizon + horizon * (horizon - 1) / count) / count
    statistic = loss.mean() * np.sqrt(correction * count / variance)
    return float(statistic), float(2 * stdtr(count - 1, -abs(statistic)))


def score(forecasts: pd.DataFrame, horizons: Sequence[int]) -> pd.DataFrame:
    """Scores by method, variable and horizon, from forecasts that have an `actual`.

    Each method is compared with the random walk and the historical mean on the origins at which it gave a forecast.
    """
    keys = ["variable", "horizon", "origin"]
    made = forecasts[forecasts["horizon"].isin(horizons)].dropna(subset=["value", "actual"])
    made = made.assign(error=made["value"] - made["actual"])
    for method in (YARDSTICK, MEAN):
        errors = made[made["method"] == method].set_index(keys)["error"]
        made = made.join(errors.rename(method), on=keys)
    groups = ["variable", "horizon", "method"]
    rows = []
    for (variable, horizon, method), group in made.sort_values("origin").groupby(groups):
        rows.append((variable, horizon, method, *_scores(group, horizon)))
    return pd.DataFrame(rows, columns=[*groups, *_Scores._fields])


class _Scores(NamedTuple):
    origins: int
    bias: float
    rmsfe: float
    relative_rmsfe: float
    dm_statistic: float
    dm_p_value: float
    crps: float
    coverage_90: float
    relative_to_mean: float
    dm_p_value_to_mean: float


def _scores(forecasts: pd.DataFrame, horizon: int) -> _Scores:
    errors = forecasts["error"].to_numpy(float)
    rival = forecasts[YARDSTICK].to_numpy(float)
    of_mean = forecasts[MEAN].to_numpy(float)
    actual = forecasts["actual"].to_numpy(float)
    quantiles = np.stack(forecasts["quantiles"].tolist())
    rmsfe = np.sqrt(np.mean(errors**2))
    rival_rmsfe = np.sqrt(np.mean(rival**2))
    mean_rmsfe = np.sqrt(np.mean(of_mean**2))
    statistic, p_value = diebold_mariano(errors, rival, horizon)
    is_inside = (quantiles[:, LOWER] <= actual) & (actual <= quantiles[:, UPPER])
    return _Scores(
        origins=len(forecasts),
        bias=errors.mean(),
        rmsfe=rmsfe,
        relative_rmsfe=rmsfe / rival_rmsfe if rival_rmsfe else np.nan,
        dm_statistic=statistic,
        dm_p_value=p_value,
        crps=crps(quantiles, actual).mean(),
        coverage_90=is_inside.mean(),
        relative_to_mean=rmsfe / mean_rmsfe if mean_rmsfe else np.nan,
        dm_p_value_to_mean=diebold_mariano(errors, of_mean, horizon)[1],
    )
