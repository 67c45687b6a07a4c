"""What a structural model needs of the data."""

from __future__ import annotations

from macroround.language.model import Model
from macroround.language.tree import coefficients, variables
from macroround.language.variables import DataNeeds, ModelIdentity


def needs_of(model: Model) -> DataNeeds:
    identities = {}
    for name, equation in model.equations.items():
        is_expectation = not model.equations.keys().isdisjoint(equation.leads)  # outturns need not meet it
        if not equation.stochastic and not coefficients(*equation.sides) and not is_expectation:
            identities[name] = ModelIdentity(equation.source.text, *equation.sides)
    return DataNeeds(
        model_name=model.name,
        frequency=model.frequency,
        series=model.series,
        optional=frozenset(_made_by_estimation(model)),
        identities=identities,
        expressions=model.expressions(),
    )


def _made_by_estimation(model: Model) -> set[str]:
    """Variables that identities define from a long-run relation, such as potential output from a trend.

    No recipe can make them. They need no data, unless they are lagged or an estimated equation uses them.
    """
    uses = {}
    for name, equation in model.equations.items():
        if not equation.stochastic:
            uses[name] = {node.name for node in variables(equation.left, equation.right)}
    made = set(model.long_run)
    while more := {name for name in uses if name not in made and uses[name] & made}:
        made |= more
    for equation in model.parts:
        if equation.estimable:
            made -= {node.name for node in variables(*equation.expressions())}
    return made - {node.name for node in variables(*model.expressions()) if node.lag}
