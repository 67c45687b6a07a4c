"""Add-factors that make a system reproduce given values: left side less right side."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from macroround.errors import DataError
from macroround.frames import extend
from macroround.language.evaluate import Evaluator
from macroround.language.printer import to_text
from macroround.language.system import System
from macroround.language.tree import variables
from macroround.periods import describe_periods
from macroround.solve.terminal import with_terminal_values


def residuals(system: System, data: pd.DataFrame, names: Sequence[str] | None = None) -> pd.DataFrame:
    """A column for each equation in `names`, by default all, over the periods of `data`.

    A residual is in the units of the left side as written. It is NaN where a value is missing.
    """
    if names is None:
        names = system.endogenous
    data = system.with_history(data)
    absent = [name for name in (*system.relations, *system.exogenous) if name not in data]
    evaluate = Evaluator.on(data.reindex(columns=[*data.columns, *absent]))
    found = np.empty((len(data), len(names)))
    for column, name in enumerate(names):
        relation = system.relations[name]
        found[:, column] = evaluate.expanded(relation.left - relation.right, system.coefficients)
    return pd.DataFrame(found, index=data.index, columns=list(names))


def tracking_add_factors(
    system: System, data: pd.DataFrame, first: pd.Period, last: pd.Period
) -> pd.DataFrame:
    """The add-factors with which a solution from `first` to `last` equals the data: a column for each equation.

    Raises `DataError` if the data do not give one of them.
    """
    data = system.with_history(extend(data, last + system.max_lead), first)
    data = with_terminal_values(system, data, last)
    found = residuals(system, data).reindex(pd.period_range(first, last, name="period"))
    for name in found.columns[found.isna().any()]:
        relation = system.relations[name]
        periods = found.index[found[name].isna()]
        cause = "a log, a root or a division in it is undefined on the data"
        for node in variables(relation.left, relation.right):
            if node.name not in data or pd.isna(data[node.name].get(periods[0] - node.lag)):
                cause = f"{to_text(node)} needs a value of {node.name} in {periods[0] - node.lag}"
                break
        raise DataError(
            f"cannot track {name} in {describe_periods(periods)}: {cause}", relation.source.where()
        )
    return found
