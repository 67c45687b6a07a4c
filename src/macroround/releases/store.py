"""Releases on disk: `<folder>/<source>/<release date>/<file>`, or a plain folder of undated files."""

from __future__ import annotations

import os
import re
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING

from macroround.errors import ConfigError, DataError, Where, listing
from macroround.files import atomic, file_hash

if TYPE_CHECKING:
    from macroround.releases.spec import SourceSpec

_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)


@dataclass(frozen=True)
class Release:
    """A publisher's file. One in a plain folder has no date."""

    path: Path
    date: date | None


def find_release(
    name: str, spec: SourceSpec, folders: Sequence[Path], as_of: date | None, where: Where = None
) -> Release:
    """The latest release of the source `name` on or before `as_of`; with None, the latest of all.

    `folders` are searched in order, and the first that has a release is used. If none has, the `DataError`
    says how to get one, and names `where`: the source's place in its recipe.
    """
    later: list[Release] = []
    for folder in folders:
        dated = _dated(name, spec, folder)
        found = [release for release in dated if _is_due(release, as_of)]
        if not dated:
            found = _undated(name, spec, folder)
        if found:
            return _latest(name, spec, found, where)
        later += dated
    if later:
        first = min(str(release.date) for release in later)
        raise DataError(f"source '{name}' has no release on or before {as_of}; its first is {first}", where)
    raise DataError(_how_to_get(name, spec, folders), where)


def _how_to_get(name: str, spec: SourceSpec, folders: Sequence[Path]) -> str:
    if spec.download:
        how = "run `macroround download`"
    else:
        origin = " at ".join(filter(None, [spec.publisher, spec.url]))
        how = f"get it from {origin or 'its publisher'}"
    if spec.note:
        how += f" ({spec.note.strip().rstrip('.')})"
    home = Path(folders[-1] if folders else "data/raw", spec.folder or name, "<release date>")
    return (
        f"source '{name}' needs the file {spec.file}, which is not in {' or '.join(map(str, folders))}; "
        f"{how}. It belongs in {home}, where `macroround add FILE --source {spec.folder or name} "
        "--date YYYY-MM-DD` puts it, or in a folder given with --data"
    )


def previous_release(
    name: str, spec: SourceSpec, folders: Sequence[Path], as_of: date | None, where: Where = None
) -> Release | None:
    """The release before the one that `find_release` takes with the same arguments, or None.

    An undated file counts as later than every dated one.
    """
    current = find_release(name, spec, folders, as_of, where)
    earlier: list[Release] = []
    for folder in folders:
        seen = {current.date, *(release.date for release in earlier)}
        for release in _dated(name, spec, folder):
            if _is_due(release, current.date or as_of) and release.date not in seen:
                earlier.append(release)
    if not earlier:
        return None
    return _latest(name, spec, earlier, where)


def dated_releases(name: str, spec: SourceSpec, folders: Sequence[Path], until: date | None) -> list[Release]:
    """The source's releases on or before `until`, the earliest first.

    Of the `folders` that have one of the same date, the first counts. A date with several matching files is left out.
    """
    by_date: dict[date | None, list[Release]] = {}
    for folder in reversed(folders):
        own: dict[date | None, list[Release]] = {}
        for release in _dated(name, spec, folder):
            own.setdefault(release.date, []).append(release)
        by_date |= own
    found = [files[0] for files in by_date.values() if len(files) == 1 and _is_due(files[0], until)]
    return sorted(found, key=lambda release: str(release.date))


def later_files(folder: str, used: date, folders: Sequence[Path], as_of: date | None) -> list[Path]:
    """The files of any name in a source's `folder`, dated after `used` and on or before `as_of`."""
    found = []
    for top in folders:
        for release in _filed(top / folder, "*"):
            if release.date and release.date > used and _is_due(release, as_of):
                found.append(release.path)
    return found


