"""Is the model stable? The roots of its linearisation, and a long simulation.

Linearised over the last year of the forecast, the model is A0 y(t) + A1 y(t-1) + ... + Ap y(t-p) = 0, and
its roots are the eigenvalues of the companion matrix. A variable that stands under a log anywhere is taken
in logs, so that its steady growth does not show up as a root above one. The roots of a model with leads come from
`solve.stacked.roots`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from macroround.errors import MacroroundError, listing
from macroround.forecast.baseline.structural_setup import StructuralForecast
from macroround.forecast.scenarios.scenario import Scenario
from macroround.language.derivative import derivative
from macroround.language.evaluate import Evaluator
from macroround.language.tree import Variable, variables
from macroround.periods import PER_YEAR
from macroround.solve.stacked.doubts import stability_groups
from macroround.solve.stacked.foresight import Foresight
from macroround.solve.stacked.roots import UNIT_BAND, Group

SETTLED = 0.01  # points by which a growth rate may still move from one year to the next
_STEADY_COLUMNS = ["variable", "measure", "value", "settled_after", "settled"]


class State(NamedTuple):
    name: str
    lag: int


@dataclass(frozen=True, eq=False)
class Stability:
    roots: pd.DataFrame  # real, imaginary, modulus, kind, and the variable that moves most with the root
    steady: pd.DataFrame  # variable, measure (growth or level), value, settled_after, settled
    verdict: str


def roots(forecast: StructuralForecast) -> pd.DataFrame:
    """The roots that are neither zero nor infinite, the largest first."""
    if forecast.setup.system.forward:
        return _roots_with_leads(_groups(forecast))
    slopes = _scaled_slopes(forecast)
    states: set[State] = set()
    for _, node in slopes:
        states.update(State(node.name, lag) for lag in range(1, node.lag + 1))
    ordered = sorted(states)
    found, vectors = np.linalg.eig(_companion(list(forecast.setup.system.relations), slopes, ordered))
    moves_most = [ordered[int(np.argmax(np.abs(vector)))].name for vector in vectors.T]
    return _table(found, moves_most, np.zeros(len(found), bool))


def _groups(forecast: StructuralForecast) -> list[Group]:
    method = forecast.setup.problem(forecast.values, forecast.add_factors).method
    assert isinstance(method, Foresight)
    return stability_groups(method, method.path_in(forecast.values), in_full=True)


def _roots_with_leads(groups: list[Group]) -> pd.DataFrame:
    """The largest roots of each group, as many as it has leads, are solved forward and do not explode."""
    found: list[complex] = []
    moves_most: list[str] = []
    is_forward: list[bool] = []
    for group in groups:
        if group.roots is not None:
            found += group.roots.tolist()
            moves_most += group.moves_most
            is_forward += [rank < group.leads - group.missing for rank in range(len(group.roots))]
    return _table(np.array(found, complex), moves_most, np.array(is_forward, bool))


def _table(found: np.ndarray, moves_most: list[str], is_forward: np.ndarray) -> pd.DataFrame:
    modulus = np.abs(found)
    kind = np.select([modulus > 1 + UNIT_BAND, modulus >= 1 - UNIT_BAND], ["explosive", "unit"], "stable")
    table = pd.DataFrame(
        {
            "real": found.real,
            "imaginary": found.imag,
            "modulus": modulus,
            "kind": np.where(is_forward, "forward", kind),
            "variable": moves_most,
        }
    )
    return table[(modulus > 1e-8) & ~(is_forward & (modulus > 1e8))].sort_values(
        ["modulus", "imaginary"], ascending=False, ignore_index=True
    )


def _scaled_slopes(forecast: StructuralForecast) -> dict[tuple[str, Variable], float]:
    """By equation and endogenous variable: the mean derivative over the last year, for a proportional move."""
    system = forecast.setup.system
    last_year = forecast.setup.span[-PER_YEAR[system.frequency] :]
    rows = forecast.values.index.get_indexer(last_year)
    recent = forecast.values.loc[last_year]
    evaluate = Evaluator.on(forecast.values)
    logged = {name for name in system.logged if (recent[name] > 0).all()}
    slopes = {}
    for name, relation in system.relations.items():
        gap = relation.left - relation.right
        for node in variables(gap):
            if node.name in logged and node.name in system.relations:
                slope = derivative(gap, node) * node
                slopes[name, node] = evaluate.expanded(slope, system.coefficients)[rows].mean()
            elif node.name in system.relations:
                size = recent[node.name].abs().mean() or 1.0
                slopes[name, node] = (
                    evaluate.expanded(derivative(gap, node), system.coefficients)[rows].mean() * size
                )
    return slopes


def _companion(
    names: list[str], slopes: dict[tuple[str, Variable], float], states: list[State]
) -> np.ndarray:
    """The matrix that takes the states one period on."""
    row_of = {name: row for row, name in enumerate(names)}
    column_of = {state: column for column, state in enumerate(states)}
    present = np.zeros((len(names), len(names)))
    past = np.zeros((len(names), len(states)))
    for (name, node), slope in slopes.items():
        if node.lag:
            past[row_of[name], column_of[State(node.name, node.lag)]] = slope
        else:
            present[row_of[name], row_of[node.name]] = slope
    response = -np.linalg.solve(present, past)
    companion = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        if state.lag == 1:
            companion[row] = response[row_of[state.name]]
        else:
            companion[row, column_of[State(state.name, state.lag - 1)]] = 1.0
    return companion


def long_run(forecast: StructuralForecast, baseline: Scenario, years: int) -> pd.DataFrame:
    """Go on for `years` under the same assumptions and no further add-factors; see where each variable settles."""
    setup = forecast.setup
    per_year = PER_YEAR[setup.frequency]
    last = setup.span[-1] + years * per_year
    longer = replace(setup, span=pd.period_range(setup.span[0], last))
    data = longer.project(forecast.values, baseline.assumptions, setup.exogenous)
    solved = longer.problem(data, forecast.add_factors).solve()
    annual_means = solved[setup.endogenous].rolling(per_year).mean()
    rows = []
    for name, path in annual_means.loc[setup.span[-1] : last].iloc[::per_year].items():
        # A variable that keeps its sign through the later half is judged by its growth; any other, by its level.
        if abs(np.sign(path.iloc[len(path) // 2 :]).mean()) == 1:
            measure = "growth"
            judged = 100 * path.pct_change()
            final = judged.iloc[-1]
        else:
            measure = "level"
            judged = 100 * path / (path.abs().max() or 1.0)
            final = path.iloc[-1]
        still_moving = np.flatnonzero(~(judged.diff().abs() <= SETTLED))
        years_to_settle = int(still_moving.max(initial=0))
        rows.append((name, measure, final, years_to_settle * per_year, years_to_settle < years))
    return pd.DataFrame(rows, columns=_STEADY_COLUMNS)


def _on_leads(groups: list[Group]) -> str:
    if any(group.roots is None for group in groups):
        return "Some roots could not be computed. Of the others, "
    if fault := next((group.fault for group in groups if group.fault), ""):
        return f"{fault[0].upper()}{fault[1:]}. Beside the forward roots, "
    return "The leads have one stable path (Blanchard-Kahn). Beside the forward roots, "


def check_stability(forecast: StructuralForecast, baseline: Scenario, years: int) -> Stability:
    """The roots, the long run over `years`, and a sentence on both."""
    verdict = ""
    if forecast.setup.system.forward:
        groups = _groups(forecast)
        found = _roots_with_leads(groups)
        verdict = _on_leads(groups)
    else:
        found = roots(forecast)
    counts = found["kind"].value_counts()
    moduli = found["modulus"][found["kind"] != "forward"]
    verdict += f"{counts.get('explosive', 0)} explosive and {counts.get('unit', 0)} unit roots"
    verdict += f"; the largest modulus is {moduli.max():.4f}. " if len(moduli) else ". "
    try:
        steady = long_run(forecast, baseline, years)
    except MacroroundError as error:
        steady = pd.DataFrame(columns=_STEADY_COLUMNS)
        return Stability(
            found,
            steady,
            f"{verdict}The {years}-year simulation fails: {error.cause.partition(' The worst')[0]}",
        )
    if steady["settled"].all():
        verdict += f"Every variable settles within {steady['settled_after'].max()} periods."
    else:
        verdict += f"Not settled after {years} years: {listing(steady['variable'][~steady['settled']])}."
    return Stability(found, steady, verdict)
