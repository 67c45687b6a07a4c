"""Values of the functions that depend on the date alone."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from macroround.errors import ModelError
from macroround.language.tree import Calendar
from macroround.periods import PER_YEAR, frequency_of, parse_span


def calendar_values(node: Calendar, periods: pd.PeriodIndex) -> NDArray[np.float64]:
    """The function over `periods`. A bare `@trend` is 0 in the first of them, as in EViews."""
    frequency = frequency_of(periods)
    now = periods.asi8 - node.lag
    given = node.arguments
    if node.kind == "seas":
        per_year = PER_YEAR[frequency]
        if len(given) != 1 or given[0] not in [str(n + 1) for n in range(per_year)]:
            raise ModelError(f"@seas takes one whole number from 1 to {per_year} in {frequency} data")
        return (now % per_year + 1 == int(given[0])).astype(float)
    spans = [[period.ordinal for period in parse_span(text, frequency)] for text in given]
    if node.kind == "during":
        if len(spans) != 1 and (not spans or len(spans) % 2):
            raise ModelError('@during takes one period, or a first and a last: @during("2009Q1 2009Q4")')
        inside = np.zeros(len(now), dtype=bool)
        for first, last in zip(spans[::2], spans[1::2] or spans, strict=True):
            if first[0] > last[1]:
                raise ModelError(f"@during({' '.join(given)}) ends before it starts")
            inside |= (now >= first[0]) & (now <= last[1])
        return inside.astype(float)
    if node.kind == "trend" and not spans:
        return (now - periods.asi8[0]).astype(float)
    if len(spans) != 1:
        raise ModelError(f"@{node.kind} takes one period")
    since = now - spans[0][0]
    return {"trend": since, "after": since >= 0, "before": since < 0}[node.kind].astype(float)
