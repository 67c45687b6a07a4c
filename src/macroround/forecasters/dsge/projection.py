"""Forecasts of a DSGE model in levels, under the assumptions and changes of scenario files."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from macroround.dsge.conditions import Conditions
from macroround.dsge.forecast import forecast
from macroround.dsge.formulas import with_levels
from macroround.dsge.observations import Observations, with_judgement
from macroround.dsge.smoother import History, smooth
from macroround.dsge.solution import solve
from macroround.errors import DataError, SolveError, during
from macroround.forecast.scenarios.assumptions import project
from macroround.forecast.scenarios.changed_values import ChangedValues
from macroround.forecast.scenarios.scenario import Change, Scenario
from macroround.forecast.scenarios.unused import override_notes, rule_notes
from macroround.forecast.setup import Forecast, ForecastSetup
from macroround.forecasters.dsge.checking import check_using
from macroround.forecasters.dsge.conditions import conditions_of, place_of
from macroround.forecasters.dsge.judgement import split_changes
from macroround.forecasters.dsge.observed import ObservedModel


@dataclass(frozen=True, eq=False, kw_only=True)
class DsgeSetup(ForecastSetup):
    actuals: pd.DataFrame
    observed_model: ObservedModel
    parameters: Mapping[str, float]
    judgement: pd.DataFrame | None = None  # on the past: periods by variables, in the units of the data

    @cached_property
    def observations(self) -> Observations:
        """The sample, with the judgement on it."""
        return self._judged(self.observed_model.observations)

    @cached_property
    def past(self) -> History:
        """The smoother's tables. Those of a calibrated model also draw on the figures after the sample."""
        observed = self.observed_model
        observations = self.observations
        if observed.names.is_calibrated:
            observations = self._judged(observed.with_ragged_edge(self.span[-1]))
        return smooth(observed.model, observations, self.parameters)

    @cached_property
    def smoothed(self) -> pd.DataFrame:
        """The variables and shocks in the sample."""
        return self.as_frame(self.past.smoothed_variables, self.past.smoothed_shocks).loc[: self.start - 1]

    def _judged(self, observations: Observations) -> Observations:
        if self.judgement is None:
            return observations
        observed = self.observed_model
        return with_judgement(observed.model, observations, observed.in_model_units(self.judgement))

    @cached_property
    def history(self) -> pd.DataFrame:
        """The data, and the smoother's estimate of what they lack before the start."""
        self.observed_model.check_levels()
        return self.actuals.reindex(columns=self.headlines.variables.names).fillna(self.smoothed)

    def as_frame(self, variables: pd.DataFrame, shocks: pd.DataFrame) -> pd.DataFrame:
        """The engine's two long tables as one frame, with the variables in the units of the data."""
        names = self.observed_model.names
        wide_variables = _wide(variables, "variable", names.own)
        if self.observed_model.in_logs:
            wide_variables = np.exp(wide_variables)
        frame = pd.concat([wide_variables, _wide(shocks, "shock", names.shocks)], axis=1)
        return frame.set_axis(pd.PeriodIndex(frame.index, freq=self.span.freq))

    def known_ahead(self, given: pd.DataFrame) -> pd.DataFrame:
        """The observed variables' actuals within the span, as the engine takes them."""
        observed = self.observed_model
        return observed.in_model_units(given.loc[self.span, list(observed.names.observed)])


def _wide(table: pd.DataFrame, key: str, spellings: Mapping[str, str]) -> pd.DataFrame:
    wide = table.pivot(index="period", columns=key, values="value")
    return wide[list(spellings.values())].set_axis(list(spellings), axis=1)


@dataclass(frozen=True, eq=False, kw_only=True)
class DsgeForecast(Forecast):
    setup: DsgeSetup
    given: pd.DataFrame  # history, actuals and trends; NaN where the model forecasts
    conditions: tuple[Conditions, ...] = ()  # those of each scenario file, in order


def project_baseline(setup: DsgeSetup, baseline: Scenario) -> DsgeForecast:
    observed = setup.observed_model
    where = baseline.files[0] if baseline.files else observed.where("baseline")
    given = project(
        setup.history, baseline.assumptions, observed.names.trends, setup.start, setup.span[-1], where
    )
    return _with_changes(_solve(setup, given, ()), baseline)


