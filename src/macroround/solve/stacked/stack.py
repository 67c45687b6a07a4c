"""The equations of every period of a span as one system, F(x) = 0.

The unknowns x are (periods, variables, lanes). Each lane is a problem of its own, such as one draw.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from macroround.language.tree import Coefficient
from macroround.solve.kernel.layout import Array
from macroround.solve.stacked.equations import Equations

# A value counts as at least this share of the variable's largest, and at least this much, in judging a residual.
SMALLEST_SHARE = 1e-3
SMALLEST_VALUE = 1e-6
TERMS_SHARE = 1e-2  # the terms of an equation count too, for the rounding errors of large ones that cancel


class Evaluation(NamedTuple):
    """The system at one point."""

    residuals: Array  # (periods, equations, lanes)
    slopes: Array  # (entries of `Equations.slopes`, periods, lanes); zero where a fixed value holds
    sizes: Array  # like `residuals`: mainly the sum of |slope x value| over the unknowns in the equation


@dataclass(frozen=True, eq=False)
class Stack:
    """After the span, an unknown is its entry in `values` plus `carried` times its last solved value.

    Where `fixed` has a value, the equation with the same number as the variable gives way to it.
    """

    equations: Equations
    values: Array  # (lag + periods + lead, columns, lanes); the unknowns in the span are not read
    add_factors: Array  # (periods, equations, lanes), taken from the residuals
    fixed: Array  # (periods, variables), NaN where the equation holds
    carried: Array  # (lead, variables)
    drawn: Mapping[Coefficient, Array] = field(default_factory=dict)  # a value for each lane

    @property
    def count(self) -> int:
        """The number of periods."""
        return len(self.fixed)

    def lanes(self, chosen: Array) -> Stack:
        """The problems in the lanes with these numbers, which may repeat."""
        drawn = {node: by_lane[chosen] for node, by_lane in self.drawn.items()}
        return replace(
            self, values=self.values[..., chosen], add_factors=self.add_factors[..., chosen], drawn=drawn
        )

    def after(self, x: Array, periods: int) -> Stack:
        """What is left to solve once the first `periods` of `x` are history."""
        values = self.values.copy()
        first = self.equations.lag
        values[first : first + periods, : x.shape[1]] = x[:periods]
        return replace(
            self, values=values[periods:], add_factors=self.add_factors[periods:], fixed=self.fixed[periods:]
        )

    def filled(self, x: Array) -> Array:
        """`values`, with `x` and the terminal values that follow from it."""
        values = self.values.copy()
        first = self.equations.lag
        end = first + self.count
        values[first:end, : x.shape[1]] = x
        values[end:, : x.shape[1]] += self.carried[:, :, None] * x[-1]
        return values

    def residuals(self, x: Array) -> Array:
        """F(x), which is NaN where an equation is undefined."""
        registers = self.equations.evaluate(self.filled(x), self.count, self.drawn, with_slopes=False)
        return self._residuals(registers, x)

    def evaluate(self, x: Array) -> Evaluation:
        """F(x) with its derivatives."""
        entries = self.equations.slopes
        is_fixed = ~np.isnan(self.fixed)
        registers = self.equations.evaluate(self.filled(x), self.count, self.drawn, with_slopes=True)
        slopes = registers[entries.register]
        slopes[~np.isfinite(slopes)] = 0.0  # as that of a root at zero; the residuals show any real fault
        slopes[is_fixed.T[entries.equation]] = 0.0
        least = SMALLEST_SHARE * np.abs(x).max(axis=0) + SMALLEST_VALUE
        operands = np.fmax(np.abs(registers[entries.operand]), least[entries.unknown, None])
        by_equation = np.zeros((x.shape[1], self.count, x.shape[2]))
        used, firsts = np.unique(entries.equation, return_index=True)
        by_equation[used] = np.add.reduceat(np.abs(slopes) * operands, firsts)
        by_equation += TERMS_SHARE * registers[self.equations.terms]
        sizes = np.where(is_fixed[:, :, None], np.abs(x) + least, by_equation.swapaxes(0, 1))
        return Evaluation(self._residuals(registers, x), slopes, sizes + np.abs(self.add_factors))

    def on_bounds(self, x: Array) -> Array:
        """A solution with each y = max(a, b) worked out once more: a rate at a floor of 0 must not read -1e-16."""
        if not self.equations.bounded:
            return x
        equations, unknowns = np.array(self.equations.bounded).T
        exact = x.copy()
        exact[:, unknowns] -= self.residuals(x)[:, equations]
        return exact

    def _residuals(self, registers: Array, x: Array) -> Array:
        residuals = registers[self.equations.results].swapaxes(0, 1) - self.add_factors
        periods, variables = np.nonzero(~np.isnan(self.fixed))
        residuals[periods, variables] = x[periods, variables] - self.fixed[periods, variables, None]
        return residuals
