"""Newton's method on a stack: x <- x - J^-1 F(x).

A factorised Jacobian is used again for as long as its steps halve the residuals. `max` and `min` take the
derivative of the side that holds, so each iteration guesses anew in which periods a bound binds.

A lane is solved when every residual is negligible beside the terms of its equation, and the next step is small too:
on a path that runs off to infinity, only the first is true.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from macroround.solve.kernel.layout import Array
from macroround.solve.stacked.linear import Linearisation, SingularError
from macroround.solve.stacked.stack import Stack

ITERATIONS = 40
CHORD_STEPS = 30  # on one Jacobian
HALVINGS = 25  # of a step
ROUNDING = 1e-12  # no finer tolerance is asked of a residual; the step after it gains the remaining digits
EXACT = 1e-24  # a length of the scaled residuals, at which values that tend to zero are left
SMALL_STEP = 1e-4  # of the variable's largest value
# By how much a step may lengthen the residuals. A step that crosses a kink often must.
CAUTIOUS = 1.0
BOLD = 1e3
SHORTEST_STAGE = 1 / 256
MOST_UNKNOWNS = 30_000  # in lanes that are factorised together


def solve_stack(stack: Stack, guess: Array, tolerance: float) -> Array:
    """The solution from `guess`, (periods, variables, lanes). A lane that has none is NaN throughout."""
    found = np.full(guess.shape, np.nan)
    together = max(1, MOST_UNKNOWNS // stack.fixed.size)
    with np.errstate(all="ignore"):
        for allowance in (BOLD, CAUTIOUS) if stack.equations.has_kinks else (CAUTIOUS, BOLD):
            pending = _unsolved(found)
            for first in range(0, len(pending), together):
                chosen = pending[first : first + together]
                found[..., chosen] = _newton(stack.lanes(chosen), guess[..., chosen], tolerance, allowance)
        for lane in _unsolved(found)[:, None]:
            found[..., lane] = _in_stages(stack.lanes(lane), guess[..., lane], tolerance)
        return stack.on_bounds(found)


def solve_nearby(stack: Stack, guess: Array, around: Linearisation | None, tolerance: float) -> Array:
    """The same for lanes that lie near one solved path, whose Jacobian they borrow while it serves."""
    if around is None:
        return solve_stack(stack, guess, tolerance)
    with np.errstate(all="ignore"):
        x, is_solved = _chord(stack, guess, stack.residuals(guess), around, tolerance, tolerance < ROUNDING)
    rest = np.flatnonzero(~is_solved)
    if len(rest):
        x[..., rest] = solve_stack(stack.lanes(rest), x[..., rest], tolerance)
    return stack.on_bounds(x)


def _unsolved(x: Array) -> Array:
    return np.flatnonzero(np.isnan(x[0, 0]))


def _holds(residuals: Array, sizes: Array, tolerance: float) -> Array:
    """For each lane, whether every equation does."""
    return np.asarray((np.abs(residuals) <= max(tolerance, ROUNDING) * sizes).all(axis=(0, 1)))


def _newton(stack: Stack, x: Array, tolerance: float, allowance: float) -> Array:
    found = np.full(x.shape, np.nan)
    lanes = np.arange(x.shape[2])  # the places in `found` of those that are left
    at = stack.evaluate(x)
    for _ in range(ITERATIONS):
        try:
            linear = Linearisation(stack, x, at)
        except SingularError:
            if len(lanes) > 1:  # find the lanes at fault by halving
                for half in np.array_split(np.arange(len(lanes)), 2):
                    found[..., lanes[half]] = _newton(stack.lanes(half), x[..., half], tolerance, allowance)
            break
        x, residuals, has_moved = _damped_step(stack, x, at.residuals, linear, allowance)
        x, is_solved = _chord(stack, x, residuals, linear, tolerance, polish=True)
        at = stack.evaluate(x)
        is_solved &= _holds(at.residuals, at.sizes, tolerance)  # the sizes at the start may have been larger
        found[..., lanes[is_solved]] = x[..., is_solved]
        left = np.flatnonzero(has_moved & ~is_solved)
        if not len(left):
            break
        if len(left) < len(lanes):
            lanes = lanes[left]
            stack = stack.lanes(left)
            x = x[..., left]
            at = stack.evaluate(x)
    return found


def _damped_step(
    stack: Stack, x: Array, residuals: Array, linear: Linearisation, allowance: float
) -> tuple[Array, Array, Array]:
    """The longest acceptable share of Newton's step: the new point, its residuals, and the lanes that found one."""
    step = linear.solve(residuals)
    limit = allowance * linear.distance(residuals)
    is_defined = np.isfinite(limit)
    has_moved = np.zeros(len(limit), bool)
    for halvings in range(HALVINGS):
        trial = x - 0.5**halvings * step
        at_trial = stack.residuals(trial)
        is_taken = is_defined & ~has_moved & (linear.distance(at_trial) <= limit)
        x = np.where(is_taken, trial, x)
        residuals = np.where(is_taken, at_trial, residuals)
        has_moved |= is_taken
        if has_moved[is_defined].all():
            break
    return x, residuals, has_moved


def _chord(
    stack: Stack, x: Array, residuals: Array, linear: Linearisation, tolerance: float, polish: bool
) -> tuple[Array, Array]:
    """Steps on one Jacobian. Returns the point reached, and for each lane whether that is a solution.

    A solved lane takes one more step, or with `polish` as many as still gain.
    """
    distance = linear.distance(residuals)
    is_active = np.isfinite(distance)
    is_solved = np.zeros(len(distance), bool)
    for _ in range(CHORD_STEPS):
        step = linear.solve(residuals)
        largest = np.abs(x).max(axis=0)
        small = SMALL_STEP * largest + 1e-9 * (1 + largest.max(axis=0))
        is_near = (np.abs(step) <= small).all(axis=(0, 1))
        is_solved |= is_active & is_near & _holds(residuals, linear.sizes, tolerance)
        trial = x - step
        at_trial = stack.residuals(trial)
        new_distance = linear.distance(at_trial)
        is_taken = is_active & (new_distance < 0.5 * distance)
        x = np.where(is_taken, trial, x)
        residuals = np.where(is_taken, at_trial, residuals)
        distance = np.where(is_taken, new_distance, distance)
        is_exact = is_solved & (distance < EXACT) if polish else is_solved
        is_active = is_taken & ~is_exact
        if not is_active.any():
            break
    return x, is_solved & ~(is_active & polish)  # one that still gains needs a fresh Jacobian


def _in_stages(stack: Stack, guess: Array, tolerance: float) -> Array:
    """One lane by homotopy: solve F(x) = (1 - share) F(guess), with the share raised from 0 to 1."""
    misses = np.where(np.isnan(stack.fixed)[:, :, None], stack.residuals(guess), 0.0)
    x = guess
    share = 0.0
    stage = 0.25
    while stage >= SHORTEST_STAGE and np.isfinite(misses).all():
        wanted = min(1.0, share + stage)
        eased = replace(stack, add_factors=stack.add_factors + (1 - wanted) * misses)
        reached = _newton(eased, x, tolerance, CAUTIOUS)
        if np.isnan(reached[0, 0, 0]):
            stage /= 4
        elif wanted == 1:
            return reached
        else:
            x = reached
            share = wanted
            stage *= 1.5
    return np.full(guess.shape, np.nan)
