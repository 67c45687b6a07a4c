"""Everything that a recipe reads, as one long table that can be stored and cut at an earlier date.

| column | |
|---|---|
| series, period, value | as the file gives them; a period given twice stays twice |
| file, place, label | `source/date/name`, the sheet and cell, the publisher's words |
| provisional, year_to_date | what the publisher says of the value |
| findings | what the reader noticed, one `kind: message` a line |
| ends, known_until | the period's last day, and the day up to which the file speaks |
| fiscal_year_end | the recipe's, by which `cut_inputs` reads a year |
"""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macroround.errors import DataError, Note
from macroround.periods import frequency_of, parse_period
from macroround.prepare.period_calendar import AnyFrequency, PeriodCalendar
from macroround.prepare.recipe import Recipe
from macroround.releases.observations import Observations, ReadIssue
from macroround.releases.spec import Selection
from macroround.releases.store import Release, find_release, previous_release, release_date

COLUMNS = {
    "series": "str",
    "period": "str",
    "value": "float",
    "file": "str",
    "place": "str",
    "label": "str",
    "provisional": "bool",
    "year_to_date": "bool",
    "findings": "str",
    "ends": "str",
    "known_until": "str",
    "fiscal_year_end": "int64",
}


def locate_releases(recipe: Recipe, folders: Sequence[Path], as_of: date | None = None) -> dict[str, Release]:
    """Each source's latest release on or before `as_of`, by the source's key.

    `folders` are searched in order. The `DataError` lists every source that has no release.
    """
    found = {}
    failures = []
    for name, spec in recipe.sources.items():
        try:
            found[name] = find_release(name, spec, folders, as_of, recipe.source_places[name])
        except DataError as error:
            failures.append(error)
    if len(failures) > 1:
        lines = "".join(f"\n- {error}" for error in failures)
        raise DataError(f"{len(failures)} sources have no release to use:{lines}", recipe.path)
    if failures:
        raise failures[0]
    return found


def locate_previous(recipe: Recipe, folders: Sequence[Path], as_of: date | None = None) -> dict[str, Release]:
    """The releases before those that `locate_releases` takes, for the sources that have one."""
    found = {}
    for name, spec in recipe.sources.items():
        if release := previous_release(name, spec, folders, as_of, recipe.source_places[name]):
            found[name] = release
    return found


def read_inputs(recipe: Recipe, releases: Mapping[str, Release]) -> pd.DataFrame:
    """Every series that the recipe takes from a source, as the table at the head of this module.

    `releases` has a file for each source. Each is opened once for each source.
    """
    parts = [read_release(recipe, source, releases[source]) for source in recipe.sources]
    table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=list(COLUMNS))
    return table.astype(COLUMNS)


def read_release(recipe: Recipe, source: str, release: Release) -> pd.DataFrame:
    """The rows of that table that one source gives, from this release of it."""
    from macroround.releases.source import read_source

    spec = recipe.sources[source]
    parts = []
    for name, found in read_source(release.path, spec, recipe.selections(source), release.date).items():
        noted = replace(found, issues=found.issues + _needless(recipe, source, name, found))
        parts.append(_rows(recipe, name, noted, file_name(recipe, source, release), release.date))
    return pd.concat(parts, ignore_index=True).astype(COLUMNS)


def cut_inputs(inputs: pd.DataFrame, last_period: pd.Period | str) -> pd.DataFrame:
    """What could be known at the end of `last_period`: the rows of `inputs` whose periods had ended by then."""
    return published_by(inputs, last_day(parse_period(last_period), fiscal_year_end(inputs)), delays={})


def published_by(inputs: pd.DataFrame, day: date, delays: Mapping[str, int]) -> pd.DataFrame:
    """The rows that were out on `day`, if each series comes out `delays` days after its periods end (by default 0)."""
    if inputs.empty:
        return inputs
    days_late = inputs["series"].map(delays).fillna(0).to_numpy(np.int64)
    return _until(inputs, np.datetime64(day, "D") - days_late.astype("m8[D]"))


def last_day(period: pd.Period, year_ends: int) -> date:
    """The day on which a period ends, if years end in the month `year_ends`."""
    calendar = PeriodCalendar(frequency_of(period), year_ends)
    return date.fromisoformat(str(_last_days(calendar.last_month(period.ordinal))))


def fiscal_year_end(inputs: pd.DataFrame) -> int:
    """The month in which the recipe's years end."""
    return 12 if inputs.empty else int(inputs["fiscal_year_end"].iloc[0])


def latest_release_date(inputs: pd.DataFrame) -> date | None:
    """The date of the latest release, or the day at which the inputs have been cut. None if no file has a date."""
    days = []
    for file, known_until in inputs.groupby("file")["known_until"].max().items():
        if released := release_date(Path(str(file))):
            days.append(min(released, date.fromisoformat(known_until)))
    return max(days, default=None)


