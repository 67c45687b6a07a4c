"""What a model could have known at a past origin.

An origin is the last period for which the anchors are known. Its date is the day on which they came out:

    date = the origin's last day + the longest delay behind the anchors + backtest.days_later

A source without which the anchors have their figure all the same, such as an annual benchmark, is not waited for.
Series that come out sooner reach beyond the origin on that date, and slower ones end before it. All these functions
read the model's inputs.parquet, so they belong in a job after its "validate". Such a job declares `vintage_files`
and `vintage_dates`, of `workflow/tasks.py`.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd

from macroround.errors import ConfigError, DataError
from macroround.files import read_parquet
from macroround.forecasters.interface import InformationSet
from macroround.forecasters.members import MEMBER_FORECASTS, made_by
from macroround.frames import extend
from macroround.periods import Frequency
from macroround.prepare.inputs import last_day
from macroround.prepare.vintages import InputHistory
from macroround.rounds.round_model import RoundModel

SHORTEST_PERIOD: dict[Frequency, int] = {"monthly": 28, "quarterly": 90, "annual": 365}  # in days


def known_at(model: RoundModel, origin: pd.Period, as_of: date | None = None) -> InformationSet:
    """What had been published on the day `as_of`, by default the origin's date, with the recipe carried out anew.

    The anchors end at the origin, even if a later figure was out; on a day before the origin's date they may end
    sooner. The frames are the caller's to change.
    """
    history = input_history(model)
    day = as_of or origin_date(model, origin)
    awaited = history.awaited(_anchors(model), origin)
    known = InformationSet.of(history.databank_on(day, awaited.series, origin), model.spec.anchor)
    if known.data.empty:
        raise DataError(f"no series of the databank had been published by {day}", history.recipe.path)
    data = extend(known.data, origin).copy()
    data.loc[data.index > origin, data.columns.intersection(known.anchors)] = float("nan")
    others = {frequency: frame.copy() for frequency, frame in known.other_frequencies.items()}
    members = None
    if model.kind.members(model):
        members = made_by(read_parquet(model.folder / MEMBER_FORECASTS), origin, day)
    return replace(known, data=data, other_frequencies=others, origin=origin, as_of=day, members=members)


def origin_date(model: RoundModel, origin: pd.Period) -> date:
    """The day on which the forecast from this origin is made."""
    history = input_history(model)
    delay = history.awaited(_anchors(model), origin).delay
    ended = last_day(origin, history.recipe.calendar.year_ends)
    return ended + timedelta(days=delay + days_later(model))


def days_later(model: RoundModel) -> int:
    """The key of that name, if the anchors' next figure cannot be out by then."""
    days = model.spec.backtest.days_later if model.spec.backtest else 0
    if days and days >= (limit := SHORTEST_PERIOD[model.frequency]):
        cause = f"'days_later' must be less than {limit}: by then the anchors' next figure is out"
        raise ConfigError(cause, model.where("backtest", "days_later"))
    return days


def releases_used(model: RoundModel, origins: Iterable[pd.Period]) -> pd.DataFrame:
    """`origin, date, source, file, basis`: where each source's figures come from at each origin."""
    rows = []
    for origin in origins:
        day = origin_date(model, origin)
        for source, used in input_history(model).sources_on(day).items():
            rows.append((str(origin), str(day), source, used.file, used.basis))
    return pd.DataFrame(rows, columns=["origin", "date", "source", "file", "basis"], dtype="str")


def input_history(model: RoundModel) -> InputHistory:
    """Today's inputs and the earlier releases. Models that share a databank share this too."""
    return model.data_owner.once(_read_history)


def _read_history(owner: RoundModel) -> InputHistory:
    return InputHistory(owner.recipe, read_parquet(owner.folder / "inputs.parquet"), owner.vintages)


def _anchors(model: RoundModel) -> list[str]:
    if model.spec.anchor:
        return list(model.spec.anchor)
    variables = model.forecaster.variables
    return [name for name in variables.endogenous if name not in variables.unobserved]
