"""The record of a round: what went in, what made it, and what came out."""

from __future__ import annotations

import platform
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from macroround import __version__
from macroround.prepare.inputs import file_name
from macroround.rounds.config import Part, Round
from macroround.rounds.fingerprint import code_hash, content_hash, library_versions
from macroround.rounds.stored import FORMAT_VERSION


def manifest(round_: Round) -> dict[str, Any]:
    out, as_of = round_.request.out, round_.request.as_of
    folders = [out, *(part.folder for part in round_.parts.values())]
    outputs = sorted(file for folder in folders for file in folder.glob("*.parquet"))
    return {
        "format_version": FORMAT_VERSION,
        "round": round_.name,
        "as_of": as_of and as_of.isoformat(),
        "simulated": round_.request.sample,
        "code": {"version": __version__, "sha256": code_hash(), "python": platform.python_version()},
        "packages": library_versions(),
        "models": {name: _model(part) for name, part in round_.parts.items()},
        "papers": {name: {"files": hashes(paper.files())} for name, paper in round_.papers.items()},
        "outputs": {file.relative_to(out).as_posix(): content_hash(file) for file in outputs},
    }


def hashes(files: Iterable[Path]) -> dict[str, str]:
    """By folder and name, since a model and its recipe are often called alike."""
    return {f"{file.parent.name}/{file.name}": content_hash(file) for file in files}


def _model(part: Part) -> dict[str, Any]:
    scenarios = [file for scenario in (part.baseline, *part.scenarios.values()) for file in scenario.files]
    releases = {file_name(part.recipe, name, found): found.path for name, found in part.releases.items()}
    sample = [part.sample_file] if part.request.sample else []
    return {
        "configuration": part.spec.model_dump(mode="json", by_alias=True),
        "files": hashes([*part.model_files, *sample, *part.recipe.files, *scenarios]),
        "releases": {name: content_hash(path) for name, path in releases.items()},
    }
