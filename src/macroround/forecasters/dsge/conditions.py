"""The changes of one scenario file, as conditions on a DSGE model.

A change to a level, a variable or a shock is a condition. The most likely shocks meet it, or those named under
`using`, in the periods of the change. A change to a trend moves the levels, and nothing in the model.
"""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from macroround.dsge.conditions import Conditions
from macroround.dsge.formulas import invert, with_levels
from macroround.errors import ConfigError, SolveError, Where
from macroround.forecast.scenarios.changed_values import ChangedValues
from macroround.forecast.scenarios.periods import stated_periods
from macroround.forecast.scenarios.scenario import Change
from macroround.forecasters.dsge.observed import ObservedModel
from macroround.frames import to_frame
from macroround.language.tree import variables

PAST = "past"


def conditions_of(observed: ObservedModel, changed: ChangedValues, changes: Sequence[Change]) -> Conditions:
    """`changed` has had the changes applied."""
    names = observed.names
    span = changed.setup.span
    fixed = changed.fixed
    sure = with_levels(names.levels, changed.data.fillna(fixed))
    for (period, name), wanted in fixed[list(names.levels)].stack().dropna().items():
        _fix_level(observed, sure, name, period, wanted, place_of(name, changes))
    own = sure.loc[span, list(names.own)].where(changed.data.loc[span, list(names.own)].isna())
    shocks = fixed[list(names.shocks)].rename(columns=names.shocks)
    values = pd.concat([observed.in_model_units(own), shocks], axis=1)
    announced = _announced(observed, changed, changes)
    if not any(change.spec.using for change in changes):
        return Conditions(values, None, changes[0].where(), announced)
    moving = shocks.notna()
    for change in changes:
        chosen = [names.shocks[shock.name] for shock in change.spec.using]
        moving.loc[span.intersection(stated_periods(change, changed.setup)), chosen] = True
    return Conditions(values, moving, changes[0].where(), announced)


def _announced(
    observed: ObservedModel, changed: ChangedValues, changes: Sequence[Change]
) -> pd.DataFrame | None:
    """Periods by shocks: true for those that an anticipated change sets or uses. None if there is no such change."""
    spellings = observed.names.shocks
    span = changed.setup.span
    announced = pd.DataFrame(False, span, list(spellings.values()))
    claimed = announced.copy()
    for change in changes:
        spec = change.spec
        names = [str(spec.variable), *(shock.name for shock in spec.using)]
        shocks = [spellings[name] for name in names if name in spellings]
        cells = span.intersection(stated_periods(change, changed.setup)), shocks
        if (claimed.loc[cells] & (announced.loc[cells] != bool(spec.anticipated))).any(axis=None):
            cause = "an earlier change moves the same shock in the same period, so both or neither are anticipated"
            raise ConfigError(cause, change.where())
        claimed.loc[cells] = True
        announced.loc[cells] = bool(spec.anticipated)
    return announced if announced.any(axis=None) else None


def conditions_table(steps: Sequence[Conditions], judgement: pd.DataFrame | None = None) -> pd.DataFrame:
    """`step, role, variable, period, value`. The roles `moving` and `announced` mark each shock with a 1 or 0.

    The `judgement` on the past has the role `past`.
    """
    rows = []
    if judgement is not None:
        for (period, name), value in judgement.stack().dropna().items():
            rows.append((0, PAST, name, str(period), float(value)))
    for number, step in enumerate(steps):
        for role, frame in (("values", step.values), ("moving", step.moving), ("announced", step.announced)):
            if frame is not None:
                for (period, name), value in frame.stack().dropna().items():
                    rows.append((number, role, name, str(period), float(value)))
    return pd.DataFrame(rows, columns=["step", "role", "variable", "period", "value"])


def conditions_from_table(table: pd.DataFrame, span: pd.PeriodIndex) -> tuple[Conditions, ...]:
    def frame(rows: pd.DataFrame, role: str) -> pd.DataFrame:
        wide = rows[rows["role"] == role].pivot(index="period", columns="variable", values="value")
        return wide.reindex(span.astype(str)).set_axis(span)

    steps = []
    for _, rows in table[table["role"] != PAST].groupby("step"):
        moving = frame(rows, "moving").eq(1) if (rows["role"] == "moving").any() else None
        announced = frame(rows, "announced").eq(1) if (rows["role"] == "announced").any() else None
        steps.append(Conditions(frame(rows, "values"), moving, announced=announced))
    return tuple(steps)


def judgement_from_table(table: pd.DataFrame) -> pd.DataFrame | None:
    rows = table[table["role"] == PAST]
    return to_frame(rows[["variable", "period", "value"]]) if len(rows) else None


def place_of(name: str, changes: Sequence[Change]) -> Where:
    return next(change for change in reversed(changes) if change.spec.variable == name).where()


def _fix_level(
    observed: ObservedModel, sure: pd.DataFrame, name: str, period: pd.Period, wanted: float, where: Where
) -> None:
    """Enter in `sure` the value of the observed variable that gives the level."""
    formula = observed.names.levels[name]
    cycles = [
        node.name for node in variables(formula) if node.name in observed.names.observed and not node.lag
    ]
    if len(cycles) != 1:
        raise ConfigError(f"{name} cannot be fixed: its formula needs one observed variable", where)
    (cycle,) = cycles
    if pd.isna(sure.at[period, cycle]):
        sure.at[period, cycle] = observed.sample[cycle].mean()
        sure.at[period, cycle] = invert(formula, cycle, sure, period, wanted)
    if pd.isna(sure.at[period, cycle]):
        raise SolveError(
            f"{name} cannot be fixed at {wanted:g} in {period}: its formula cannot give that, "
            "or it needs earlier periods or other levels, which must then be fixed too",
            where,
        )
