"""The series of a factor model: which enter, in what form, and what is done with their outliers.

| the target | its form | an indicator's | or, if it has no trend |
|---|---|---|---|
| has no seasons | change on the quarter before | adjusted change on the period before | its level |
| has seasons | change on a year earlier | the same change, of its last three months | its mean over a year |

The second row needs no seasonal factors, whose errors in the target and in an indicator would not cancel.
Each series is standardised by a mean and a deviation that outliers do not decide.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from macroround.errors import listing
from macroround.periods import PER_YEAR, frequency_of
from macroround.timeseries.indicators import Indicator
from macroround.timeseries.robust import correlation, robust_mean, winsorised
from macroround.timeseries.signals import bridged_changes
from macroround.timeseries.targets import Target

OUTLIER_DEVIATIONS = 5.0
CONFIRMED = 3.0  # a figure may be this many times as unusual as the median series in its month
FEWEST_QUARTERS = 8  # that an indicator has in common with the target
LEAST_RELEVANCE = 0.25  # as a share of the closest indicator's


class Column(NamedTuple):
    name: str
    is_monthly: bool
    as_level: bool
    in_logs: bool
    mean: float = 0.0
    deviation: float = 1.0


def chosen_columns(target: Target, indicators: Sequence[Indicator], notes: list[str]) -> list[Column]:
    """The indicators that have moved with the target, the monthly ones first, and then the target.

    Factors of all that is at hand would follow the largest group of series, whatever it has to do with the target
    (Bai and Ng's targeted predictors). So an indicator needs a quarter of the closest one's relevance.
    """
    changes = _changes(target)
    candidates: dict[Column, float] = {}
    for indicator in indicators:
        if forms := _forms(indicator, target):
            best = max(forms, key=forms.__getitem__)
            candidates[best] = forms[best]
        else:
            cause = f"they need {FEWEST_QUARTERS} quarters in common"
            notes.append(f"'{indicator.name}' is left out of the factor model of '{target.name}': {cause}")
    least = LEAST_RELEVANCE * max([0.0, *candidates.values()])
    chosen = [column for column, share in candidates.items() if share > least]
    if unrelated := listing(f"'{column.name}'" for column in candidates if column not in chosen):
        notes.append(
            f"the factor model of '{target.name}' leaves out what has hardly moved with it: {unrelated}"
        )
    own = Column(target.name, is_monthly=False, as_level=False, in_logs=target.nature != "rate")
    return [*sorted(chosen, key=lambda column: not column.is_monthly), _with_scale(own, changes)]


def _forms(indicator: Indicator, target: Target) -> dict[Column, float]:
    """Each form in which it can enter, with its relevance.

    That is its squared correlation with the target over n quarters, less what chance gives: r^2 - 1/(n-1).
    """
    changes = _in_last_months(_changes(target))
    found = {}
    for as_level in (False, True) if indicator.is_steady else (False,):
        column = Column(
            indicator.name, indicator.per_year == 12, as_level, indicator.is_positive and not as_level
        )
        series = _series(column, indicator, target)
        by_quarter = series
        if column.is_monthly and not target.is_seasonal:
            by_quarter = series.rolling(3).sum().rolling(3).sum()  # the weights 1, 2, 3, 2, 1
        paired = _in_last_months(by_quarter).reindex(changes.index).dropna()
        if len(paired) >= FEWEST_QUARTERS:
            pair = [
                winsorised(each.to_numpy(), OUTLIER_DEVIATIONS) for each in (paired, changes[paired.index])
            ]
            found[_with_scale(column, series)] = correlation(*pair) ** 2 - 1 / (len(paired) - 1)
    return found


def standardised(
    columns: Sequence[Column], target: Target, indicators: Sequence[Indicator], steps: int
) -> pd.DataFrame:
    """Month by column, over the target's history and `steps` more quarters. A quarter stands in its last month."""
    changes = _changes(target)
    months = pd.period_range(changes.index[0].asfreq("M", "start"), (target.last + steps).asfreq("M", "end"))
    series = {indicator.name: indicator for indicator in indicators}
    values = np.full((len(months), len(columns)), np.nan)
    for number, column in enumerate(columns):
        if column.name == target.name:
            own = changes
        elif column.name in series:
            own = _series(column, series[column.name], target)
        else:
            continue
        by_month = _in_last_months(own).reindex(months)
        values[:, number] = (by_month.to_numpy() - column.mean) / column.deviation
    return pd.DataFrame(values, months, [column.name for column in columns])


def without_lone_outliers(data: pd.DataFrame) -> pd.DataFrame:
    """An extreme figure is pulled in, unless the other series share it, as in a pandemic.

    So one misprint cannot decide the nowcast, and a collapse is still seen. The target is the last column.
    """
    typical = np.median(data.iloc[:, :-1].abs().fillna(0.0), axis=1)
    limits = np.maximum(OUTLIER_DEVIATIONS, CONFIRMED * typical)[:, None]
    return pd.DataFrame(np.clip(data.to_numpy(), -limits, limits), data.index, data.columns)


def _changes(target: Target) -> pd.Series:
    changes = bridged_changes(target)
    return pd.Series(changes, pd.period_range(end=target.last, periods=len(changes)))


def _in_last_months(series: pd.Series) -> pd.Series:
    return series.set_axis(series.index.asfreq("M", "end"))


def _series(column: Column, indicator: Indicator, target: Target) -> pd.Series:
    """The indicator in the column's form, at its own frequency."""
    per_year = indicator.per_year
    series = pd.Series(indicator.adjusted, indicator.periods)
    if column.as_level:
        return series.rolling(per_year).mean() if target.is_seasonal else series
    if target.is_seasonal:
        series = pd.Series(indicator.values, indicator.periods).rolling(per_year // target.per_year).mean()
    if column.in_logs:  # it was positive when the model was estimated
        series = np.log(series.where(series > 0))
    return series.diff(per_year if target.is_seasonal else 1)


def _with_scale(column: Column, series: pd.Series) -> Column:
    values = series.dropna().to_numpy()
    mean = robust_mean(values, PER_YEAR[frequency_of(series.index)])
    return column._replace(mean=mean, deviation=max(float(winsorised(values).std()), 1e-12))
