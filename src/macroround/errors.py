"""The one exception family. Each error names the file, the place and the cause."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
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


class Note(UserWarning):
    """Something to know of a result that is given all the same. The command line prints it as a note."""


@contextmanager
def during(activity: str, where: Where = None) -> Iterator[None]:
    """Start the message of any fault with what was being done. `where` serves a fault that has no place."""
    try:
        yield
    except MacroroundError as error:
        raise type(error)(f"{activity}: {error.cause}", error.where or where) from None


def require_name(name: str, known: Collection[str], where: Where = None, what: str = "variable") -> None:
    if name not in known:
        raise ConfigError(f"the model has no {what} '{name}'{suggest(name, known)}", where)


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


def counted(count: int, noun: str) -> str:
    """`1 lag`, `4 lags`."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
