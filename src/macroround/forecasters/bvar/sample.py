"""The periods on which a Bayesian VAR is estimated, and whether its series are seasonal."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from macroround.errors import listing
from macroround.forecasters.bvar.transforms import Transforms

SEASONAL_SIGNIFICANCE = 0.01


def last_unbroken_run(levels: pd.DataFrame) -> pd.DataFrame:
    """The latest periods in a row that have every series."""
    is_complete = levels.notna().all(axis=1).to_numpy()
    if not is_complete.any():
        return levels.iloc[:0]
    end = np.flatnonzero(is_complete)[-1] + 1
    gaps = np.flatnonzero(~is_complete[:end])
    return levels.iloc[gaps[-1] + 1 if len(gaps) else 0 : end]


def gap_before(run: pd.DataFrame, levels: pd.DataFrame) -> str:
    """What parts the run from earlier complete periods, in words; empty if there are none."""
    if run.empty:
        return ""
    earlier = levels.loc[: run.index[0] - 1]
    if not earlier.notna().all(axis=1).any():
        return ""
    lacking = earlier.columns[earlier.iloc[-1].isna()]
    return f"{earlier.index[-1]} has no value of {listing(lacking)}"


def seasonal_moves(modelled: pd.DataFrame, transforms: Transforms, per_year: int) -> dict[str, pd.Series]:
    """The moves from period to period of each series in which they differ by season."""
    found = {}
    for name, transform in transforms.by_name.items():
        if per_year == 1 or transform.span == per_year:
            continue
        moves = modelled[name] if transform.span else modelled[name].diff().dropna()
        if _seasonal_p_value(moves, per_year) < SEASONAL_SIGNIFICANCE:
            found[name] = moves
    return found


def pattern_drifts(moves: pd.Series, per_year: int) -> bool:
    """Whether last year's seasonal pattern has been a better guide than the average one.

    Under a fixed pattern its errors are larger, by a factor of the square root of two.
    """
    pattern = (moves - moves.rolling(per_year).mean()).dropna()
    average = pattern.groupby(pattern.index.asi8 % per_year).transform("mean")
    return bool(pattern.diff(per_year).abs().mean() < (pattern - average).abs().mean())


def _seasonal_p_value(moves: pd.Series, per_year: int) -> float:
    """Of an analysis of variance by season. It is on ranks, so that an outlier hides no pattern."""
    ranks = moves.rank()
    means = ranks.groupby(moves.index.asi8 % per_year).transform("mean")
    between = ((means - ranks.mean()) ** 2).sum()
    within = ((ranks - means) ** 2).sum()
    if within == 0:
        return 0.0 if between else 1.0
    spare = len(ranks) - per_year
    return float(fdtrc(per_year - 1, spare, between / (per_year - 1) / (within / spare)))
