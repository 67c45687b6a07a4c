"""A recipe's inputs as they stood on a past day.

Each source is taken from its latest release on or before that day: the real vintage. If there is none, or it is
stale, today's figures stand in, as far as the publication delays say that they were out:

    a figure is out on a day  if  the last day of its period + its delay <= that day

A release is stale if it lacks a period that was out by this rule. A newer release has then not been kept.
"""

from __future__ import annotations

import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from typing import Literal, NamedTuple

import pandas as pd

from macroround.errors import DataError, Note
from macroround.prepare.databank import Databank, build_databank
from macroround.prepare.inputs import cut_inputs, file_name, last_day, published_by, read_release
from macroround.prepare.recipe import Recipe
from macroround.releases.store import Release

# Why a source's rows are what they are. All but the first mean today's figures, cut by the delays.
Basis = Literal["vintage", "no release", "stale release", "unreadable release"]


class SourceOnDay(NamedTuple):
    rows: pd.DataFrame  # of the table of inputs
    file: str  # from which they come, as results name it
    basis: Basis


class Awaited(NamedTuple):
    """What some series of a databank wait for."""

    delay: int  # days from the end of a period until they all have its figure
    series: frozenset[str]  # the series as read that go into them, and take at least so long


@dataclass(frozen=True, eq=False)
class InputHistory:
    """No release is read twice, and no databank built twice, however often they are asked for."""

    recipe: Recipe
    today: pd.DataFrame  # a table from `read_inputs`
    releases: Mapping[str, Sequence[Release]]  # by source: its dated releases, the earliest first
    _read: dict[tuple[str, Release], pd.DataFrame | None] = field(default_factory=dict, repr=False)
    _out: dict[tuple[pd.Period, int], frozenset[str]] = field(default_factory=dict, repr=False)
    _databanks: dict[tuple[date, frozenset[str], pd.Period], Databank] = field(
        default_factory=dict, repr=False
    )

    def databank_on(self, day: date, held: frozenset[str], last: pd.Period) -> Databank:
        """The recipe carried out on that day's inputs, of which those in `held` end with the period `last`.

        Holding back an input, and not only what is made from it, keeps other series from giving the figure away.
        """
        if (day, held, last) not in self._databanks:
            inputs = self.inputs_on(day)
            is_held = inputs["series"].isin(list(held))
            inputs = pd.concat([inputs[~is_held], cut_inputs(inputs[is_held], last)], ignore_index=True)
            self._databanks[day, held, last] = build_databank(self.recipe, inputs)
        return self._databanks[day, held, last]

    def awaited(self, names: Collection[str], period: pd.Period) -> Awaited:
        """The longest delay behind these series without which one of them would lack its figure for the period."""
        delays = self.recipe.delays
        behind = self.recipe.read_behind(names)
        longest, *shorter = sorted({delays[name] for name in behind}, reverse=True) or [0]
        for delay in shorter:
            lacking = self._out_after(period, longest) - self._out_after(period, delay)
            if not lacking.isdisjoint(names):
                break
            longest = delay
        return Awaited(longest, frozenset(name for name in behind if delays[name] >= longest))

    def _out_after(self, period: pd.Period, days: int) -> frozenset[str]:
        """The databank's series that have a figure for the period so many days after its end, by the delays."""
        if (period, days) not in self._out:
            day = last_day(period, self.recipe.calendar.year_ends) + timedelta(days=days)
            frame = build_databank(self.recipe, published_by(self.today, day, self.recipe.delays)).frame
            figures = frame.reindex([period]).iloc[0]
            self._out[period, days] = frozenset(figures.dropna().index)
        return self._out[period, days]

    def inputs_on(self, day: date) -> pd.DataFrame:
        """The table of inputs that a round on that day would have had."""
        parts = [source.rows for source in self.sources_on(day).values()]
        return pd.concat(parts, ignore_index=True) if parts else self.today

    def sources_on(self, day: date) -> dict[str, SourceOnDay]:
        """Its rows source by source, with where they come from."""
        due = published_by(self.today, day, self.recipe.delays)
        found = {}
        for source in self.recipe.sources:
            own = due[due["series"].isin(list(self.recipe.selections(source)))]
            found[source] = self._source_on(source, day, own)
        return found

    def _source_on(self, source: str, day: date, due: pd.DataFrame) -> SourceOnDay:
        """`due` are today's rows of the source that were out on the day, by the delays."""
        todays_file = self._files.get(source, "")
        earlier = [each for each in self.releases.get(source, ()) if each.date and each.date <= day]
        if not earlier:
            return SourceOnDay(due, todays_file, "no release")
        vintage = self._vintage(source, earlier[-1])
        if vintage is None:
            return SourceOnDay(due, todays_file, "unreadable release")
        ended = published_by(vintage, day, delays={})
        if _falls_short(ended, due):
            return SourceOnDay(due, todays_file, "stale release")
        return SourceOnDay(_current_to(ended, due), file_name(self.recipe, source, earlier[-1]), "vintage")

    def _vintage(self, source: str, release: Release) -> pd.DataFrame | None:
        """None if the release does not yield all the series that today's recipe takes from it."""
        if file_name(self.recipe, source, release) == self._files.get(source):
            return self.today[self.today["series"].isin(list(self.recipe.selections(source)))]
        if (source, release) not in self._read:
            try:
                with warnings.catch_warnings(action="ignore", category=Note):  # they concern today's files
                    self._read[source, release] = read_release(self.recipe, source, release)
            except DataError:
                self._read[source, release] = None
        return self._read[source, release]

    @cached_property
    def _files(self) -> dict[str, str]:
        """Today's file of each source."""
        by_series = self.today.groupby("series")["file"].first()
        return {str(self.recipe.series[name].source): file for name, file in by_series.items()}


def _falls_short(vintage: pd.DataFrame, due: pd.DataFrame) -> bool:
    """Whether any series ends earlier in the vintage than among the rows that were `due`."""
    wanted = due.groupby("series")["ends"].max()
    reached = vintage.groupby("series")["ends"].max().reindex(wanted.index, fill_value="")
    return bool((reached < wanted).any())


def _current_to(vintage: pd.DataFrame, due: pd.DataFrame) -> pd.DataFrame:
    """A list of events that has had no new entry since its release speaks for the days since then, too."""
    due_until = vintage["series"].map(due.groupby("series")["known_until"].max()).fillna("").astype("str")
    return vintage.assign(
        known_until=vintage["known_until"].mask(due_until > vintage["known_until"], due_until)
    )
