"""The record of a round: what went in, what made it, and what came out."""

from __future__ import annotations

import os
import platform
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from macroround import __version__
from macroround.files import file_hash
from macroround.forecast.schema import UncertaintySpec
from macroround.rounds.config import Round
from macroround.rounds.fingerprint import code_hash, content_hash, library_versions, stage_inputs
from macroround.rounds.inputs import absolute, layout
from macroround.rounds.part import Part
from macroround.rounds.stored import FORMAT_VERSION
from macroround.yamlfile import load_yaml


def manifest(round_: Round) -> dict[str, Any]:
    request, out = round_.request, round_.request.out
    named = [
        file for part in round_.all_parts() if part.is_dsge for file in stage_inputs(round_, part, "mode")
    ]
    names = layout(request.file, _files_read(round_), request.folders, named)
    folders = [part.folder for part in round_.parts.values()]
    outputs = [
        *out.glob("*.parquet"),
        *(
            f
            for folder in folders
            for kind in ("*.parquet", "*.json", "dsge/*.parquet", "dsge/*.json")
            for f in folder.glob(kind)
        ),
    ]
    previous = round_.previous_folder and absolute(round_.previous_folder)
    return {
        "format_version": FORMAT_VERSION,
        "round": round_.name,
        "simulated": request.sample,
        "settings": {
            "round": names[absolute(request.file)],
            "data": len(request.folders) > 1,
            "as_of": request.as_of and request.as_of.isoformat(),
            "backtest": any((folder / "backtest.json").exists() for folder in folders),
            "sample": request.sample,
        },
        "code": {"version": __version__, "sha256": code_hash(), "python": platform.python_version()},
        "packages": library_versions(),
        "models": {
            name: part.spec.model_dump(mode="json", by_alias=True) for name, part in round_.parts.items()
        },
        "seeds": {name: _seeds(part) for name, part in round_.parts.items()},
        "inputs": {
            name: {
                "sha256": content_hash(file),
                "path": Path(os.path.relpath(file.resolve(), out.resolve())).as_posix(),
                "from_working_folder": Path(os.path.relpath(file)).as_posix(),
                "result": previous in file.parents,
            }
            for file, name in names.items()
        },
        "outputs": {file.relative_to(out).as_posix(): file_hash(file) for file in sorted(outputs)},
    }


def _files_read(round_: Round) -> Iterator[Path]:
    """What configuration does not name by a path: releases, and the results of the previous round."""
    for part in round_.all_parts():
        yield from stage_inputs(round_, part, "read")
    if round_.previous_folder and not round_.previous:
        yield round_.previous_folder / "manifest.json"
        for part in round_.parts.values():
            yield from stage_inputs(round_, part, "changes")
    for paper in round_.papers.values():
        yield from paper.files()


def _seeds(part: Part) -> dict[str, int]:
    drawn = part.spec.uncertainty or (part.spec.backtest and UncertaintySpec())
    seeds = {"draws": drawn.seed} if drawn else {}
    seeds |= {"posterior": part.spec.posterior.seed} if part.is_dsge else {}
    return seeds | (
        {"sample": load_yaml(part.sample_file).data.get("seed", 1)} if part.request.sample else {}
    )
