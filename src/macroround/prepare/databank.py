"""The databank: a recipe carried out on its inputs.

Faults in the data (a hole, a period given twice, a base that is not there) do not raise here. They
leave values missing and are noted, so that validation can report them all at once and a backtest can
go on with what an earlier date had.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macroround.errors import ConfigError, DataError, Location, MacroroundError
from macroround.periods import Frequency
from macroround.prepare.initial_series import InputSeries, derived, input_series, stated
from macroround.prepare.period_calendar import PeriodCalendar, Span, parse_dates
from macroround.prepare.recipe import Recipe, SeriesEntry
from macroround.prepare.schema import SeriesSpec
from macroround.prepare.shapes import as_columns, as_rows
from macroround.prepare.side_effects import flat_base, turned_sign
from macroround.prepare.status_series import SIMULATED, STATUSES, StatusSeries
from macroround.prepare.step import Step, StepContext, StepIssue, shown


@dataclass(frozen=True, eq=False)
class PreparedSeries:
    """One series' way through its steps."""

    versions: tuple[StatusSeries, ...]  # before the first step, and after each
    final: StatusSeries  # the last version with its stated status, without periods that have not ended
    files: tuple[str, ...]  # every release that went into it, its own first
    sources: tuple[str, ...]  # and their keys in the recipe
    issues: tuple[StepIssue, ...] = ()
    factors_of: str | None = None  # the series whose seasonal factors it is


@dataclass(frozen=True, eq=False)
class Databank:
    """All the series of a recipe, prepared."""

    recipe: Recipe
    prepared: Mapping[str, PreparedSeries]  # helpers included, in the recipe's order
    months: Span  # the first and last month of any data

    @cached_property
    def kept(self) -> dict[str, StatusSeries]:
        """The series that have values at the recipe's frequency. See also `other_frequencies`."""
        kept = {}
        for name, prepared in self.prepared.items():
            if prepared.final and _fits(prepared.final.calendar, self.recipe.calendar):
                kept[name] = prepared.final
        return kept

    @cached_property
    def frame(self) -> pd.DataFrame:
        """A float column for each kept series, on a `PeriodIndex` that spans them all."""
        return as_columns(self.kept, self.recipe.calendar)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The frame in long form, without missing values: `variable, period, value, status`."""
        return as_rows(self.kept, self.recipe.calendar)

    @cached_property
    def other_frequencies(self) -> dict[Frequency, pd.DataFrame]:
        """A frame for each frequency but the recipe's at which some series ends up."""
        calendar = self.recipe.calendar
        return {each: as_columns(series, calendar.at(each)) for each, series in self._beside.items()}

    @cached_property
    def other_table(self) -> pd.DataFrame:
        """Those frames in long form: `variable, period, value, status, frequency`."""
        calendar = self.recipe.calendar
        tables = [as_rows({}, calendar).assign(frequency="")]
        for frequency, series in self._beside.items():
            tables.append(as_rows(series, calendar.at(frequency)).assign(frequency=frequency))
        return pd.concat(tables, ignore_index=True).astype({"frequency": "str"})

    @cached_property
    def _beside(self) -> dict[Frequency, dict[str, StatusSeries]]:
        """Days are left out, and so are years that end in another month than the recipe's."""
        found: dict[Frequency, dict[str, StatusSeries]] = {}
        for name, prepared in self.prepared.items():
            calendar = prepared.final.calendar
            if not prepared.final or calendar.frequency == "daily" or name in self.kept:
                continue
            if _fits(calendar, self.recipe.calendar.at(calendar.frequency)):
                found.setdefault(calendar.frequency, {})[name] = prepared.final
        return found

    @cached_property
    def series(self) -> pd.DataFrame:
        """A row for each series, helpers included: what it is and how it was made."""
        return pd.DataFrame([self._describe(name) for name in self.prepared])

    @property
    def warnings(self) -> list[str]:
        """What the steps have warned of, but for findings that the recipe accepts."""
        found = []
        for name, entry in self.recipe.series.items():
            if any(accepted.rule == "steps" for accepted in entry.spec.checks.accept):
                continue
            for issue in self.prepared[name].issues:
                if issue.severity == "warning":
                    found.append(f"{name}: {issue.message}")
        return found

    def _describe(self, name: str) -> dict[str, Any]:
        prepared = self.prepared[name]
        entry = self.recipe.series[prepared.factors_of or name]
        publishers = [self.recipe.sources[source].publisher for source in prepared.sources]
        reasons = [entry.spec.why, *(getattr(step, "why", "") for step in entry.steps)]
        row = {
            "variable": name,
            "label": entry.spec.label,
            "unit": entry.spec.unit,
            "frequency": "",
            "in_databank": name in self.kept,
            "first": "",
            "last": "",
            "status": "",
            "files": "; ".join(prepared.files),
            "publisher": _each_once(publishers),
            "made_from": ", ".join(entry.needs),
            "steps": "; ".join([_origin(entry.spec), *(step.words() for step in entry.steps)]),
            "why": _each_once([reason.strip() for reason in reasons]),
        }
        if final := prepared.final:
            row["frequency"] = final.calendar.frequency
            row["first"] = final.calendar.label(final.start)
            row["last"] = final.calendar.label(final.end)
            row["status"] = STATUSES[final.status.max()]
        if prepared.factors_of:
            label = f"Seasonal factors of {entry.spec.label or prepared.factors_of}"
            row.update(label=label, unit="", made_from=prepared.factors_of, steps=label)
        return row


