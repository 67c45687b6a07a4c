"""The tables that a nowcast writes, but for its news."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd

from macroround.forecasters.nowcast.evidence import Evidence
from macroround.forecasters.nowcast.projection import Projection, factor_model_of
from macroround.forecasters.nowcast.schema import EstimatesRecord
from macroround.timeseries.tables import periods_ahead, points

_NOWCAST = {"variable": "str", "period": "str", "level": "float", "value": "float"}
_INDICATORS = {
    "variable": "str",
    "indicator": "str",
    "last": "str",
    "form": "str",
    "period": "str",
    "contribution": "float",
    "span": "int64",
}


def nowcast_table(projections: Iterable[Projection]) -> pd.DataFrame:
    """A row for each period that is nowcast. `value` is that of `Projection.shown_values`."""
    rows = []
    for projection in projections:
        steps = projection.nowcast_steps
        columns = (
            periods_ahead(projection.target, steps),
            projection.levels(steps),
            projection.shown_values(steps),
        )
        rows += [(projection.target.name, *row) for row in zip(*columns, strict=True)]
    return pd.DataFrame(rows, columns=list(_NOWCAST)).astype(_NOWCAST)


def indicator_table(projections: Iterable[Projection], evidence: Evidence) -> pd.DataFrame:
    """A row for each indicator and period that is nowcast.

    `contribution` is its part in the target's log change over `span` periods, in points. A factor model has none.
    """
    rows = []
    for projection in projections:
        target = projection.target
        steps = projection.nowcast_steps
        for name, as_level in projection.as_level.items():
            last = str(evidence.series[name].last_valid_index())
            form = "level" if as_level else "change"
            parts = points(target) * projection.origin.nowcast.contributions.get(name, np.full(steps, np.nan))
            for period, part in zip(periods_ahead(target, steps), parts, strict=True):
                rows.append((target.name, name, last, form, period, part, projection.span))
    return pd.DataFrame(rows, columns=list(_INDICATORS)).astype(_INDICATORS)


def coefficient_table(estimates: EstimatesRecord) -> pd.DataFrame:
    """With the columns of any model's coefficients.parquet. Standard errors are not computed."""
    rows = []
    for name, own in estimates.targets.items():
        terms = {"long-run mean": own.mean}
        for lag, coefficient in enumerate(own.coefficients, 1):
            terms[f"gap from that mean at lag {lag}"] = coefficient
        if own.factor_model:
            model = factor_model_of(own.factor_model)
            for column in model.columns:
                for factor, loading in enumerate(model.loadings(column.name), 1):
                    terms[f"loading of {column.name} on factor {factor}"] = loading
        rows += [(name, f"c({number})", term, terms[term], np.nan) for number, term in enumerate(terms, 1)]
    return pd.DataFrame(rows, columns=["equation", "coefficient", "term", "estimate", "std_error"])
