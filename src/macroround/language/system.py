"""What estimation hands to the solver: equations in primitives, and a value for every coefficient."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from macroround.language.functions import logged_variables
from macroround.language.parser import Source
from macroround.language.tree import Coefficient, Expr, variables
from macroround.periods import Frequency


@dataclass(frozen=True)
class Relation:
    """`left = right + add-factor`, expanded, with the left side as the user wrote it.

    An auxiliary relation (the innovation of a moving-average error, say) is solved like any other,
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
    """A model that is ready to solve. `history` holds the past of the auxiliary variables."""

    frequency: Frequency
    relations: Mapping[str, Relation]
    coefficients: Mapping[Coefficient, float] = field(default_factory=dict)
    history: pd.DataFrame | None = None

    @property
    def sides(self) -> list[Expr]:
        return [side for relation in self.relations.values() for side in (relation.left, relation.right)]

    @cached_property
    def endogenous(self) -> list[str]:
        return [name for name, relation in self.relations.items() if not relation.auxiliary]

    @cached_property
    def exogenous(self) -> list[str]:
        return sorted({node.name for node in variables(*self.sides)} - set(self.relations))

    @cached_property
    def logged(self) -> frozenset[str]:
        """The variables that stand under a log somewhere: amounts and indexes, which move in proportion."""
        return frozenset(logged_variables(*self.sides))

    def with_history(self, data: pd.DataFrame) -> pd.DataFrame:
        """`data` and the auxiliary variables, which are zero where the past does not give them."""
        hidden = [name for name in self.relations if name not in data and self.relations[name].auxiliary]
        if not hidden:
            return data
        known = pd.DataFrame() if self.history is None else self.history
        return pd.concat([data, known.reindex(index=data.index, columns=hidden).fillna(0.0)], axis=1)
