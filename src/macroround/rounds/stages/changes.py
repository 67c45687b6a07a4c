"""This round against the previous one."""

from __future__ import annotations

import pandas as pd

from macroround.errors import ConfigError
from macroround.estimate.model import estimate_model
from macroround.files import read_parquet, write_json
from macroround.forecast.attribution import attribute
from macroround.language.system import System
from macroround.prepare.databank import build_databank
from macroround.rounds.config import Part, Round
from macroround.rounds.stored import baseline_values, current_vintage, read_record, stored_vintage


def explain_changes(part: Part, round_: Round) -> None:
    assert round_.previous_folder is not None
    folder = round_.previous_folder / part.name
    record, old, new = read_record(folder / "forecast.json"), stored_vintage(folder), current_vintage(part)
    if old.system.frequency != new.system.frequency:
        raise ConfigError(
            f"the previous round is {old.system.frequency}, this one {new.system.frequency}", folder
        )
    inputs = read_parquet(part.folder / "inputs.parquet")
    revised = build_databank(part.recipe, as_far_as(inputs, read_parquet(folder / "inputs.parquet"))).frame

    def reestimate(data: pd.DataFrame) -> System:
        earlier = old.vocabulary.model
        before, now = ([document.text for document in model.documents] for model in (earlier, part.model))
        if (before, record["mode"]) == (now, part.spec.mode):
            return new.system
        return estimate_model(earlier, data, mode=record["mode"], diagnostics=False).system

    table, notes = attribute(old, baseline_values(folder), new, revised, reestimate)
    part.write(table, "changes")
    write_json({"previous_start": record["start"], "notes": notes}, part.folder / "changes.json")


def as_far_as(inputs: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """Today's figures for the periods that the earlier inputs had reached, series by series."""
    reached = earlier.groupby("series")[["ends", "known_until"]].max()
    limits = reached.reindex(inputs["series"]).fillna(reached.max()).set_axis(inputs.index)
    known = inputs["known_until"].where(inputs["known_until"] <= limits["known_until"], limits["known_until"])
    return inputs.assign(known_until=known)[inputs["ends"] <= limits["ends"]].reset_index(drop=True)