def add_release(file: Path, source: str, day: date, raw: Path, name: str | None = None) -> Release:
    """Copy a file to `<raw>/<source>/<day>/`. A release that is there already is never replaced."""
    if not re.fullmatch(r"\w[\w .-]*", source):
        raise ConfigError(f"'{source}' cannot name a source's folder; use letters, digits, '-' and '_'")
    if not file.is_file():
        raise DataError("is not a file" if file.exists() else "there is no such file", file)
    target = raw / source / day.isoformat() / (name or file.name)
    if target.name.startswith((".", "~$")):
        raise DataError(
            "is a hidden file or a spreadsheet's lock file, which no recipe reads; rename it", file
        )
    if not os.path.lexists(target):
        _copy_new(file, target)
    if not target.is_file() or file_hash(target) != file_hash(file):
        raise DataError(
            "exists with other content, and a release is never replaced; use a later date", target
        )
    return Release(target, day)


def _copy_new(file: Path, target: Path) -> None:
    """Copy a file, unless the name is taken. Of two commands at once only one can win."""
    staged = target.with_name(f".{uuid.uuid4().hex}.tmp")
    with atomic(staged) as scratch:
        shutil.copyfile(file, scratch)
    try:
        os.link(staged, target)
    except FileExistsError:
        pass
    except OSError:  # a file system without links: claim the name first
        with suppress(FileExistsError):
            target.touch(exist_ok=False)
            staged.replace(target)
    finally:
        staged.unlink(missing_ok=True)


def release_date(path: Path) -> date | None:
    """The date of the folder in which a file stands; None if that is not named by a date."""
    if not _DATE.fullmatch(path.parent.name):
        return None
    return parse_date(path.parent.name, path.parent)


def parse_date(text: str, where: Where = None) -> date:
    """A release date, written `2025-06-30`."""
    try:
        if _DATE.fullmatch(text):
            return date.fromisoformat(text)
    except ValueError:
        pass
    raise ConfigError(f"'{text}' is not a date; write it like 2025-06-30", where)


def matches(pattern: str, path: str) -> bool:
    """Whether a path ends in a name pattern such as `wdi/NY*.csv`, whatever the letter case."""
    wanted = pattern.casefold().split("/")
    parts = path.casefold().split("/")
    if len(parts) < len(wanted):
        return False
    pairs = zip(parts[-len(wanted) :], wanted, strict=True)
    return all(part == want or fnmatchcase(part, want) for part, want in pairs)


def _is_due(release: Release, as_of: date | None) -> bool:
    return as_of is None or release.date is None or release.date <= as_of


def _latest(name: str, spec: SourceSpec, releases: list[Release], where: Where) -> Release:
    last = max(release.date or date.min for release in releases)
    found = [release for release in releases if (release.date or date.min) == last]
    if len(found) > 1:
        files = listing(release.path for release in found)
        raise DataError(
            f"source '{name}': {len(found)} files match {spec.file}: {files}; "
            "make the pattern narrower, or file each under its own date with `macroround add`",
            where,
        )
    return found[0]


def _dated(name: str, spec: SourceSpec, folder: Path) -> list[Release]:
    return _filed(folder / (spec.folder or name), spec.file)


def _filed(home: Path, pattern: str) -> list[Release]:
    """The matching files in the dated folders of `home`, the earliest first."""
    releases = []
    for day in sorted(home.glob("*")):
        if day.is_dir() and _DATE.fullmatch(day.name):
            releases += [Release(path, parse_date(day.name, day)) for path in _files(day, pattern)]
    return releases


def _undated(name: str, spec: SourceSpec, folder: Path) -> list[Release]:
    """The matching files of a plain folder. Those under the source's own name come before all others."""
    paths = list(_files(folder, spec.file))
    own = [path for path in paths if (spec.folder or name) in path.relative_to(folder).parts]
    return [Release(path, None) for path in own or paths]


def _files(folder: Path, pattern: str) -> Iterator[Path]:
    """Matching files at any depth, apart from hidden ones, Excel's lock files and dated folders."""
    seen = set()
    for root, subfolders, names in os.walk(folder, followlinks=True):
        real = os.path.realpath(root)
        if real in seen:  # links can lead in a circle
            subfolders.clear()
            continue
        seen.add(real)
        subfolders[:] = sorted(
            name for name in subfolders if not name.startswith(".") and not _DATE.fullmatch(name)
        )
        for name in sorted(names):
            path = Path(root, name)
            if not name.startswith((".", "~$")) and matches(pattern, path.as_posix()):
                yield path
