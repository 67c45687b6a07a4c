"""One run at a time in a folder of results. The system releases the lock when its holder dies."""

from __future__ import annotations

import sys
from pathlib import Path

import filelock

from macroround.errors import ConfigError, MacroroundError

SEAL = "frozen.json"
WAITING = "Waiting for another run"


def refuse_if_frozen(folder: Path) -> None:
    for place in (folder.resolve(), *folder.resolve().parents):
        if (place / SEAL).is_file() and (place / "manifest.json").is_file():
            cause = "holds a frozen round; give another folder with --out, or go on with `macroround next`"
            raise ConfigError(cause, place)


def hold(folder: Path) -> filelock.BaseFileLock:
    """Wait for the folder and lock it, for as long as the result is kept."""
    lock = filelock.FileLock(folder / ".lock")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            print(f"{WAITING} in {folder} to finish.", file=sys.stderr, flush=True)
            lock.acquire()
    except OSError as error:
        raise MacroroundError(f"cannot be written: {error.strerror}", folder) from None
    refuse_if_frozen(folder)
    return lock
