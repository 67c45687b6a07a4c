"""The folder that a command such as `solve` writes to. It may hold the user's own files, which we leave alone."""

from __future__ import annotations

import json
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from macroround.errors import ConfigError
from macroround.files import PARQUET_MARK, guarded, together

_FOREIGN = "is not a result of macroround; move it away, or give another --out"
_PAGE_MARK = b"<footer>Made by macroround "
# Our workbooks have a fixed date. One that the user has saved since has another, and is theirs.
_WORKBOOK_MARK = b">2000-01-01T00:00:00Z</dcterms:modified>"


@contextmanager
def writing_to(folder: Path, marked_only: bool = False) -> Iterator[None]:
    """The files written within the block replace earlier results only, and all of them or none.

    With `marked_only`, a table that merely has the columns of ours is the user's.
    """
    from macroround.rounds.lock import refuse_if_frozen

    refuse_if_frozen(folder)
    with guarded(_refuse_unmarked if marked_only else _refuse_foreign), together():
        yield


def remove_earlier(path: Path, columns: Collection[str]) -> None:
    """Delete a table that an earlier run of the command wrote with these `columns`. Any other file stays."""
    if _columns(path) == set(columns):
        path.unlink()


def _refuse_foreign(path: Path, scratch: Path) -> None:
    """A file from before tables were marked counts as ours if it has the columns or keys of the new one."""
    if not path.exists() or _is_marked(path):
        return
    layout = _columns if path.suffix == ".parquet" else _keys
    if layout(path) != layout(scratch):
        raise ConfigError(_FOREIGN, path)


def _refuse_unmarked(path: Path, scratch: Path) -> None:
    if path.exists() and not _is_marked(path):
        raise ConfigError(_FOREIGN, path)


def _is_marked(path: Path) -> bool:
    import pyarrow.parquet

    try:
        if path.suffix == ".html":
            return _PAGE_MARK in path.read_bytes()
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as book:
                return _WORKBOOK_MARK in book.read("docProps/core.xml")
        return PARQUET_MARK in (pyarrow.parquet.read_schema(path).metadata or {})
    except (OSError, ValueError, KeyError, zipfile.BadZipFile):
        return False


def _columns(path: Path) -> set[str] | None:
    import pyarrow.parquet

    try:
        return set(pyarrow.parquet.read_schema(path).names) - {"simulated"}
    except (OSError, ValueError):
        return None


def _keys(path: Path) -> set[str] | None:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return set(content) - {"simulated"} if isinstance(content, dict) else None
