"""The Jacobian of a stack, scaled and factorised.

Unknowns and equations are ordered by lane, then period, then variable, so the matrix is block banded. Its rows and
columns are scaled to a largest entry of one, so that the units of the variables do not choose the pivots.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from macroround.solve.kernel.layout import Array
from macroround.solve.stacked.stack import Evaluation, Stack

MAX_AMPLIFICATION = 1e13  # a scaled matrix that magnifies a vector by more is singular to working precision
ACCURACY = 1e-10  # the backward error that a factorisation may have


class SingularError(Exception):
    """The Jacobian of some lane has no inverse."""


class Linearisation:
    """The stack around `x`, where `at` evaluates it. One made in a single lane serves any number of lanes."""

    def __init__(self, stack: Stack, x: Array, at: Evaluation) -> None:
        self.sizes = at.sizes
        rows, columns, entries = _triplets(stack, at.slopes)
        column_scales = np.maximum(np.abs(_flat(x)), 1.0)
        entries = entries * column_scales[columns]
        self._row_scales = 1 / _largest(entries, rows, x.size)
        entries *= self._row_scales[rows]
        largest = _largest(entries, columns, x.size)
        entries /= largest[columns]
        self._column_scales = column_scales / largest
        self._factors = _factorise(rows, columns, entries, x.size)

    def solve(self, residuals: Array) -> Array:
        """The inverse of the Jacobian times `residuals`. Both are (periods, variables, lanes)."""
        periods, count, lanes = residuals.shape
        right_sides = self._scaled(np.nan_to_num(residuals, posinf=0.0, neginf=0.0))
        found = self._factors.solve(right_sides.T).T * self._column_scales
        return found.reshape(lanes, periods, count).transpose(1, 2, 0)

    def distance(self, residuals: Array) -> Array:
        """For each lane, the length of the scaled residuals. It is infinite where one is undefined."""
        lengths = np.linalg.norm(self._scaled(residuals).reshape(residuals.shape[2], -1), axis=1)
        return np.where(np.isnan(lengths), np.inf, lengths)

    def _scaled(self, residuals: Array) -> Array:
        """(right sides, rows of the matrix)"""
        return _flat(residuals).reshape(-1, len(self._row_scales)) * self._row_scales


def _factorise(rows: Array, columns: Array, entries: Array, size: int) -> Any:
    """In the order of time, with pivots on the diagonal where they will do: on a large model that is six times as fast.

    If it proves inaccurate, SuperLU chooses the order and the pivots.
    """
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    matrix = csc_array((entries, (rows, columns)), shape=(size, size))
    probe = np.cos(np.arange(size) ** 2.0)  # as good as random, and the same each time
    for order, threshold in (("NATURAL", 0.01), ("COLAMD", 1.0)):
        try:
            factors = splu(matrix, permc_spec=order, diag_pivot_thresh=threshold)
        except RuntimeError:
            continue
        solution = factors.solve(probe)
        amplification = np.abs(solution).max()
        if (
            amplification < MAX_AMPLIFICATION
            and np.abs(matrix @ solution - probe).max() < ACCURACY * amplification
        ):
            return factors
    raise SingularError


def _flat(values: Array) -> Array:
    return values.transpose(2, 0, 1).ravel()


def _largest(entries: Array, places: Array, size: int) -> Array:
    """The largest magnitude in each row, or in each column."""
    largest = np.zeros(size)
    np.maximum.at(largest, places, np.abs(entries))
    if not largest.all():
        raise SingularError
    return largest


def _triplets(stack: Stack, slopes: Array) -> tuple[Array, Array, Array]:
    """The row, column and value of each entry. Those in the same place add up."""
    entries = stack.equations.slopes
    periods, count = stack.fixed.shape
    lanes = slopes.shape[2]
    now = np.arange(periods)
    read = now - entries.lag[:, None]  # (entries, periods): the period of the unknown
    weights = (read >= 0).astype(float)
    entry, period = np.nonzero(read >= periods)  # a terminal value moves only with the last period
    weights[entry, period] = stack.carried[read[entry, period] - periods, entries.unknown[entry]]
    rows = now * count + entries.equation[:, None]
    columns = np.minimum(read, periods - 1) * count + entries.unknown[:, None]
    fixed = np.flatnonzero(~np.isnan(stack.fixed))
    values = np.vstack([(slopes * weights[:, :, None]).reshape(-1, lanes), np.ones((len(fixed), lanes))])
    place, lane = np.nonzero(values)
    offsets = lane * stack.fixed.size
    return (
        np.concatenate([rows.ravel(), fixed])[place] + offsets,
        np.concatenate([columns.ravel(), fixed])[place] + offsets,
        values[place, lane],
    )
