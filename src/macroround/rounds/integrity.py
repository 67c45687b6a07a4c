"""Whether results that are read from a finished round are those that it published."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from macroround.errors import ConfigError
from macroround.files import file_hash, read_json
from macroround.forecasters.record import FORECAST_RECORD
from macroround.rounds.lock import read_manifest

DEEPEST = 3  # folders above a result, up to its round's
# A model's files from which another round solves its baseline again.
STORED_BASELINE = (
    "forecast.json",
    "system.json",
    "inputs.parquet",
    "databank.parquet",
    "other_frequencies.parquet",
    "member_forecasts.parquet",
    "values.parquet",
)


def stored_baseline_files(folder: Path, models: Iterable[str]) -> list[Path]:
    """Of these models of the finished round in `folder`, and of all others on which their forecasts rest."""
    names = list(dict.fromkeys(models))
    files = []
    for name in names:
        record = folder / name / FORECAST_RECORD
        require_as_published(folder, [record])
        if not record.is_file():
            continue
        files += [folder / name / file for file in STORED_BASELINE]
        content = read_json(record)
        for other in (*content.get("members", ()), content.get("official")):
            if other and other not in names:
                names.append(other)
    return files


def require_results_as_published(files: Iterable[Path]) -> None:
    """Any of the files that lies among a finished round's results must be what that round published."""
    for file in files:
        for folder in file.parents[:DEEPEST]:
            manifest = read_manifest(folder)
            if manifest and file.relative_to(folder).as_posix() in manifest["outputs"]:
                require_as_published(folder, [file])


def require_as_published(folder: Path, files: Iterable[Path]) -> None:
    """Raise unless each of the `files` under the round's `folder` is what its manifest lists.

    They differ after an edit, and after a later run that stopped half way.
    """
    manifest = read_manifest(folder)
    if manifest is None:
        raise ConfigError("is missing or damaged; run that round again", folder / "manifest.json")
    for file in files:
        published = manifest["outputs"].get(file.relative_to(folder).as_posix())
        present = file_hash(file) if file.is_file() else None
        if present != published:
            state = "is not what its round published" if present else "is missing"
            raise ConfigError(f"{state}; restore it, or run that round again to its end", file)