def trim_inputs(inputs: pd.DataFrame, quarters: int) -> pd.DataFrame:
    """The inputs, each series without its own last `quarters`, so that the ragged edge keeps its shape."""
    if inputs.empty or not quarters:
        return inputs
    # A list of events runs to its release's date, however long ago the last event was.
    is_daily = inputs["period"] == inputs["ends"]
    ends = inputs["known_until"].where(is_daily, inputs["ends"])
    days = pd.Series(ends.to_numpy("M8[D]").astype(np.int64))
    last_days = days.groupby(inputs["series"].to_numpy()).transform("max").to_numpy()
    last_whole_months = PeriodCalendar("daily").first_month(last_days + 1) - 1
    return _until(inputs, _last_days(last_whole_months - 3 * quarters))


def file_name(recipe: Recipe, source: str, release: Release) -> str:
    """A release's name in results, which is the same in any folder."""
    day = [release.date.isoformat()] if release.date else []
    return "/".join([Path(recipe.sources[source].folder or source).name, *day, release.path.name])


def source_calendar(recipe: Recipe, name: str, frequency: AnyFrequency) -> PeriodCalendar:
    """The calendar of the series `name` as read. A file's years are calendar years unless its source says not."""
    stated = recipe.sources[str(recipe.series[name].source)].fiscal_year_end
    if stated:
        return PeriodCalendar(frequency, stated)
    if frequency == "annual":
        return PeriodCalendar(frequency)
    return recipe.calendar.at(frequency)


def _needless(recipe: Recipe, source: str, name: str, found: Observations) -> tuple[ReadIssue, ...]:
    """A note, with its line, for each key that had nothing to act on."""
    issues = []
    for key, reason in found.needless.items():
        message = f"'{key}' has no effect: {reason}"
        if key in Selection.model_fields:
            note = recipe.series[name].document.note(("series", name, key), message)
        elif name == next(iter(recipe.selections(source))):  # once for the source
            note = recipe.source_documents[source].note(("sources", source, key), message)
        else:
            continue
        warnings.warn(note, Note, stacklevel=3)
        issues.append(ReadIssue("doubt", note))
    return tuple(issues)


def _until(inputs: pd.DataFrame, limits: Any) -> pd.DataFrame:
    """The rows whose periods end by their `limits`: a day for each row."""
    known = np.minimum(inputs["known_until"].to_numpy("M8[D]"), limits).astype(str)
    kept = inputs["ends"].to_numpy("M8[D]") <= limits
    return inputs.assign(known_until=known)[kept].reset_index(drop=True).astype(COLUMNS)


def _last_days(months: Any) -> Any:
    """The last day of each of these months."""
    return np.asarray(months + 1).astype("M8[M]").astype("M8[D]") - np.timedelta64(1, "D")


def _issues_by_row(found: Observations, periods: list[str], file: str) -> list[str]:
    """The column `findings`. The messages call the file by its name in results, and not by its path."""
    lines: list[list[str]] = [[] for _ in periods]
    for issue in found.issues:
        message = " ".join(issue.message.replace(str(found.file), file).split())
        named = set(issue.periods)
        rows = {row for row, period in enumerate(periods) if period in named}
        if not rows:  # it goes to both ends, since a step may cut one off
            rows = {0, len(periods) - 1}
        for row in rows:
            lines[row].append(f"{issue.kind}: {message}")
    return ["\n".join(each) for each in lines]


def _rows(recipe: Recipe, name: str, found: Observations, file: str, released: date | None) -> pd.DataFrame:
    index = found.values.index
    if not len(index):
        raise DataError(f"has no values for the series '{name}'", found.file)
    daily = index.freqstr == "D"
    calendar = source_calendar(recipe, name, "daily" if daily else frequency_of(index))
    ends = index.asi8.astype("M8[D]") if daily else _last_days(calendar.last_month(index.asi8))
    periods = [calendar.label(ordinal) for ordinal in index.asi8]

    sheet = [f"sheet '{found.sheet}'"] if found.sheet else []
    return pd.DataFrame(
        {
            "series": name,
            "period": periods,
            "value": found.values.to_numpy(float),
            "file": file,
            "place": [", ".join([*sheet, cell]) for cell in found.cells] or "".join(sheet),
            "label": found.label,
            "provisional": np.isin(periods, found.provisional),
            "year_to_date": found.year_to_date,
            "findings": _issues_by_row(found, periods, file),
            "ends": ends.astype(str),
            "known_until": max(str(ends.max()), str(released or "")),
            "fiscal_year_end": recipe.calendar.year_ends,
        }
    )
