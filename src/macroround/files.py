"""Reading configuration text, hashing, and writes that either finish or leave the old file alone."""

from __future__ import annotations

import codecs
import hashlib
import json
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from macroround.errors import ConfigError, Location, MacroroundError

if TYPE_CHECKING:
    import pandas as pd


def read_text(path: Path) -> str:
    """A configuration or model file as text: UTF-8, or UTF-16 with a byte-order mark."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise ConfigError(f"cannot be read: {error.strerror}", path) from None
    encoding = "utf-16" if raw[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
    try:
        return raw.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise ConfigError("is not UTF-8 text; save it as UTF-8", Location(path, line)) from None


def file_hash(path: Path) -> str:
    """SHA-256 of a file's content."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Give a scratch path beside `path`, and move it into place if the block succeeds."""
    scratch = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("r+b") as stream:
            os.fsync(stream.fileno())
        scratch.replace(path)
    except OSError as error:
        raise MacroroundError(f"cannot be written: {error.strerror or error}", path) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(text: str, path: Path) -> None:
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_json(value: Any, path: Path, indent: int | None = 1) -> None:
    write_text(json.dumps(value, indent=indent, ensure_ascii=False, allow_nan=False) + "\n", path)


def read_json(path: Path) -> Any:
    try:
        return json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise ConfigError(f"is not JSON: {error.msg}", Location(path, error.lineno, error.colno)) from None


def read_parquet(path: Path) -> pd.DataFrame:
    """A table of a round's results, as it was given to `write_parquet`."""
    import pandas as pd

    try:
        return pd.read_parquet(path).drop(columns="simulated", errors="ignore")
    except (OSError, ValueError) as error:
        cause = "is missing" if isinstance(error, FileNotFoundError) else f"cannot be read: {error}"
        raise ConfigError(cause, path) from None


def is_simulated(path: Path) -> bool:
    """Whether this is a Parquet file that `write_parquet` marked so."""
    import pyarrow.parquet

    try:
        return b"simulated" in (pyarrow.parquet.read_schema(path).metadata or {})
    except (OSError, ValueError):
        return False


def write_parquet(table: pd.DataFrame, path: Path, simulated: bool = False) -> None:
    """A `simulated` table says so in a column, and in the file's metadata for when it has no rows."""
    import pyarrow
    import pyarrow.parquet

    stored = pyarrow.Table.from_pandas(
        table.assign(simulated=True) if simulated else table, preserve_index=False
    )
    if simulated:
        stored = stored.replace_schema_metadata({**stored.schema.metadata, b"simulated": b"true"})
    with atomic(path) as scratch:
        pyarrow.parquet.write_table(stored, scratch)
