"""Two finished rounds, and why their forecasts differ."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from macroround.archive.finished import Finished
from macroround.errors import ConfigError, listing
from macroround.rounds.integrity import require_as_published, stored_baseline_files
from macroround.rounds.stages.changes import changes_between


def compare_rounds(earlier: Path, later: Path) -> tuple[pd.DataFrame, list[str]]:
    """`model, variable, period, cause, value, previous, current`, and notes."""
    old = Finished.open(earlier).manifest
    new = Finished.open(later).manifest
    shared = [name for name in new["models"] if name in old["models"]]
    if not shared:
        raise ConfigError(
            f"has no model in common with {earlier}, which has {listing(old['models']) or 'none'}", later
        )
    notes = [
        f"{name} is in one of the rounds only" for name in sorted(set(old["models"]) ^ set(new["models"]))
    ]
    notes += [
        f"{folder} rests on simulated data" for folder, m in ((earlier, old), (later, new)) if m["simulated"]
    ]
    tables = {}
    for name in shared:
        for folder in (earlier, later):
            require_as_published(folder, stored_baseline_files(folder, [name]))
        tables[name], own = changes_between(earlier / name, later / name)
        notes += [f"{name}: {note}" for note in own]
    return pd.concat(tables, names=["model"]).reset_index("model").reset_index(drop=True), notes


def changed_inputs(earlier: Path, later: Path) -> list[str]:
    """The names of the later round's inputs whose content the earlier one did not have."""
    old, new = (Finished.open(folder).manifest["inputs"] for folder in (earlier, later))
    known = {entry["sha256"] for entry in old.values()}
    fresh = (
        Path(name) for name, entry in new.items() if entry["sha256"] not in known and not entry["result"]
    )
    return ["/".join(path.parts[-2:]) for path in fresh]
