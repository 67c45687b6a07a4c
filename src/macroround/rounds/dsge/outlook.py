"""Forecasts of a DSGE model in levels, under the assumptions and changes of scenario files.

A change to a level or to a variable of the model becomes a condition, met by the most likely shocks. So does
an observation that is known beyond the start. A change to a trend moves the levels, and nothing in the model.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from macroround.dsge import forecast as engine
from macroround.dsge.formulas import fill_levels, invert, with_levels
from macroround.dsge.smoother import smooth
from macroround.dsge.solution import solve
from macroround.errors import ConfigError, DataError, SolveError
from macroround.forecast.assumptions import project
from macroround.forecast.changes import Inputs
from macroround.forecast.measures import Figure, readings
from macroround.forecast.scenario import Scenario
from macroround.forecast.state import Forecast, Ground
from macroround.frames import extend
from macroround.language.evaluate import Array, Evaluator
from macroround.language.tree import variables
from macroround.rounds.dsge.economy import DsgeSystem, Economy
from macroround.rounds.dsge.limits import check_scenario


@dataclass(frozen=True, eq=False)
class Outlook:
    economy: Economy
    parameters: Mapping[str, float]
    horizon: int

    @cached_property
    def ground(self) -> Ground:
        economy, names = self.economy, self.economy.names
        span = pd.period_range(economy.start, periods=self.horizon, name="period")
        actuals = extend(economy.data[names.measured], span[-1]).loc[: span[-1]]
        system = DsgeSystem(names.frequency, {}, names=names, model=economy.model, parameters=self.parameters)
        return Ground(system, economy.vocabulary, span, economy.start, actuals)

    @property
    def _in_logs(self) -> bool:
        options = self.economy.model.file.options
        return bool(options.loglinear and not options.logdata)

    def _frame(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table of the model's variables, in the units of the data."""
        wide = table.pivot(index="period", columns="variable", values="value")
        own = self.economy.names.own
        wide = wide[list(own.values())].set_axis(list(own), axis=1)
        wide.index = pd.PeriodIndex(wide.index, freq=self.ground.span.freq)
        return np.exp(wide) if self._in_logs else wide

    @cached_property
    def _history(self) -> pd.DataFrame:
        """The data, and the smoother's estimate of what they lack before the start."""
        economy, actuals = self.economy, self.ground.actuals
        assert actuals is not None
        economy.check_levels()
        smoothed = smooth(economy.model, economy.observations, self.parameters).smoothed_variables
        return actuals.reindex(columns=economy.names.exogenous).fillna(self._frame(smoothed))

    def forecast(self, *scenarios: Scenario) -> Projection:
        """Each scenario's rules and changes come on top of those before it."""
        ground, names = self.ground, self.economy.names
        for scenario in scenarios:
            check_scenario(scenario, names)
        rules = {name: rule for scenario in scenarios for name, rule in scenario.assumptions.items()}
        where = next(iter(scenarios[0].files), self.economy.where("baseline"))
        data = project(self._history, rules, names.trends, ground.start, ground.span[-1], where)
        inputs = Inputs(ground, data, pd.DataFrame(), lambda: made.values)
        made = self._solve(inputs)
        for scenario in (scenario for scenario in scenarios if scenario.changes):
            for change in scenario.changes:
                inputs.apply(change)
            made = self._solve(inputs)
        return made

    def _solve(self, inputs: Inputs) -> Projection:
        economy, names, span = self.economy, self.economy.names, self.ground.span
        given, fixed = inputs.data.copy(), inputs.fixed.dropna(how="all", axis=1)
        conditions = self._conditions(given, fixed)
        found = engine.forecast(
            economy.model,
            economy.observations,
            self.parameters,
            horizon=self.horizon,
            conditions=conditions,
            paths=1,
        )
        values = with_levels(names.levels, given.fillna(self._frame(found.forecast)))
        for name in names.levels:
            if len(gaps := span[values.loc[span, name].isna()]):
                raise DataError(f"{name} has no value in {gaps[0]}", economy.where("levels", name))
        for (period, name), wanted in fixed.stack().dropna().items():
            if not np.isclose(values.at[period, name], wanted, rtol=1e-7):
                raise SolveError(f"{name} cannot be fixed in {period} together with the other changes")
        return Projection(self.ground, values, pd.DataFrame(), tuple(inputs.notes), given, conditions)

    def _conditions(self, given: pd.DataFrame, fixed: pd.DataFrame) -> pd.DataFrame:
        """On the model's own variables. An actual with measurement error says too little to be one."""
        names, model, span = self.economy.names, self.economy.model, self.ground.span
        sure = with_levels(names.levels, given.fillna(fixed))
        for (period, name), wanted in fixed.stack().dropna().items():
            if name not in names.levels:
                continue
            formula, where = names.levels[name], self.economy.where("levels", name)
            cycles = [n.name for n in variables(formula) if n.name in names.observed and not n.lag]
            if len(cycles) != 1:
                raise ConfigError(f"{name} cannot be fixed: its formula needs one observed variable", where)
            if pd.isna(sure.at[period, cycles[0]]):
                sure.at[period, cycles[0]] = self.economy.sample[cycles[0]].mean()
                sure.at[period, cycles[0]] = invert(formula, cycles[0], sure, period, wanted)
            if pd.isna(sure.at[period, cycles[0]]):
                raise SolveError(
                    f"{name} cannot be fixed at {wanted:g} in {period}: its formula cannot give that, "
                    "or it needs earlier periods or other levels, which must then be fixed too",
                    where,
                )
        errors = solve(model, self.parameters).error_root
        noisy = [name for name, row in zip(names.observed, errors, strict=True) if row.any()]
        sure[noisy] = sure[noisy].where(given[noisy].isna())
        conditions = sure.loc[span, list(names.own)].dropna(how="all", axis=1).rename(columns=names.own)
        if self._in_logs and (conditions <= 0).any(axis=None):
            raise ConfigError("under loglinear, a variable can be fixed only at a positive value")
        return np.log(conditions) if self._in_logs else conditions

    def _errors(self, made: Projection, own: list[str], count: int, seed: int) -> Array:
        """Future releases will have measurement error too. A value that is fixed has none."""
        names, root = self.economy.names, solve(self.economy.model, self.parameters).error_root
        drawn = root @ np.random.default_rng([seed, 1]).standard_normal((count, len(root), self.horizon))
        errors = np.zeros((count, len(own), self.horizon))
        errors[:, [own.index(name) for name in names.observed]] = drawn
        free = made.conditions.reindex(columns=[names.own[name] for name in own]).isna()
        return np.where(free.to_numpy().T, errors, 0)

    def draw(
        self,
        made: Projection,
        figures: Mapping[str, Figure],
        parameters: pd.DataFrame | None,
        count: int,
        seed: int,
    ) -> pd.DataFrame:
        """One row per draw, one column per (figure, period). Trends are the same in every draw."""
        economy, names, span = self.economy, self.economy.names, self.ground.span
        formulas = [e for f in figures.values() for e in (f.periodic, f.annual) if e is not None]
        used = {*names.observed, *(node.name for node in variables(*formulas))}
        own = [name for name in names.own if name in used]
        found = engine.forecast(
            economy.model,
            economy.observations,
            self.parameters,
            parameters,
            horizon=self.horizon,
            conditions=made.conditions,
            variables=[names.own[name] for name in own],
            paths=count,
            seed=seed,
        )
        paths = found.forecast_draws["value"].to_numpy().reshape(count, len(own), self.horizon)
        paths = paths + self._errors(made, own, count, seed)
        reach = max(node.lag for node in variables(*formulas, *names.levels.values()))
        known = made.values.loc[span[0] - reach : span[0] - 1]
        recent = pd.concat([known, made.given.loc[span]])
        columns = {name: recent[name].to_numpy(float) for name in recent}
        for number, name in enumerate(own):
            drawn = np.exp(paths[:, number]) if self._in_logs else paths[:, number]
            padded = np.pad(drawn, ((0, 0), (len(known), 0)), constant_values=np.nan)
            columns[name] = np.where(np.isnan(columns[name]), padded, columns[name])
        columns |= {name: np.tile(columns[name], (count, 1)) for name in names.levels}
        evaluate = Evaluator(fill_levels(names.levels, columns, recent.index), recent.index)
        keys, values = readings(figures, evaluate, span)
        values = np.broadcast_to(values, (count, len(keys)))
        central = readings(figures, Evaluator.on(made.values), span)[1]
        failed = np.isnan(values[:, np.isfinite(central)]).any(axis=1, keepdims=True)
        headings = pd.MultiIndex.from_tuples(keys, names=["variable", "period"])
        return pd.DataFrame(np.where(failed, np.nan, values), columns=headings)


@dataclass(frozen=True, eq=False)
class Projection(Forecast):
    """A forecast, with the history and trends that it was `given`, and its conditions in the model's units."""

    given: pd.DataFrame = field(default_factory=pd.DataFrame)
    conditions: pd.DataFrame = field(default_factory=pd.DataFrame)
