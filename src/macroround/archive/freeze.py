"""Seal a published round with its inputs."""

from __future__ import annotations

import shutil
import stat
from datetime import date
from pathlib import Path

from macroround.archive.record import SEALED_INPUTS, Finished
from macroround.errors import ConfigError
from macroround.files import file_hash, write_json
from macroround.rounds.lock import SEAL, hold
from macroround.rounds.stored import FORMAT_VERSION


def freeze_round(folder: Path) -> bool:
    """False if it was frozen already. The seal is written last, so an interrupted freeze can be repeated."""
    if Finished.open(folder).frozen:
        return False
    lock = hold(folder)
    try:
        finished = Finished.open(folder)
        if altered := finished.altered():
            raise ConfigError(
                "\n- ".join(["cannot be frozen until it has been run again:", *altered]), folder
            )
        shutil.rmtree(folder / SEALED_INPUTS, ignore_errors=True)
        finished.lay_out(folder / SEALED_INPUTS)
        seal = {"format_version": FORMAT_VERSION, "date": str(date.today())}
        write_json(seal | {"manifest": file_hash(folder / "manifest.json")}, folder / SEAL)
    finally:
        lock.release()
    for file in folder.rglob("*"):
        if file.is_file() and file.name != ".lock":
            file.chmod(file.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
    return True
