"""A pooled forecast as long tables. Growth is in per cent on a year earlier; a rate's is its change, in points."""

from __future__ import annotations

import numpy as np
import pandas as pd

from macroround.forecast.uncertainty.quantiles import QUANTILES
from macroround.language.evaluate import Array
from macroround.timeseries.record import Record, score_table
from macroround.timeseries.signals import bridged_span
from macroround.timeseries.suite import PooledForecast
from macroround.timeseries.targets import Target

DRIFT = "(trend and past errors)"  # in a nowcast, the part that no indicator gives


def periods_ahead(target: Target, steps: int) -> list[str]:
    return list(pd.period_range(target.last + 1, periods=steps).astype(str))


def points(target: Target) -> float:
    """What turns a small change in `Target.logs` into points."""
    return 1.0 if target.nature == "rate" else 100.0


def growth_of(target: Target, ahead: Array, first: int = 0) -> tuple[list[str], Array]:
    """Labels and growth: of the periods from the `first` on, and then of the whole years that end among them.

    `ahead` has the levels after the target's last, on its last axis. Its first period is 0, and history is negative.
    """
    per_year = target.per_year
    past = target.levels[first - 2 * per_year :]
    levels = np.concatenate([np.broadcast_to(past, (*ahead.shape[:-1], len(past))), ahead], axis=-1)
    periods = pd.period_range(target.last + 1 - len(past), periods=levels.shape[-1])
    rows = np.arange(max(len(past) + first, per_year), len(periods))
    labels = list(periods[rows].astype(str))
    now = [levels[..., rows]]
    before = [levels[..., rows - per_year]]
    for row in rows:
        year, season = divmod(periods[row].ordinal, per_year)
        if per_year > 1 and season == per_year - 1 and row + 1 >= 2 * per_year:
            labels.append(str(1970 + year))
            two_years = levels[..., row + 1 - 2 * per_year : row + 1]
            before.append(two_years[..., :per_year].mean(axis=-1, keepdims=True))
            now.append(two_years[..., per_year:].mean(axis=-1, keepdims=True))
    later = np.concatenate(now, axis=-1)
    earlier = np.concatenate(before, axis=-1)
    return labels, later - earlier if target.nature == "rate" else 100 * (later / earlier - 1)


def forecast_tables(pooled: PooledForecast, draws: Array) -> dict[str, pd.DataFrame]:
    """`forecast`, `growth`, `quantiles` and `history`, without the column `variable`."""
    target = pooled.origin.target
    labels, growth = growth_of(target, pooled.levels)
    quantiles = np.quantile(growth_of(target, draws)[1], QUANTILES, axis=0)
    past_labels, past_growth = growth_of(target, np.empty(0), first=-len(target.levels))
    return {
        "forecast": pd.DataFrame({"period": periods_ahead(target, pooled.steps), "value": pooled.levels}),
        "growth": pd.DataFrame({"period": labels, "value": growth}),
        "quantiles": pd.DataFrame(
            {
                "period": np.repeat(labels, len(QUANTILES)),
                "quantile": np.tile(QUANTILES, len(labels)),
                "value": quantiles.T.ravel(),
            }
        ),
        "history": pd.DataFrame({"period": past_labels, "value": past_growth}),
    }


def pool_tables(pooled: PooledForecast, record: Record) -> dict[str, pd.DataFrame]:
    """`members`, `scores` and `nowcast`, likewise."""
    target = pooled.origin.target
    names = pooled.members.names
    labels, growth = growth_of(target, pooled.levels_of(pooled.member_changes))
    members = {
        "member": np.repeat(names, len(labels)),
        "weight": np.repeat(pooled.weights, len(labels)),
        "period": labels * len(names),
        "value": growth.ravel(),
    }
    return {
        "members": pd.DataFrame(members).dropna(),
        "scores": score_table(record, points(target)),
        "nowcast": _nowcast_table(pooled),
    }


def _nowcast_table(pooled: PooledForecast) -> pd.DataFrame:
    """`period, indicator, value, span`: each one's part in the log change over `span` periods, in points."""
    target = pooled.origin.target
    nowcast = pooled.origin.nowcast
    parts = {**nowcast.contributions, DRIFT: nowcast.changes - sum(nowcast.contributions.values())}
    rows = []
    for step, period in enumerate(periods_ahead(target, min(len(nowcast.changes), pooled.steps))):
        for name, values in parts.items():
            rows.append((period, name, points(target) * values[step]))
    table = pd.DataFrame(rows, columns=["period", "indicator", "value"]).astype({"value": float})
    return table.assign(span=bridged_span(target))


def by_variable(tables: dict[str, dict[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    """From each target's tables by name, one table of each name."""
    joined = {}
    for name in next(iter(tables.values())):
        parts = {variable: own[name] for variable, own in tables.items()}
        with_rows = {variable: part for variable, part in parts.items() if len(part)} or parts
        table = pd.concat(with_rows, names=["variable"]).reset_index("variable")
        joined[name] = table.reset_index(drop=True)
    return joined
