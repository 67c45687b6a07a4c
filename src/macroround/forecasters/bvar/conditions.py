"""The changes of one scenario file, as conditions on a forecast.

The forecast moves by the likeliest errors that meet them all. So an earlier file's conditions reach a later one as
errors, and what they fixed can respond.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from macroround.errors import ConfigError, during
from macroround.forecast.scenarios.changed_values import ChangedValues
from macroround.forecast.scenarios.periods import open_periods
from macroround.forecast.scenarios.scenario import Change, Scenario
from macroround.forecast.scenarios.unused import override_notes
from macroround.forecast.setup import Forecast
from macroround.forecasters.bvar.projection import Projection
from macroround.frames import overlay
from macroround.language.evaluate import Array
from macroround.periods import describe_periods

LARGEST_USUAL_SURPRISE = 10.0  # standard deviations in one period


def with_changes(projection: Projection, base: pd.DataFrame, scenario: Scenario) -> Forecast:
    """`base` has the values of the forecast without them. The scenario must have passed `check_scenario`."""
    setup = projection.setup
    changes = scenario.changes
    changed = ChangedValues(setup, base, lambda: base)
    for change in changes:
        changed.apply(change)
        _require_positive(changed.fixed, change, projection)
    notes = [*scenario.notes, *changed.notes, *override_notes(changes, setup)]
    if changed.fixed.isna().all(axis=None):
        return Forecast(setup=setup, values=base, notes=tuple(notes))
    path = projection.path_of(base)
    response = projection.response(projection.path_of(changed.fixed) - path)
    with during("under these changes", changes[0].where()):
        values = projection.values_of(path + response)
    notes += _surprise_notes(projection, response, changes)
    return Forecast(setup=setup, values=overlay(changed.fixed, values), notes=tuple(notes))


def _require_positive(fixed: pd.DataFrame, change: Change, projection: Projection) -> None:
    name = change.spec.variable
    periods = fixed.index[fixed[name] <= 0]
    if name in projection.transforms.logged and len(periods):
        cause = (
            f"this takes {name} to zero or below in {describe_periods(periods)}, but the model takes its log. "
            "A change is to the level, in the databank's units, and not to its growth"
        )
        raise ConfigError(cause, change.where(change.spec.operation))


def _surprise_notes(projection: Projection, response: Array, changes: Sequence[Change]) -> Iterator[str]:
    """A slip of units, such as 15 for a rate of 0.15, would otherwise pass for a scenario."""
    surprises = projection.surprises(response)
    if surprises.max() <= LARGEST_USUAL_SURPRISE:
        return
    setup = projection.setup
    period = setup.span[surprises.argmax()]
    deviations = np.linalg.norm(projection.mean.error_root[0], axis=1)
    moves = pd.DataFrame(np.abs(response) / deviations, setup.span, setup.endogenous)

    def largest_move(change: Change) -> float:
        name = str(change.spec.variable)
        return float(moves.loc[open_periods(change, name, setup), name].to_numpy().max(initial=0.0))

    yield max(changes, key=largest_move).note(
        f"the changes need a surprise of {surprises.max():.0f} standard deviations in {period}, far beyond what "
        "the model has seen. Check that they are levels, in the databank's units"
    )
