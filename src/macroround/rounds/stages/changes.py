"""This round against the previous one."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from macroround.errors import ConfigError
from macroround.estimate.model import estimate_model
from macroround.files import read_parquet, write_json
from macroround.forecast.attribution import attribute
from macroround.language.system import System
from macroround.prepare.databank import build_databank
from macroround.rounds.config import Round
from macroround.rounds.part import Part
from macroround.rounds.stored import baseline_values, read_record, stored_recipe, stored_vintage


def explain_changes(part: Part, round_: Round) -> None:
    assert round_.previous_folder is not None
    earlier = round_.previous_folder / part.name
    table, notes = changes_between(earlier, part.folder)
    part.write(table, "changes")
    start = read_record(earlier / "forecast.json")["start"]
    write_json({"previous_start": start, "notes": notes}, part.folder / "changes.json")


def changes_between(earlier: Path, later: Path) -> tuple[pd.DataFrame, list[str]]:
    """From one model's stored results in two rounds."""
    then, now = (read_record(folder / "forecast.json") for folder in (earlier, later))
    if "dsge" in (then.get("kind"), now.get("kind")):
        empty = pd.DataFrame(columns=["variable", "period", "cause"], dtype="str")
        note = "the change in a DSGE model's forecast is not split by cause"
        return empty.assign(value=0.0, previous=0.0, current=0.0), [note]
    old, new = stored_vintage(earlier), stored_vintage(later)
    if old.system.frequency != new.system.frequency:
        raise ConfigError(
            f"is {old.system.frequency}, but the later round is {new.system.frequency}", earlier
        )
    inputs = as_far_as(*(read_parquet(folder / "inputs.parquet") for folder in (later, earlier)))

    def reestimate(data: pd.DataFrame) -> System:
        if all(then[key] == now[key] for key in ("model_file", "model_bases", "mode")):
            return new.system
        return estimate_model(old.vocabulary.model, data, mode=then["mode"], diagnostics=False).system

    revised = build_databank(stored_recipe(later), inputs).frame
    return attribute(old, baseline_values(earlier), new, revised, reestimate)


def as_far_as(inputs: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """Today's figures for the periods that the earlier inputs had reached, series by series."""
    reached = earlier.groupby("series")[["ends", "known_until"]].max()
    limits = reached.reindex(inputs["series"]).fillna(reached.max()).set_axis(inputs.index)
    known = inputs["known_until"].where(inputs["known_until"] <= limits["known_until"], limits["known_until"])
    return inputs.assign(known_until=known)[inputs["ends"] <= limits["ends"]].reset_index(drop=True)
