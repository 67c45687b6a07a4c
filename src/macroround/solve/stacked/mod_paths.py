"""The perfect-foresight simulation that a `.mod` file asks for."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from macroround.errors import listing
from macroround.language.mod.experiment import Experiment, read_experiment
from macroround.solve.kernel.layout import Array
from macroround.solve.stacked.doubts import on_terminal_values
from macroround.solve.stacked.equations import Equations
from macroround.solve.stacked.failure import explain_stack
from macroround.solve.stacked.mod_steady import TOLERANCE, residual_of, stack_of, steady_state
from macroround.solve.stacked.newton import solve_stack
from macroround.solve.stacked.roots import groups_of, linearised


@dataclass(frozen=True, eq=False)
class Simulation:
    """`paths` has a column for each variable and shock, and rows from period 0 to the one after the last."""

    paths: pd.DataFrame
    endogenous: tuple[str, ...]
    notes: tuple[str, ...]


def simulate_mod(path: Path | str) -> Simulation:
    """Run the file up to its first `perfect_foresight_solver` or `simul`. It may raise `SolveError`."""
    experiment = read_experiment(path, steady_state)
    file = experiment.file
    names = list(file.names("var"))
    known = {**file.values, **experiment.terminal}
    residuals = [residual_of(equation, known, is_static=False) for equation in file.dynamic_equations]
    equations = Equations(residuals, names, {})
    span = pd.RangeIndex(1, experiment.periods + 1)
    paths = _given_paths(experiment, max(equations.lag, 1), max(equations.lead, 1))
    read = paths.loc[1 - equations.lag : span[-1] + equations.lead]
    stack = stack_of(equations, {str(name): column.to_numpy() for name, column in read.items()})

    def held_at(period: int) -> Array:
        return np.tile(paths.loc[period, names].to_numpy(float), (len(span), 1))[:, :, None]

    for period in (span[-1] + 1, 0):  # Dynare starts from the terminal values too
        x = solve_stack(stack, held_at(period), TOLERANCE)
        if np.isfinite(x).all():
            break
    else:
        raise explain_stack(stack, held_at(span[-1] + 1), [f"period {period}" for period in span])
    paths.loc[span, names] = x[:, :, 0]
    notes = [*file.notes, *_on_history(experiment, equations)]
    notes += [group.fault for group in groups_of(linearised(stack, x, 1, ()), names) if group.fault]
    notes += on_terminal_values(stack, x, pd.Index([f"period {period}" for period in span]))
    return Simulation(paths.loc[0 : span[-1] + 1], tuple(names), tuple(notes))


def _given_paths(experiment: Experiment, lag: int, lead: int) -> pd.DataFrame:
    """Every series from period 1 - lag to the last plus `lead`, before anything is solved."""
    periods = pd.RangeIndex(1 - lag, experiment.periods + lead + 1, name="period")
    columns = {}
    for name, terminal in experiment.terminal.items():
        columns[name] = np.where(periods > 0, terminal, experiment.initial.get(name, 0.0))
    for (name, period), value in experiment.history.items():
        if period in periods:
            columns[name][periods.get_loc(period)] = value
    for shock in experiment.shocks:
        rows = periods.get_indexer(shock.periods)
        base = columns[shock.name][rows] if shock.multiplies else 1.0
        columns[shock.name][rows] = base * np.array(shock.values)
    return pd.DataFrame(columns, index=periods)


def _on_history(experiment: Experiment, equations: Equations) -> list[str]:
    """A value that histval leaves out is zero, not that of initval, which is easily missed."""
    if not experiment.history:
        return []
    names = list(equations.columns)
    needed: set[tuple[str, int]] = set()
    for column, lag in zip(equations.load_columns, equations.load_lags, strict=True):
        needed.update((str(names[column]), -back) for back in range(lag))
    notes = []
    for words, keys in (
        ("are zero, since histval leaves them out", needed - experiment.history.keys()),
        ("of histval have no effect: no lag reads them", experiment.history.keys() - needed),
    ):
        if keys:
            notes.append(
                f"the values {listing(f'{name}({period})' for name, period in sorted(keys))} {words}"
            )
    return notes
