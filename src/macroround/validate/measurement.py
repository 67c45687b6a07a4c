"""What a rule measures on one series. The rule's expectation then says which measures pass."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from macroround.prepare.period_calendar import PeriodCalendar
from macroround.prepare.schema import Excuse, Rule, Severity
from macroround.prepare.status_series import Array, StatusSeries

_PASSING = {"present": 1, "dates": 0, "steps": 0}
_FAILING = {"present": 0, "dates": 1, "steps": 1, "identity": 1, "year_to_date": -1, "gaps": np.nan}


@dataclass(frozen=True, eq=False)
class Measurement:
    """`measures` has one number for each of the periods `ordinals`, or a single one if there is no `calendar`."""

    rule: Rule
    variable: str
    claim: str  # the message if all pass
    explain: Callable[[int], str]  # the message for one that fails, by its position
    measures: Array
    values: Array  # what a failure shows
    calendar: PeriodCalendar | None = None
    ordinals: np.ndarray | None = None
    low: float = -np.inf  # the bounds of the rules `range`, `growth` and `identity`
    high: float = np.inf
    severity: Severity | None = None  # in place of the rule's default
    stated_severity: Severity | None = None  # in place of any other
    accept: tuple[Excuse, ...] | None = None  # in place of the series' own
    involves: tuple[str, ...] = ()  # the series whose files to name, if not `variable`

    @property
    def has_passed(self) -> bool:
        """Whether it is a `verdict` that passes."""
        return self.rule in _PASSING and bool((self.measures == _PASSING[self.rule]).all())

    @classmethod
    def on(
        cls,
        rule: Rule,
        variable: str,
        series: StatusSeries,
        measures: Array,
        claim: str,
        explain: Callable[[int], str],
    ) -> Measurement:
        """A measure for each period of a series."""
        return cls(rule, variable, claim, explain, measures, series.values, series.calendar, series.ordinals)

    @classmethod
    def verdict(
        cls,
        rule: Rule,
        variable: str,
        message: str,
        *,
        passes: bool = False,
        calendar: PeriodCalendar | None = None,
        ordinal: int | None = None,
        value: float = np.nan,
        severity: Severity | None = None,
    ) -> Measurement:
        """An outcome that is known already, on a whole series or on its `value` in one period.

        It gets a measure that its rule's expectation passes or fails, so that it is reported like any other.
        """
        measure = _PASSING[rule] if passes else _FAILING[rule]
        ordinals = None if ordinal is None else np.array([ordinal])
        return cls(
            rule,
            variable,
            claim=message,
            explain=lambda _: message,
            measures=np.array([measure], float),
            values=np.array([value]),
            calendar=calendar,
            ordinals=ordinals,
            high=0,
            severity=severity,
        )