def _each_once(texts: Iterable[str | None]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))


def _origin(spec: SeriesSpec) -> str:
    """Where a series starts from, for the report."""
    if spec.source is not None and spec.find:
        return f"read from {spec.source} ({' / '.join(spec.find)})"
    if spec.source is not None:
        return f"read from {spec.source}"
    if isinstance(spec.values, Mapping):
        return "stated: " + ", ".join(f"{shown(value)} from {at}" for at, value in spec.values.items())
    if spec.values is not None:
        return f"stated: {shown(spec.values)}"
    return f"= {spec.formula}"


def build_databank(recipe: Recipe, inputs: pd.DataFrame, *, simulated: bool = False) -> Databank:
    """Carry out the recipe on a table from `read_inputs`. With `simulated`, every value gets that status.

    Only `inputs` supply data, so cutting them cuts everything.
    """
    read = input_series(recipe, inputs)
    months = _months(recipe, read)
    empty = StatusSeries.empty(recipe.calendar)
    prepared: dict[str, PreparedSeries] = {}
    made: dict[str, StatusSeries] = {}
    for name in recipe.order:
        entry = recipe.series[name]
        given = read.get(name, InputSeries(empty, file="", known_until=0))
        context = StepContext(
            name, recipe.frequency, recipe.calendar.year_ends, months, made, given.known_until
        )
        with np.errstate(all="ignore"):
            versions = _versions(entry, given.series, context)
        has_seasons = versions[0] and versions[0].calendar.frequency != "annual"
        if has_seasons and (issue := flat_base(entry, recipe)):
            context.issues.append(issue)
        files, sources = _lineage(entry, given.file, prepared)
        status = SIMULATED if simulated else entry.spec.status_code
        made[name] = _finish(versions[-1], status, context)
        prepared[name] = PreparedSeries(versions, made[name], files, sources, tuple(context.issues))
        for other in entry.factors:
            made[other] = _finish(context.by_products.get(other, empty), status, context)
            prepared[other] = PreparedSeries((made[other],), made[other], files, sources, factors_of=name)
    as_written = {}
    for name, entry in recipe.series.items():
        for each in (name, *entry.factors):
            as_written[each] = prepared[each]
    return Databank(recipe, as_written, months)


