"""Changes that are not foreseen, in a model with leads.

The model is solved again on each date on which there is news, from that date on and with what is known by then. The
earlier periods stay as they were. A change that is foreseen is news at the start of the forecast; one that is not is
news in each of its periods.

On the path that results, the leads are not what was expected. The difference goes into the add-factors of the
equations with leads, so that solving again with those add-factors alone gives the same path.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from macroround.forecast.baseline.meeting import solve_inputs
from macroround.forecast.baseline.solve_inputs import SolveInputs
from macroround.forecast.baseline.structural_setup import StructuralForecast, StructuralSetup
from macroround.forecast.scenarios.periods import stated_periods
from macroround.forecast.scenarios.scenario import Change
from macroround.frames import overlay
from macroround.language.tree import longest_leads, variables
from macroround.solve.tracking import residuals


def news_dates(setup: StructuralSetup, changes: Sequence[Change], is_layer: bool) -> list[pd.Period]:
    """The periods in which to solve again; none if one solve will do.

    `is_layer` says that the changes go on top of a forecast, whose periods before the start cannot foresee them.
    """
    surprises = [change for change in changes if change.spec.anticipated is False]
    has_edge = is_layer and bool(setup.system.forward) and setup.span[0] < setup.start
    if not has_edge and not (surprises and setup.system.max_lead):
        return []
    dates = {setup.span[0], setup.start}
    for change in changes:
        periods = stated_periods(change, setup).intersection(setup.span)
        if change.spec.residuals and not change.spec.first:
            periods = setup.span
        dates.update(periods if change in surprises else periods[periods < setup.start])
    return sorted(dates)


def solve_in_turn(
    known_on: Callable[[pd.Period], SolveInputs], dates: Sequence[pd.Period]
) -> StructuralForecast:
    """`known_on` gives the inputs as they are known on one of the `dates`, of which the first opens the span."""
    forecast = solve_inputs(known_on(dates[0]))
    setup = forecast.setup
    for date in dates[1:]:
        inputs = known_on(date)
        inputs.go_on_from(date, forecast.values)
        later = solve_inputs(inputs)
        add_factors = overlay(later.add_factors, forecast.add_factors)
        forecast = replace(later, setup=setup, add_factors=add_factors, notes=(*forecast.notes, *later.notes))
    with_leads = []
    for name in setup.endogenous:
        relation = setup.system.relations[name]
        if longest_leads(variables(relation.left, relation.right)):
            with_leads.append(name)
    realised = residuals(setup.system, forecast.values, with_leads)
    return replace(forecast, add_factors=overlay(realised, forecast.add_factors))
