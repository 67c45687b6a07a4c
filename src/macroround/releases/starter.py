"""A recipe that takes every series of a file, for its user to cut down."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path
from typing import Any

import yaml

from macroround.errors import DataError
from macroround.releases.contents import Contents
from macroround.releases.entries import Entry
from macroround.releases.lookup import Catalogue
from macroround.releases.naming import name_parts
from macroround.releases.reading import CODES, read_entry
from macroround.releases.spec import conventions_from
from macroround.releases.words import fold


def starter_recipe(
    path: Path, sheet: str | None = None, *, swapped_dates: bool = False, **conventions: Any
) -> str:
    """The recipe as YAML. Each `find` has been tried on the file; a comment says what the series covers."""
    given = conventions_from(conventions)
    contents = Contents(path, given)
    entries, faults = contents.gather(sheet)
    source = _slug(path.stem) or "release"
    sheets = list(dict.fromkeys(entry.table.grid.sheet for entry in entries))
    about = {"file": re.sub(r"[*?\[]", r"[\g<0>]", path.name)} | given.model_dump(
        mode="json", exclude_defaults=True
    )
    about |= {"sheet": sheets[0]} if len(sheets) == 1 and sheets[0] else {}
    lines = ["sources:", f"  {_flow(source)}: {_flow(about)}", "series:"]
    taken: Counter[str] = Counter()
    frequencies: Counter[str] = Counter()
    for name in sheets:
        catalogue = Catalogue(contents.entries(name), contents.where(name))
        parts = name_parts([entry for entry in catalogue.entries if entry.has_numbers])
        for entry, texts in parts.items():
            keys: dict[str, Any] = {"source": source} | ({"sheet": name} if len(sheets) > 1 else {})
            try:
                keys |= _selection(catalogue, entry, parts) | (
                    {"swapped_dates": True} if swapped_dates else {}
                )
                frequency, remark = _coverage(contents, entry, swapped_dates)
            except DataError as fault:
                faults.append(fault)
                continue
            stem = _slug(" ".join(texts)) or "series"
            taken[stem] += 1
            frequencies[frequency.replace("daily", "monthly")] += 1
            variable = stem if taken[stem] == 1 else f"{stem}__{taken[stem]}"
            lines.append(f"  {_flow(variable)}: {_flow(keys)}  # {remark}")
    if not taken:
        raise faults[0]
    lines.insert(
        0, f"frequency: {frequencies.most_common(1)[0][0]}  # the model's; a series at another needs steps"
    )
    return "\n".join(lines + [f"# left out: {' '.join(str(fault).split())}" for fault in faults]) + "\n"


def _labels(catalogue: Catalogue, entry: Entry, parts: tuple[str, ...]) -> list[str] | None:
    """The shortest of a few lists of labels that finds this series alone."""
    for labels in (parts, entry.labels, entry.parents + entry.labels, entry.titles + entry.labels):
        if labels and catalogue.matches(labels) == [entry]:
            return list(labels)
    return None


def _selection(catalogue: Catalogue, entry: Entry, parts: dict[Entry, tuple[str, ...]]) -> dict[str, Any]:
    if labels := _labels(catalogue, entry, parts[entry]):
        return {"find": labels if len(labels) > 1 else labels[0]}
    if len(parts) == 1:
        return {}
    earlier = reversed(catalogue.entries[: catalogue.order[entry]])
    before = next((other for other in earlier if other.has_numbers), None)
    if before and entry.labels and (after := _labels(catalogue, before, parts[before])):
        return {
            "find": list(parts[entry] if entry in catalogue.matches(parts[entry]) else entry.labels),
            "after": after,
        }
    raise DataError("no label tells it from another series", f"{entry.table.grid.where}, {entry.line}")


def _coverage(contents: Contents, entry: Entry, repair: bool) -> tuple[str, str]:
    readings = read_entry(entry, contents.last_month(entry.table.grid.sheet), repair=repair)
    reading = next(iter(readings.values()), None)
    if reading is None or not reading.points:
        raise DataError("has no actual values", f"{entry.table.grid.where}, {entry.line}")
    ticks = sorted(point.tick for point in reading.points)
    frequency = next(word for word, code in CODES.items() if code == reading.code)
    remarks = [frequency, f"{ticks[0]} to {ticks[-1]}"]
    if ticks[-1].to_date:
        remarks.append("year to date")
    if any(finding.kind == "swapped_dates" for finding in reading.findings):
        remarks.append("day and month look swapped: see 'swapped_dates'")
    return frequency, ", ".join(remarks)


def _slug(text: str) -> str:
    slug = "_".join(re.findall(r"[a-z0-9]+", fold(text)))[:48].rstrip("_")
    return f"s_{slug}" if slug[:1].isdigit() else slug


def _flow(value: Any) -> str:
    text = yaml.safe_dump(
        [value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=1 << 30
    )
    return text.strip()[1:-1]
