"""Apply a scenario's changes to variables: `set`, `add` and `multiply`."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from macroround.errors import DataError
from macroround.forecast.scenarios.periods import stated_periods
from macroround.forecast.scenarios.scenario import Change
from macroround.forecast.scenarios.unused import date_notes
from macroround.forecast.setup import ForecastSetup
from macroround.periods import describe_periods


class ChangedValues:
    """Exogenous `data` and `fixed` endogenous values, as one change after another alters them.

    `before` gives the forecast without the changes, against which `add` and `multiply` fix an endogenous variable.
    The changes must have passed `check_scenario`.
    """

    def __init__(self, setup: ForecastSetup, data: pd.DataFrame, before: Callable[[], pd.DataFrame]) -> None:
        self.setup = setup
        self.before = before
        self.data = data.copy()
        self.fixed = pd.DataFrame(np.nan, index=setup.span, columns=setup.endogenous)
        self.notes: list[str] = []

    def apply(self, change: Change) -> None:
        name = str(change.spec.variable)
        if name in self.setup.endogenous:
            self._fix(change, name)
        elif name in self.setup.exogenous:
            if name not in self.data:
                self.data[name] = np.nan
            self._alter(self.data, name, change, name)
        else:
            self._note(change, f"no effect on {name}: no search selected it")
            return
        self.notes += date_notes(change, self.setup)

    def _note(self, change: Change, text: str) -> None:
        self.notes.append(change.note(text))

    def _fix(self, change: Change, name: str) -> None:
        base = None
        if change.spec.operation != "set":
            base = self.fixed[name].fillna(self.before()[name])
        self._alter(self.fixed, name, change, name, base)

    def _alter(
        self, frame: pd.DataFrame, name: str, change: Change, what: str, base: pd.Series | None = None
    ) -> None:
        """Change a column of `frame`, from `base` if that is given. `what` names the column in a note."""
        amounts = self._open_amounts(name, frame.index, change)
        operation = change.spec.operation
        if operation != "set":
            old = (frame[name] if base is None else base).reindex(amounts.index)
            if old.isna().any():
                cause = f"{name} has no value to change in {describe_periods(old.index[old.isna()])}"
                raise DataError(cause, change.where())
            if operation == "multiply" and len(old) and not old.any():
                self._note(change, f"'multiply' has no effect: {what} is zero")
            amounts = old + amounts if operation == "add" else old * amounts
        frame.loc[amounts.index, name] = amounts

    def _open_amounts(self, name: str, within: pd.PeriodIndex, change: Change) -> pd.Series:
        """The change's amounts that can take effect: inside `within`, and not on top of an actual."""
        amounts = amounts_of(change, stated_periods(change, self.setup))
        amounts = amounts[amounts.index.isin(within) & (amounts.index <= self.setup.last_used(name))]
        return amounts[~self.setup.observed(name, amounts.index)]


def amounts_of(change: Change, periods: pd.PeriodIndex) -> pd.Series:
    """With `decay: 0.8`, `add: 1` gives 1, 0.8, 0.64."""
    spec = change.spec
    amounts = np.broadcast_to(np.array(getattr(spec, spec.operation), float), len(periods))
    if spec.decay != 1:
        neutral = 1.0 if spec.operation == "multiply" else 0.0
        amounts = neutral + (amounts - neutral) * spec.decay ** np.arange(len(periods))
    return pd.Series(amounts, index=periods)
