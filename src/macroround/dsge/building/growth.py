"""A steady state that grows: x(t) = level + slope t, which needs a unit root.

At a point x0, let the dynamic equations have the residuals c and the derivatives Fm, F0 and Fp. With
J = Fm + F0 + Fp, the path solves them if J slope = 0 and J (level - x0) + (Fp - Fm) slope + c = 0.
That is exact as long as the variables that move enter the equations linearly, as logs of levels do.
"""

from __future__ import annotations

import math
from itertools import compress
from typing import NamedTuple

import numpy as np

from macroround.dsge.building.canonical import Canonical
from macroround.dsge.building.jacobian import blocks_of, jacobian_at, variable_registers
from macroround.dsge.building.steady import with_units
from macroround.dsge.kernel import layout
from macroround.dsge.kernel.layout import Array, Program
from macroround.dsge.kernel.steady import GIVEN_TOLERANCE, steady_state
from macroround.language.mod.expressions import nodes_of, value_of
from macroround.language.mod.model import ModFile, Parameter, Steady
from macroround.language.tree import Expr, Number, Variable, rewrite, variables

NEGLIGIBLE = 1e-10  # in typical movements


class Growth(NamedTuple):
    """The arrays have a number for each variable, in the model's units."""

    level: Array  # at t = 0. It is arbitrary along a unit root
    slope: Array  # NaN throughout if the equations drift, but not along a straight line
    misstated: Array  # whether a variable that no unit root reaches is not at the point x0


def growing_program(file: ModFile, form: Canonical, program: Program, values: Array) -> Program | None:
    """The program with a point of its growth path as the steady state. None if it has an ordinary one, or none."""
    if program.method == layout.TRUSTED:
        return None
    registers = program.registers.copy()
    program = with_units(program, values, registers)
    start = registers[variable_registers(program)].copy()
    is_searched = program.method == layout.SEARCHED
    if steady_state(program, values, registers) or (is_searched and not _is_linear(file, form)):
        return None
    growth = growth_from(file, form, program, values, start)
    if growth is None or np.isnan(growth.slope).any():
        return None
    if growth.misstated.any() and not is_searched:
        return None
    return program._replace(method=layout.TRUSTED, guess=growth.level)


def follows_growth(file: ModFile, form: Canonical, program: Program, values: Array) -> bool:
    """Whether the filter will take the steady state that the file states as a point of a growth path."""
    registers = program.registers.copy()
    steady_state(program, values, registers)
    growth = growth_from(file, form, program, values, registers[variable_registers(program)])
    if growth is None or file.options.wide_start:
        return False
    return not (np.isnan(growth.slope).any() or growth.misstated.any())


def growth_from(
    file: ModFile, form: Canonical, program: Program, values: Array, point: Array
) -> Growth | None:
    """The path nearest to `point`, which has each variable in the model's units. None if nothing needs to grow."""
    named = dict(zip(file.names("parameters"), values, strict=False))
    named |= dict(zip(form.variables, point, strict=True))
    residuals = np.array([value_at(residual, named) for residual in form.drifts])
    if not residuals.any() or not np.isfinite(residuals).all():
        return None
    units = program.units[: len(point)]
    past, present, future = _derivatives(program, values, point) * units
    terms = np.abs(past) + np.abs(present) + np.abs(future)
    sizes = terms.max(axis=1)
    if not sizes.all():
        return None
    drift = residuals / sizes
    together = (past + present + future) / sizes[:, None]  # J
    timing = (future - past) / sizes[:, None]

    left, singular, right = np.linalg.svd(together)
    is_free = singular < NEGLIGIBLE
    unmet = left[:, is_free].T  # combinations of equations that no level can meet
    directions = right[is_free].T  # of the unit roots
    rounding = NEGLIGIBLE * np.abs(drift).max() + 1e-13 * np.abs(point / units).max()
    if np.abs(unmet @ drift).max(initial=0) <= rounding:
        return None
    slope = directions @ _least_squares(unmet @ timing @ directions, -unmet @ drift)
    shift = _least_squares(together, -drift - timing @ slope)
    slope[np.abs(slope) <= NEGLIGIBLE * np.abs(slope).max()] = 0.0

    has_unit_root = (np.abs(directions) > NEGLIGIBLE).any(axis=1)
    misstated = ~has_unit_root & (np.abs(shift) > GIVEN_TOLERANCE * (1 + np.abs(point / units)))
    moving = set(compress(form.variables, (slope != 0) | (np.abs(shift) > GIVEN_TOLERANCE)))
    is_solved = np.abs(together @ shift + timing @ slope + drift).max() <= 100 * rounding
    if is_solved and not file.options.loglinear and moving.isdisjoint(_in_derivatives(form)):
        return Growth(point + shift * units, slope * units, misstated)
    if (np.abs(residuals) <= GIVEN_TOLERANCE * (terms @ np.abs(point / units))).all():
        return None  # a steady state that is stated to a few digits
    return Growth(point, np.full(len(point), np.nan), misstated)


def value_at(root: Expr, named: dict[str, float]) -> float:
    """Of an expression without dates, given a number for each parameter and variable in it."""

    def replace(node: Expr) -> Expr:
        if isinstance(node, Parameter | Variable):
            return Number(float(named.get(node.name, math.nan)))
        return node

    return value_of(rewrite(root, replace))


def _derivatives(program: Program, values: Array, point: Array) -> Array:
    """Fm, F0 and Fp at the point, each equations by variables."""
    program = program._replace(method=layout.TRUSTED, guess=point)
    registers = program.registers.copy()
    steady_state(program, values, registers)
    blocks = blocks_of(program, jacobian_at(program, registers))
    found = np.zeros((3, len(point), len(point)))
    found[0][:, program.states] = blocks.past
    found[1] = blocks.present
    found[2][:, program.forwards] = blocks.future
    return found


def _least_squares(matrix: Array, wanted: Array) -> Array:
    """The shortest solution. The matrix is in typical movements, so its rank is judged against one."""
    left, singular, right = np.linalg.svd(matrix)
    kept = singular >= NEGLIGIBLE
    return right[kept].T @ (left[:, kept].T @ wanted / singular[kept])


def _in_derivatives(form: Canonical) -> set[str]:
    """The variables that enter an equation otherwise than linearly."""
    slopes = [slope for derivatives in form.dynamic for slope in derivatives.values()]
    return {leaf.name for leaf in variables(*slopes)}


def _is_linear(file: ModFile, form: Canonical) -> bool:
    """`steady_state()` counts against that, since it would move with the search."""
    nodes = nodes_of(*(equation.residual for equation in file.equations))
    has_own_statics = len(file.dynamic_equations) < len(file.equations)
    return not (has_own_statics or _in_derivatives(form) or any(isinstance(node, Steady) for node in nodes))
