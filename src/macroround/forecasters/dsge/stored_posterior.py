"""An earlier estimation, which a round uses in place of a new one."""

from __future__ import annotations

import os
from pathlib import Path

from macroround.errors import ConfigError
from macroround.forecasters.dsge.schema import DsgeSpec
from macroround.forecasters.entry import ModelEntry

_FILES = (
    "mode.json",
    "posterior.json",
    "mode.parquet",
    "hessian.parquet",
    "slices.parquet",
    "coefficients.parquet",
    "draws.parquet",
    "chains.parquet",
    "densities.parquet",
)


def stored_folder(entry: ModelEntry[DsgeSpec]) -> Path | None:
    """None if the round estimates the model itself, as one on a sample always does."""
    name = entry.spec.posterior.stored
    where = entry.where("posterior", "stored")
    if not name or entry.is_simulated:
        return None
    folder = Path(os.path.normpath(entry.documents["posterior"].path.parent / name))
    if not (folder / "posterior.json").is_file():
        raise ConfigError(f"{folder} holds no posterior: there is no posterior.json", where)
    if folder.resolve() == (entry.folder / "dsge").resolve():
        raise ConfigError("this run would overwrite the posterior that it uses", where)
    return folder


def stored_files(entry: ModelEntry[DsgeSpec]) -> list[Path]:
    folder = stored_folder(entry)
    return [folder / name for name in _FILES] if folder else []


def chain_numbers(entry: ModelEntry[DsgeSpec]) -> range:
    """Of the chains that the round runs."""
    spec = entry.spec.posterior.in_force(entry.is_simulated)
    is_stored = spec.stored and not entry.is_simulated
    return range(1, 1 + spec.chains) if spec.draws and not is_stored else range(0)
