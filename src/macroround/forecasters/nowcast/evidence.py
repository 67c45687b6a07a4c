"""The series of an information set that a nowcast sees, as targets and indicators."""

from __future__ import annotations

import calendar
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from macroround.errors import DataError
from macroround.forecasters.interface import InformationSet
from macroround.forecasters.nowcast.schema import NowcastSettings
from macroround.periods import PER_YEAR, frequency_of
from macroround.timeseries.indicators import Indicator, Indicators, make_indicators
from macroround.timeseries.targets import Nature, Target, make_target


@dataclass(frozen=True, eq=False)
class Evidence:
    """Each series is made into an indicator once, so that replacing one of a hundred costs little."""

    natures: Mapping[str, Nature]  # by target
    series: Mapping[str, pd.Series]  # targets and indicators, each at its own frequency
    made: Mapping[str, Indicators]  # what each series gives: an indicator or none, and the notes on it

    @classmethod
    def of(cls, known: InformationSet, settings: NowcastSettings) -> Evidence:
        """With several targets, each is an indicator of the others too."""
        series = _series_for(known, settings)
        for name in settings.targets:
            if name not in known.data:
                raise DataError(f"the databank has no figure of the target '{name}' at its own frequency")
        made = {}
        for name in settings.indicators or ():
            made[name] = Indicators(
                [], [f"'{name}' is left out as an indicator: the databank has no figure of it"]
            )
        return cls(settings.targets, {}, made).replacing(series)

    def replacing(self, series: Mapping[str, pd.Series]) -> Evidence:
        made = dict(self.made)
        for name, values in series.items():
            if list(self.natures) != [name]:
                made[name] = make_indicators({name: values})
        return Evidence(self.natures, {**self.series, **series}, made)

    def target(self, name: str) -> Target:
        return make_target(name, self.natures[name], self.series[name])

    @property
    def indicators(self) -> list[Indicator]:
        return [each.usable[0] for each in self.made.values() if each.usable]

    @property
    def notes(self) -> list[str]:
        """What has been done to a series, or why it is left out."""
        notes = []
        for each in self.made.values():
            notes += each.notes
        return notes


def _series_for(known: InformationSet, settings: NowcastSettings) -> dict[str, pd.Series]:
    """The targets, and the indicators that are named; by default, all that are more frequent than the targets."""
    found = {}
    for frame in (*known.other_frequencies.values(), known.data):
        frequency = frequency_of(frame.index)
        wanted = settings.indicators
        if wanted is None:
            is_more_frequent = PER_YEAR[frequency] > PER_YEAR[frequency_of(known.data.index)]
            wanted = tuple(frame.columns) if is_more_frequent else ()
        if frequency == "annual":  # a fiscal year must end in its own month to meet the right indicators
            code = f"Y-{calendar.month_abbr[known.fiscal_year_end].upper()}"
            frame = frame.set_axis(pd.PeriodIndex.from_ordinals(frame.index.asi8, freq=code))
        for name in frame.columns.intersection([*wanted, *settings.targets]):
            found[name] = frame[name]
    return found
