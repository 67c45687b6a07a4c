"""The forecasts that a pool takes from other models of the round: from past origins, and today's."""

from __future__ import annotations

import pandas as pd

from macroround.errors import MacroroundError, during
from macroround.files import read_json, read_parquet, write_json
from macroround.forecast.evaluation.hindsight import without_hindsight
from macroround.forecasters.members import MEMBER_FORECASTS, forecast_rows, joined, labelled_rows
from macroround.periods import describe_periods, parse_span
from macroround.rounds.links import as_member, members_of
from macroround.rounds.real_time import known_at
from macroround.rounds.round_model import RoundModel

# Each origin is a whole estimation, and those of neighbouring periods tell much the same. These visit every season.
STRIDE = {"annual": 1, "quarterly": 3, "monthly": 5}


def forecast_from_past_origins(model: RoundModel) -> None:
    """As its backtest would, but from fewer and without draws. One at which it fails is left out, with a note."""
    mechanical = without_hindsight(model.baseline)
    tables = []
    failures: dict[pd.Period, str] = {}
    for origin in _past_origins(model):
        try:
            known = known_at(model, origin)
            forecast = model.forecaster.fit(known).baseline(known, model.spec.horizon, mechanical)
        except MacroroundError as error:
            failures[origin] = error.cause.splitlines()[0]
            continue
        tables.append(forecast_rows(forecast, known, known.as_of))
    notes = []
    if failures:
        origins = describe_periods(pd.PeriodIndex(list(failures)))
        notes.append(f"the record of {model.name} lacks the origins {origins}: {list(failures.values())[-1]}")
    if model.spec.backtest is None:
        notes.append(f"{model.name} has no 'backtest' entry, and so no past errors by which to weight it")
    model.write(joined(tables), "past_forecasts")
    write_json({"notes": notes}, model.folder / "past_forecasts.json")


def _past_origins(model: RoundModel) -> list[pd.Period]:
    if model.spec.backtest is None:
        return []
    frequency = model.forecaster.variables.frequency
    first, _ = parse_span(model.spec.backtest.first, frequency, model.where("backtest", "from"))
    todays = model.forecaster.start(model.information_set()) - 1
    return list(pd.period_range(first, todays)[:: STRIDE[frequency]])


def gather_members(model: RoundModel) -> None:
    tables = []
    for name, member in members_of(model).items():
        known = member.information_set()
        with during(f"in the forecast of {name} for {model.name}"):
            forecast = member.kind.load(member).baseline(known, member.spec.horizon, as_member(member))
        rows = joined(
            [read_parquet(member.folder / "past_forecasts.parquet"), forecast_rows(forecast, known)]
        )
        tables.append(labelled_rows(rows, name, model.kind.members(model)[name]))
    model.write(pd.concat(tables, ignore_index=True), MEMBER_FORECASTS.removesuffix(".parquet"))


def notes_on_members(model: RoundModel) -> list[str]:
    notes = []
    for member in members_of(model).values():
        notes += read_json(member.folder / "past_forecasts.json")["notes"]
    return notes
