"""One target's pooled forecast: the nowcast, the members that go on from it, their weights, and draws around it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from macroround.language.evaluate import Array
from macroround.timeseries.bridge import periods_to_nowcast
from macroround.timeseries.indicators import Indicator
from macroround.timeseries.members import Members
from macroround.timeseries.methods import METHODS
from macroround.timeseries.origin import Origin
from macroround.timeseries.pool import calibrated, relative_losses, skewed, weighted_path
from macroround.timeseries.record import STEPS, Record
from macroround.timeseries.signals import best_signal
from macroround.timeseries.small_var import choose_companions
from macroround.timeseries.targets import Target

TAIL_FREEDOM = 6  # the draws have the tails of Student's t with these degrees of freedom
STALE_YEARS = 1  # an indicator that ended longer before its target does is of no use


def origin_of(
    target: Target, indicators: Sequence[Indicator], others: Sequence[Target]
) -> tuple[Origin, list[str]]:
    """Today's origin for the target, and notes on the indicators that it cannot use. `others` are all the targets."""
    notes = []
    signals = []
    used = []
    for indicator in indicators:
        if indicator.name == target.name:
            continue
        if indicator.per_year < target.per_year:
            if all(other.name != indicator.name and other.per_year > indicator.per_year for other in others):
                notes.append(
                    f"'{indicator.name}' is left out as an indicator: it is less frequent than any target"
                )
            continue
        ends = indicator.periods[-1]
        left_out = f"'{indicator.name}' is left out as an indicator of '{target.name}'"
        if _is_stale(ends, target):
            notes.append(f"{left_out}: it ends in {ends}")
        elif signal := best_signal(indicator, target):
            signals.append(signal)
            used.append(indicator)
        else:
            notes.append(f"{left_out}: they have too few periods in common")
    prices = None
    if target.nature == "volume":
        current = [other for other in others if not _is_stale(other.last, target)]
        prices = next((other for other in current if other.nature == "price"), None)
    companions = choose_companions(used, target)
    return Origin(target, signals, companions, periods_to_nowcast(target, signals), prices), notes


def _is_stale(ends: pd.Period, target: Target) -> bool:
    return bool(ends.end_time < (target.last - STALE_YEARS * target.per_year).end_time)


@dataclass(frozen=True, eq=False)
class PooledForecast:
    """Its arrays run over the `steps` periods after the target's last."""

    origin: Origin
    members: Members
    weights: Array  # by member
    steps: int

    @cached_property
    def _all_paths(self) -> Array:
        """Over the record's steps at least, so that a forecast does not depend on how far it is asked to go."""
        return self.members.paths(self.origin, max(self.steps, STEPS[self.origin.target.per_year]))

    @property
    def member_changes(self) -> Array:
        """Member by step, on a year earlier."""
        return self._all_paths[:, : self.steps]

    @property
    def changes(self) -> Array:
        return weighted_path(self.member_changes, self.weights)

    @property
    def levels(self) -> Array:
        return self.levels_of(self.changes)

    def levels_of(self, changes: Array) -> Array:
        target = self.origin.target
        return target.levels_of(target.logs_from_yearly(changes))

    def draws(self, record: Record, count: int, generator: np.random.Generator) -> Array:
        """Levels, draw by step. Each comes from one member, and their spread is calibrated on the record."""
        centre = weighted_path(self._all_paths, self.weights)
        half = -(-count // 2)
        ends = np.round(np.cumsum(self.weights) * half).astype(int)
        sizes = np.sqrt(relative_losses(record.after_nowcast))
        blocks = []
        for row, own_count in enumerate(np.diff(ends, prepend=0)):
            errors = self._errors(row, own_count, sizes[row], generator)
            disagreement = np.nan_to_num(self._all_paths[row] - centre)
            blocks += [disagreement + errors, disagreement - errors]
        per_year = self.origin.target.per_year
        deviations = calibrated(np.concatenate(blocks), record.pool, record.spacing, per_year)
        changes = centre + skewed(generator.permutation(deviations)[:count], self.origin.target.nature)
        return self.levels_of(changes[:, : self.steps])

    def _errors(self, row: int, count: int, size: float, generator: np.random.Generator) -> Array:
        """One member's, on a year earlier. A model's are an autoregression's, times the relative `size` of its own."""
        origin = self.origin
        target = origin.target
        normal = generator.standard_normal((count, self._all_paths.shape[1]))
        early = normal[:, : origin.nowcast_steps] * origin.nowcast.deviations
        if target.nature == "rate":
            early = np.cumsum(early, axis=1)
        ahead = normal[:, origin.nowcast_steps :]
        if row < len(self.members.methods):
            later = METHODS[self.members.methods[row]].errors(origin, ahead, generator)
        else:
            later = size * origin.autoregression.errors(ahead)
        later = later + origin.anchor_deviation * generator.standard_normal((count, 1))
        errors = np.hstack([early, later]) / np.sqrt(
            generator.chisquare(TAIL_FREEDOM, (count, 1)) / TAIL_FREEDOM
        )
        errors *= np.sqrt((TAIL_FREEDOM - 2) / TAIL_FREEDOM)
        without = target.yearly_changes(target.logs_ahead(np.zeros(errors.shape[1])))
        return np.asarray(target.yearly_changes(target.logs_ahead(errors)) - without)