def _lineage(
    entry: SeriesEntry, own_file: str, prepared: Mapping[str, PreparedSeries]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The files and the sources that go into a series: its own, then those of the series that it needs."""
    files = [own_file]
    sources = [entry.source]
    for name in entry.needs:
        files += prepared[name].files
        sources += prepared[name].sources
    return tuple(dict.fromkeys(filter(None, files))), tuple(dict.fromkeys(filter(None, sources)))


def _fits(calendar: PeriodCalendar, wanted: PeriodCalendar) -> bool:
    """Whether periods are those wanted. Years must also end in the same month."""
    return calendar == wanted if wanted.frequency == "annual" else calendar.frequency == wanted.frequency


def _months(recipe: Recipe, read: Mapping[str, InputSeries]) -> Span:
    """The months that the data span, ending with the last of the recipe's periods that has ended."""
    spans = [_months_of(given) for given in read.values() if given.series]
    if not recipe.sources:
        spans += _stated_months(recipe)
    if not spans:
        return Span(0, -1)
    first = min(span.first for span in spans)
    last = max(span.last for span in spans)
    last_ended = recipe.calendar.holding(last + 1) - 1
    return Span(first, recipe.calendar.last_month(last_ended))


def _months_of(given: InputSeries) -> Span:
    """A series of dates reaches to the last whole month for which its file speaks."""
    calendar = given.series.calendar
    if calendar.frequency == "daily":
        last = calendar.first_month(given.known_until + 1) - 1
    else:
        last = calendar.last_month(given.series.end)
    return Span(int(calendar.first_month(given.series.start)), int(last))


def _stated_months(recipe: Recipe) -> Iterator[Span]:
    for entry in recipe.series.values():
        if not isinstance(entry.spec.values, Mapping):
            continue
        for text in entry.spec.values:
            period = parse_dates(text)[0]
            calendar = recipe.calendar.at(period.frequency)
            yield Span(calendar.first_month(period.ordinal), calendar.last_month(period.ordinal))


def _versions(entry: SeriesEntry, series: StatusSeries, context: StepContext) -> tuple[StatusSeries, ...]:
    """The series before its first step, and after each."""
    with _blaming(entry, "", "formula" if entry.formula else "values"):
        if entry.formula:
            series = derived(entry.formula, context)
        elif entry.spec.values is not None:
            series = stated(entry.spec.values, context)
    _label_issues(context, 0, "", entry.where("values"))
    versions = [series]
    for number, item in enumerate(entry.spec.steps):
        noted = len(context.issues)
        with _blaming(entry, f", step {item.name}", "steps", number):
            versions.append(_apply(item.step, versions[-1], context))
        _label_issues(context, noted, f"step {item.name}: ", entry.where("steps", number))
    return tuple(versions)


def _apply(step: Step, series: StatusSeries, context: StepContext) -> StatusSeries:
    if series and series.calendar.frequency == "daily" and not step.takes_daily:
        raise ConfigError("the series has dates, not months, quarters or years; aggregate it first")
    if not series and not step.takes_empty:
        return series
    result = step.apply(series, context)
    sources = [series, *(context.made[name] for name in step.joined())]
    if step.keeps_sign and (issue := turned_sign(sources, result, step.sign_advice)):
        context.issues.append(issue)
    return result


@contextmanager
def _blaming(entry: SeriesEntry, doing: str, *key: str | int) -> Iterator[None]:
    """Give an error the series' name, what it was `doing`, and the line of `key` in its entry."""
    try:
        yield
    except MacroroundError as error:
        kind = DataError if isinstance(error, DataError) else ConfigError
        raise kind(f"series '{entry.name}'{doing}: {error.cause}", entry.where(*key)) from None


def _label_issues(context: StepContext, first: int, prefix: str, place: Location) -> None:
    """Say of the issues from the `first` on where they come from."""
    for number, issue in enumerate(context.issues[first:], first):
        message = prefix + issue.message
        if issue.is_idle:
            message += f" ({Path(place.file).name}, line {place.line})"
        context.issues[number] = replace(issue, message=message)


def _finish(series: StatusSeries, status: int, context: StepContext) -> StatusSeries:
    """Label the series, and cut off what steps made for periods that have not ended."""
    if series.calendar.frequency == context.frequency:
        series = series.between(series.start, context.reach(series.calendar).last)
    return series.marked(status)
