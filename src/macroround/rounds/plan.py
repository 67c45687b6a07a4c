"""What a run must produce, and the stamps that say which of it is out of date.

A stamp is an empty file named after a stage and its fingerprint, and is an input of that stage. A new
fingerprint is a new file, so the stage runs again. Stamps lie among the results, so this holds
wherever the run is started from and whatever has become of the workflow engine's own records.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from macroround.errors import ConfigError
from macroround.rounds.config import Round, load_round
from macroround.rounds.fingerprint import paper_fingerprint, round_fingerprint, stage_fingerprint
from macroround.rounds.part import Part
from macroround.rounds.project import make_request

_STAGE_FILES = ("inputs.parquet", "databank.parquet", "checks.parquet", "coefficients.parquet")
# The stages that a round may lack, and their files, the last to be written first.
OPTIONAL_FILES = {
    "draws": ("uncertainty.json", "quantiles.parquet", "probabilities.parquet", "draws"),
    "changes": ("changes.json", "changes.parquet"),
    "backtest": (
        "backtest.json",
        "backtest.parquet",
        "backtest_scores.parquet",
        "origins",
        "dsge/recursive.parquet",
    ),
}


@dataclass(frozen=True, eq=False)
class Plan:
    round: Round
    stamps: Mapping[tuple[Path, str], Path]  # by folder and stage
    results: list[Path]  # what the report needs
    # Asked for by name, or the engine would not miss those that an interrupted job removed.
    stages: list[Path]


def make_plan(options: Mapping[str, Any]) -> Plan:
    round_ = load_round(make_request(options))
    if round_.request.backtest and not any(part.spec.backtest for part in round_.parts.values()):
        raise ConfigError("no model of this round has a 'backtest' entry", round_.request.file)
    stamps: dict[tuple[Path, str], Path] = {}
    results: list[Path] = []
    for part in round_.all_parts():
        stages = _to_the_forecast(part)
        results.append(part.folder / "forecast.json")
        if part in round_.parts.values():
            optional = _optional_stages(round_, part)
            if not part.is_dsge:
                stages.append("explain")
                results.append(part.folder / "stability.json")
            stages += optional
            results += [part.folder / OPTIONAL_FILES[stage][0] for stage in optional]
        stamps |= {(part.folder, stage): _stage_stamp(round_, part, stage) for stage in stages}
    out = round_.request.out
    for name, paper in round_.papers.items():
        stamps[out / name, "replicate"] = _stamp(out / name, "replicate", paper_fingerprint(paper))
        results.append(out / name / "comparison.parquet")
    names = [path.relative_to(out).as_posix() for path in results]
    stamps[out, "publish"] = _stamp(out, "publish", round_fingerprint(round_, names))
    earlier = [
        part.folder / name
        for part in round_.all_parts()
        for name in (
            *_STAGE_FILES,
            *(("dsge/mode.json", "analysis.json") if part.is_dsge else ("system.json",)),
        )
    ]
    return Plan(round_, stamps, results, [*earlier, *results])


def _to_the_forecast(part: Part) -> list[str]:
    estimation = ["mode", "posterior"] if part.is_dsge else ["estimate"]
    stages = ["read", "prepare", "validate", *estimation, "forecast"]
    return ["sample", *stages] if part.request.sample else stages


def _optional_stages(round_: Round, part: Part) -> list[str]:
    earlier = round_.previous_folder
    comparable = (
        part.name in round_.previous.parts if round_.previous else earlier and (earlier / part.name).is_dir()
    )
    backtest = part.spec.backtest and (round_.request.backtest or _backtest_is_current(round_, part))
    wanted = {"draws": part.spec.uncertainty, "changes": comparable, "backtest": backtest}
    return [stage for stage, asked in wanted.items() if asked]


def _backtest_is_current(round_: Round, part: Part) -> bool:
    """A backtest is made only on request, but stays in the round for as long as nothing under it changes."""
    made, basis = part.folder / OPTIONAL_FILES["backtest"][0], part.folder / "forecast.json"
    needed = [basis, *(_stage_stamp(round_, part, stage) for stage in (*_to_the_forecast(part), "backtest"))]
    return made.exists() and all(
        path.exists() and path.stat().st_mtime <= made.stat().st_mtime for path in needed
    )


def _stage_stamp(round_: Round, part: Part, stage: str) -> Path:
    return _stamp(part.folder, stage, stage_fingerprint(round_, part, stage))


def _stamp(folder: Path, stage: str, fingerprint: str) -> Path:
    return folder / ".stamps" / f"{stage}.{fingerprint}"


def retire_older_stamps(stamp: Path) -> None:
    """Remove the stage's other stamps, so that going back to earlier inputs counts as a change too."""
    for other in stamp.parent.glob(f"{stamp.stem}.*"):
        if other != stamp:
            other.unlink(missing_ok=True)
