"""What estimation hands to the solver: equations in primitives, and a value for every coefficient."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from macroround.language.calendar import with_trend_origin
from macroround.language.derivative import derivative
from macroround.language.evaluate import Array, Evaluator
from macroround.language.functions import logged_variables
from macroround.language.moving_average import PastErrors, innovations
from macroround.language.parser import Source
from macroround.language.schema import TerminalSpec
from macroround.language.tree import ZERO, Coefficient, Expr, Variable, longest_leads, substitute, variables
from macroround.periods import Frequency


@dataclass(frozen=True)
class Relation:
    """`left = right + add-factor`, expanded, with the left side as the user wrote it.

    An auxiliary relation gives the innovation of a moving-average error. It is solved like any other,
    but takes no add-factor and is left out of results.
    """

    variable: str
    left: Expr
    right: Expr
    source: Source
    stochastic: bool = False
    auxiliary: bool = False


@dataclass(frozen=True, eq=False)
class System:
    """A model that is ready to solve, on any data.

    `past_errors` has, by the name of an innovation, the moving-average errors that estimation saw.
    `terminal` and `require_stable` are those of the model file, and matter only with leads.
    """

    frequency: Frequency
    relations: Mapping[str, Relation]
    coefficients: Mapping[Coefficient, float] = field(default_factory=dict)
    past_errors: Mapping[str, PastErrors] = field(default_factory=dict)
    terminal: Mapping[str, TerminalSpec] = field(default_factory=dict)
    require_stable: bool = True

    @property
    def sides(self) -> list[Expr]:
        """The left and the right side of every relation."""
        found = []
        for relation in self.relations.values():
            found += [relation.left, relation.right]
        return found

    @cached_property
    def endogenous(self) -> list[str]:
        """The variables with an equation, in the model's order. Innovations are not among them."""
        return [name for name, relation in self.relations.items() if not relation.auxiliary]

    @cached_property
    def exogenous(self) -> list[str]:
        """The variables without an equation, sorted."""
        return sorted({node.name for node in self._variables} - set(self.relations))

    @cached_property
    def leads(self) -> dict[str, int]:
        """The longest lead of each variable that has one."""
        return longest_leads(self._variables)

    @cached_property
    def max_lead(self) -> int:
        return max(self.leads.values(), default=0)

    @cached_property
    def forward(self) -> list[str]:
        """The endogenous variables with a lead. If there are any, all periods must be solved together."""
        return [name for name in self.relations if name in self.leads]

    @cached_property
    def _variables(self) -> list[Variable]:
        return variables(*self.sides)

    @cached_property
    def logged(self) -> frozenset[str]:
        """The variables that stand under a log somewhere: amounts and indexes, which move in proportion."""
        return frozenset(logged_variables(*self.sides))

    def with_trend_origin(self, origin: pd.Period) -> System:
        """The same system, in which a bare `@trend` is 0 in `origin` wherever the data start."""
        relations = {}
        for name, relation in self.relations.items():
            left = with_trend_origin(relation.left, origin)
            right = with_trend_origin(relation.right, origin)
            relations[name] = replace(relation, left=left, right=right)
        return replace(self, relations=relations)

    def with_history(self, data: pd.DataFrame, first: pd.Period | None = None) -> pd.DataFrame:
        """`data`, and the innovations that they give. `first` is the first period to be solved, if any."""
        columns = {}
        for name, relation in self.relations.items():
            if relation.auxiliary and name not in data:
                columns[name] = self.innovations(name, data, first).reindex(data.index, fill_value=0.0)
        return pd.concat([data, pd.DataFrame(columns)], axis=1) if columns else data

    def innovations(self, name: str, data: pd.DataFrame, first: pd.Period | None) -> pd.Series:
        """One auxiliary variable by period, also before the data start. It is zero in other periods."""
        weights, errors = self.moving_average(name, data)
        return innovations(weights, errors, self.past_errors.get(name), first)

    def moving_average(self, name: str, data: pd.DataFrame) -> tuple[Array, pd.Series]:
        """The weights of an innovation from lag 0 up, and the errors that it must explain in `data`."""
        right = self.relations[name].right
        used = variables(right)
        absent = {node.name for node in used} - set(data.columns)
        evaluate = Evaluator.on(data.reindex(columns=[*data.columns, *absent]))
        own_lags = [node for node in used if node.name == name]
        weights = np.zeros(max(node.lag for node in own_lags) + 1)
        weights[0] = 1.0
        for node in own_lags:
            weights[node.lag] = -evaluate.expanded(derivative(right, node), self.coefficients)[0]
        errors = evaluate.expanded(substitute(right, dict.fromkeys(own_lags, ZERO)), self.coefficients)
        return weights, pd.Series(errors, data.index)
