"""The members' and the pool's errors at past origins.

Each origin has today's figures cut back by whole periods, so it has today's ragged edge. The methods are estimated
anew there, and the pool is weighted by the errors known by then. What the indicators are taken to be, and their
seasonal factors, are today's.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macroround.language.evaluate import Array
from macroround.timeseries.members import Members
from macroround.timeseries.origin import Origin
from macroround.timeseries.pool import pool_weights, weighted_path
from macroround.timeseries.robust import robust_mean
from macroround.timeseries.targets import FEWEST_PERIODS

RECORD_YEARS = {1: 20, 4: 12, 12: 12}  # by periods in a year
STEPS = {1: 3, 4: 8, 12: 24}
POOL = "pool"


@dataclass(frozen=True, eq=False)
class Record:
    """Forecast less outcome, by origin and step, oldest origin first. NaN where either is lacking."""

    names: list[str]  # of the members
    spacing: float  # years from one origin to the next
    nowcast_steps: int
    members: Array  # with the members on a first axis
    pool: Array
    mean: Array  # of the historical mean, a yardstick
    random_walk: Array  # of no change in growth, another

    @property
    def after_nowcast(self) -> Array:
        """The errors in which the members differ."""
        return self.members[:, :, self.nowcast_steps :]

    @property
    def weights(self) -> dict[str, float]:
        """Those that these errors give the members."""
        return dict(zip(self.names, pool_weights(self.after_nowcast, self.spacing).tolist(), strict=True))


def past_record(today: Origin, members: Members) -> Record:
    target = today.target
    per_year = target.per_year
    stride = max(per_year // 4, 1)
    spacing = stride / per_year
    steps = max(STEPS[per_year], today.nowcast_steps + 1)
    furthest = min(RECORD_YEARS[per_year] * per_year, len(target.levels) - FEWEST_PERIODS[per_year])
    ago = np.arange(stride, furthest + 1, stride)[::-1]
    outcomes = np.concatenate([target.past_yearly_changes, np.full(steps, np.nan)])
    errors = np.full((len(members.names), len(ago), steps), np.nan)
    pool, mean, random_walk = np.full((3, len(ago), steps), np.nan)
    for row, periods in enumerate(ago):
        origin = today.earlier(int(periods))
        first = len(outcomes) - steps - periods
        outcome = outcomes[first : first + steps]
        paths = members.paths(origin, steps)
        was_known = np.arange(1, steps + 1) <= (ago - periods)[:, None]
        seen = np.where(was_known, errors, np.nan)[:, :, today.nowcast_steps :]
        pool[row] = weighted_path(paths, pool_weights(seen, spacing)) - outcome
        errors[:, row] = paths - outcome
        mean[row], random_walk[row] = _yardsticks(origin, steps) - outcome
    return Record(members.names, spacing, today.nowcast_steps, errors, pool, mean, random_walk)


def _yardsticks(origin: Origin, steps: int) -> Array:
    """The paths of the historical mean and of the random walk: in growth on a year earlier, or in a rate's level."""
    target = origin.target
    series = target.logs if target.nature == "rate" else target.past_yearly_changes
    paths = np.outer([robust_mean(series, target.per_year), series[-1]], np.ones(steps))
    return target.yearly_changes(paths) if target.nature == "rate" else paths


def score_table(record: Record, unit: float) -> pd.DataFrame:
    """`member, horizon, origins, rmse, against_mean, against_random_walk`. `unit` turns an error into points."""
    rows = []
    for name, errors in zip([POOL, *record.names], [record.pool, *record.members], strict=True):
        for step in range(errors.shape[1]):
            is_known = np.isfinite(errors[:, step])
            if not is_known.any():
                continue
            three = np.array([errors, record.mean, record.random_walk])[:, is_known, step]
            own, *yardsticks = np.sqrt(np.mean(three**2, axis=1))
            ratios = [own / other if other > 1e-12 else np.nan for other in yardsticks]
            rows.append((name, step + 1, int(is_known.sum()), unit * own, *ratios))
    columns = ["member", "horizon", "origins", "rmse", "against_mean", "against_random_walk"]
    return pd.DataFrame(rows, columns=columns)
