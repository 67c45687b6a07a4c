"""This round against the previous one."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from macroround.errors import ConfigError
from macroround.files import read_parquet
from macroround.forecasters.attribution import (
    Attribution,
    BaselineInputs,
    Published,
    attribute,
    nothing_to_compare,
)
from macroround.forecasters.interface import InformationSet
from macroround.forecasters.record import ChangesRecord
from macroround.forecasters.registry import kind_of, open_results, read_forecast_record
from macroround.forecasters.results import Results, read_baseline_values, read_information_set
from macroround.prepare.databank import build_databank
from macroround.rounds.config import Round
from macroround.rounds.round_model import RoundModel


def explain_changes(model: RoundModel, round_: Round) -> None:
    assert round_.previous_folder is not None
    earlier = round_.previous_folder / model.name
    attribution = changes_between(earlier, model.folder)
    model.write(attribution.table, "changes")
    record = ChangesRecord(previous_start=read_forecast_record(earlier).start, notes=attribution.notes)
    record.write(model.folder / "changes.json")
    then = open_results(earlier)
    if then.record.kind == model.kind.name:
        for name, table in model.kind.comparisons(then, open_results(model.folder)).items():
            model.write(table, name)


def changes_between(earlier: Path, later: Path) -> Attribution:
    """From one model's folders of results in two rounds."""
    then = open_results(earlier)
    now = open_results(later)
    if then.record.kind != now.record.kind:
        return nothing_to_compare(
            f"it is {kind_of(now).label} in only one of the two rounds, so they are not compared"
        )
    if then.record.frequency != now.record.frequency:
        raise ConfigError(
            f"is {then.record.frequency}, but the later round is {now.record.frequency}", earlier
        )
    inputs = as_far_as(read_parquet(later / "inputs.parquet"), read_parquet(earlier / "inputs.parquet"))
    revised = InformationSet.of(build_databank(now.record.recipe(), inputs), now.record.anchor)
    is_same_model = then.record.definition() == now.record.definition()
    return attribute(_published(then), _published(now), revised, is_same_model)


def _published(results: Results) -> Published:
    record = results.record
    known = read_information_set(results.folder, record.anchor)
    inputs = BaselineInputs(
        kind_of(results).restore(results), known, record.baseline_scenario(), record.horizon
    )
    return Published(inputs, read_baseline_values(results.folder))


def as_far_as(inputs: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """Today's figures for the periods that the earlier inputs had reached, series by series."""
    reached = earlier.groupby("series")[["ends", "known_until"]].max()
    limits = reached.reindex(inputs["series"]).fillna(reached.max()).set_axis(inputs.index)
    known = inputs["known_until"].where(inputs["known_until"] <= limits["known_until"], limits["known_until"])
    return inputs.assign(known_until=known)[inputs["ends"] <= limits["ends"]].reset_index(drop=True)
