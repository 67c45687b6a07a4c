"""Judgement on the past of a calibrated model: a change to a variable, in periods of the sample without a figure.

Each such value is one more observation, without measurement error. So the smoother revises all the rest of history
to fit it, and the forecast starts from there.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from macroround.errors import DataError
from macroround.forecast.scenarios.changed_values import amounts_of
from macroround.forecast.scenarios.periods import stated_periods
from macroround.forecast.scenarios.scenario import Change
from macroround.forecast.setup import Forecast
from macroround.forecasters.dsge.observed import ObservedModel
from macroround.periods import describe_periods


class PastAndFuture(NamedTuple):
    judgement: pd.DataFrame  # periods of the sample by variables, in the units of the data; NaN where free
    changes: list[Change]  # what is left for the forecast
    notes: list[str]


def split_changes(observed: ObservedModel, base: Forecast, changes: Sequence[Change]) -> PastAndFuture:
    """`add` and `multiply` start from the history of `base`. A change with `using` is about the forecast alone."""
    setup = base.setup
    sample = observed.sample.index
    judgement = pd.DataFrame(float("nan"), sample, list(observed.names.own))
    later = []
    notes = []
    for change in changes:
        spec = change.spec
        name = str(spec.variable)
        if not observed.names.is_calibrated or name not in observed.names.own or spec.using:
            later.append(change)
            continue
        amounts = amounts_of(change, stated_periods(change, setup))
        past = amounts[amounts.index < setup.start]
        is_open = past.index.isin(sample) & ~setup.observed(name, past.index).to_numpy()
        if not is_open.any():
            later.append(change)
            continue
        if not is_open.all():
            closed = describe_periods(past.index[~is_open])
            notes.append(
                change.note(f"no effect on {name} in {closed}: it has an actual, or the sample is later")
            )
        past = past[is_open]
        old = judgement[name].fillna(base.values[name])[past.index]
        if old.isna().any() and spec.operation != "set":
            raise DataError(
                f"{name} has no value to change in {describe_periods(past.index)}", change.where()
            )
        judgement.loc[past.index, name] = {"set": past, "add": old + past, "multiply": old * past}[
            spec.operation
        ]
        future = amounts[amounts.index >= setup.start]
        if len(future):
            rest = {"first": str(setup.start), "last": None, "decay": 1.0, spec.operation: tuple(future)}
            later.append(replace(change, spec=spec.model_copy(update=rest)))
    return PastAndFuture(judgement.dropna(how="all").dropna(axis=1, how="all"), later, notes)
