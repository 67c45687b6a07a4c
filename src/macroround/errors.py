"""The one exception family. Each error names the file, the place and the cause."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Location:
    """A place in a user's file. Lines and columns count from 1."""

    file: str | Path
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        parts = [str(self.file)]
        if self.line is not None:
            parts.append(f"line {self.line}")
        if self.column is not None:
            parts.append(f"column {self.column}")
        return ", ".join(parts)


Where = Location | Path | str | None


class MacroroundError(Exception):
    """A fault in the user's input. The command line prints it without a traceback."""

    def __init__(self, cause: str, where: Where = None) -> None:
        super().__init__(cause, where)
        self.cause = cause
        self.where = where

    def __str__(self) -> str:
        return f"{self.where}: {self.cause}" if self.where else self.cause


class ConfigError(MacroroundError):
    """A round, recipe or scenario file, or an option, is wrong."""


class ModelError(ConfigError):
    """A model file or an expression is wrong."""


class DataError(MacroroundError):
    """Data cannot be read, are missing, or fail a check."""


class EstimationError(MacroroundError):
    """An equation cannot be estimated on the data given."""


class SolveError(MacroroundError):
    """A model has no solution that the solver can find."""


def suggest(name: str, candidates: Iterable[str]) -> str:
    """`"; did you mean 'x'?"` for the candidate nearest to a misspelt name, or nothing."""
    pool = sorted(set(candidates) - {name})
    # Swapped letters score badly in short names, so look for those first.
    nearest = [other for other in pool if sorted(other.lower()) == sorted(name.lower())]
    nearest = nearest or difflib.get_close_matches(name, pool, n=1, cutoff=0.6)
    return f"; did you mean '{nearest[0]}'?" if nearest else ""


def listing(items: Iterable[object], most: int = 8) -> str:
    """`a, b, c and 12 more`, for messages."""
    texts = [str(item) for item in items]
    shown = ", ".join(texts[:most])
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most} more"
