"""The series of an information set that a nowcast sees, as targets and indicators."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from macroround.forecasters.indicator_models import lacking, series_for
from macroround.forecasters.interface import InformationSet
from macroround.forecasters.nowcast.schema import NowcastSettings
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
        made = {name: Indicators([], [lacking(name)]) for name in settings.indicators or ()}
        return cls(settings.targets, {}, made).replacing(series_for(known, settings))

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