def project_scenario(baseline: DsgeForecast, scenario: Scenario) -> DsgeForecast:
    """The baseline's judgement reaches the scenario as shocks, so what it fixes can respond there."""
    setup = baseline.setup
    base = replace(baseline, notes=())
    if trends := list(scenario.assumptions):
        paths = project(setup.history, scenario.assumptions, trends, setup.start, setup.span[-1])
        base = _solve(setup, baseline.given.assign(**paths[trends]), baseline.conditions)
    return _with_changes(base, scenario)


def shock_shares(baseline: DsgeForecast, scenario: DsgeForecast) -> dict[str, float]:
    """Each shock's part in the sum of squared standardised shocks that lead from one forecast to the other."""
    setup = baseline.setup
    model = setup.observed_model.model
    names = setup.observed_model.names
    deviations = np.linalg.norm(solve(model, setup.parameters).shock_root, axis=1)
    sizes = dict(zip(model.shocks, deviations, strict=True))
    moves = (scenario.values - baseline.values).loc[setup.span]
    squares = {}
    for name, spelled in names.shocks.items():
        if sizes[spelled]:
            squares[spelled] = ((moves[name] / sizes[spelled]) ** 2).sum()
    total = sum(squares.values())
    return {name: float(square / total) for name, square in squares.items()} if total > 1e-16 else {}


def _with_changes(base: DsgeForecast, scenario: Scenario) -> DsgeForecast:
    setup = base.setup
    notes = [*scenario.notes, *rule_notes(scenario.assumptions, setup.history, setup)]
    judgement, changes, on_past = split_changes(setup.observed_model, base, scenario.changes)
    notes += on_past
    before = base.values
    if not judgement.empty:
        with during("with the judgement on the past", place_of(judgement.columns[0], scenario.changes)):
            base = _with_judgement(base, judgement)
        setup = base.setup
    if not changes:
        return replace(base, notes=tuple(notes))
    changed = ChangedValues(setup, base.given, lambda: before)
    for change in changes:
        check_using(setup.observed_model.names, change, changes)
        changed.apply(change)
    conditions = conditions_of(setup.observed_model, changed, changes)
    made = _solve(setup, changed.data, (*base.conditions, conditions))
    for (period, name), wanted in changed.fixed.stack().dropna().items():
        size = made.values[name].abs().max()
        if not np.isclose(made.values.at[period, name], wanted, rtol=1e-7, atol=1e-8 * size):
            cause = f"{name} cannot be fixed in {period} together with the other changes"
            raise SolveError(cause, place_of(name, changes))
    notes += [*changed.notes, *_idle_shocks(setup, changes), *override_notes(changes, setup)]
    return replace(made, notes=tuple(notes))


def _with_judgement(base: DsgeForecast, judgement: pd.DataFrame) -> DsgeForecast:
    """The forecast from a revised history. Earlier judgement and conditions still hold."""
    if base.setup.judgement is not None:
        judgement = judgement.combine_first(base.setup.judgement)
    setup = replace(base.setup, judgement=judgement)
    revised = setup.smoothed.columns
    given = base.given.copy()
    given[revised] = setup.history[revised]
    return _solve(setup, given, base.conditions)


def _idle_shocks(setup: DsgeSetup, changes: Sequence[Change]) -> Iterator[str]:
    """Notes on shocks under `using` that cannot help."""
    names = setup.observed_model.names
    model = setup.observed_model.model
    deviations = dict(zip(model.names, model.values(setup.parameters), strict=True))
    has_conditions = any(names.is_condition(change.spec.variable) for change in changes)
    for change in changes:
        name = change.spec.variable
        if change.spec.using and name in names.shocks and not has_conditions:
            yield change.note(f"the shocks under 'using' have no condition to meet, since {name} is a shock")
        for shock in change.spec.using:
            if not deviations[names.shocks[shock.name]]:
                yield change.note(f"{shock.name} has no variance, so it does not move")


def _solve(setup: DsgeSetup, given: pd.DataFrame, conditions: tuple[Conditions, ...]) -> DsgeForecast:
    observed = setup.observed_model
    span = setup.span
    found = forecast(
        observed.model,
        setup.observations,
        setup.parameters,
        horizon=len(span),
        conditions=conditions,
        known=setup.known_ahead(given),
        paths=1,
    )
    filled = given.fillna(setup.as_frame(found.forecast, found.forecast_shocks))
    values = with_levels(observed.names.levels, filled)
    for name in observed.names.levels:
        if len(gaps := span[values.loc[span, name].isna()]):
            raise DataError(f"{name} has no value in {gaps[0]}", observed.where("levels", name))
    return DsgeForecast(setup=setup, values=values, given=given, conditions=conditions)
