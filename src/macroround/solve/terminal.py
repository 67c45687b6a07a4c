"""Terminal values: those of the endogenous variables after the span, which leads read.

k periods after the last one, T, each is  x(T+k) = carried(k) x(T) + constant(k).  With m periods in a year:

    from the data    carried = 0                        constant = the data
    level            carried = 0                        constant = level
    growth           carried = (1 + growth/100)^(k/m)   constant = 0
    change           carried = 1                        constant = change k/m
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from macroround.language.system import System
from macroround.periods import PER_YEAR
from macroround.solve.kernel.layout import Array


def terminal_terms(system: System, data: pd.DataFrame, last: pd.Period) -> tuple[Array, Array]:
    """`carried` and `constant`, each (the longest lead, relations). A constant that the data lack is NaN."""
    names = list(system.relations)
    after = pd.period_range(last + 1, periods=system.max_lead)
    years = np.arange(1, len(after) + 1) / PER_YEAR[system.frequency]
    constants = data.reindex(index=after, columns=names).to_numpy(float, copy=True)
    carried = np.zeros(constants.shape)
    for name in system.terminal.keys() & system.forward:
        rule = system.terminal[name]
        column = names.index(name)
        if rule.level is not None:
            constants[:, column] = rule.level
        else:
            carried[:, column] = (1 + (rule.growth or 0.0) / 100) ** years
            constants[:, column] = (rule.change or 0.0) * years
    return carried, constants


def with_terminal_values(system: System, data: pd.DataFrame, last: pd.Period) -> pd.DataFrame:
    """The data, with the values that the system's rules give after `last`. They must reach as far as its leads."""
    ruled = [name for name in system.forward if name in system.terminal]
    if not ruled:
        return data
    names = list(system.relations)
    carried, constants = terminal_terms(system, data, last)
    data = data.reindex(columns=data.columns.union(pd.Index(ruled), sort=False))
    for name in ruled:
        column = names.index(name)
        lead = system.leads[name]
        values = constants[:lead, column]
        if system.terminal[name].level is None:
            values = values + carried[:lead, column] * data.at[last, name]
        data.loc[last + 1 : last + lead, name] = values
    return data
