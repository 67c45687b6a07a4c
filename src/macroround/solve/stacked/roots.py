"""Has a model with leads one stable path? The count of Blanchard and Kahn.

Linearised, the model is the sum over k of A(k) x(t+k) = 0. A variable with longest lag p and longest lead f brings
p + f roots, of which some may be zero or infinite. There is one stable path if as many roots lie outside the unit
circle as the leads f add up to. With fewer there are many such paths, and with more there is none.

Each group of variables that depend on one another, at any lag, is counted apart. With s(t) holding x(t-p) to x(t+f),
it is E s(t+1) = G s(t). A root r makes 1/(r - SHIFT) an eigenvalue of (G - SHIFT E)^-1 E, which is far quicker to
find than by the QZ decomposition.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macroround.errors import counted, listing
from macroround.solve.kernel.layout import Array
from macroround.solve.stacked.stack import Stack

UNIT_BAND = 1e-3  # repeated unit roots are computed no better than this
SHIFT = -1.3719  # any number that is no root
MOST_ROOTS = 3000  # their time grows with the cube of this


class Linear(NamedTuple):
    """A linear model, with an entry in each array for each of its coefficients."""

    equation: Array
    unknown: Array
    lag: Array
    value: Array

    def only(self, chosen: Array) -> Linear:
        return Linear(*(field[chosen] for field in self))


@dataclass(frozen=True, eq=False)
class Group:
    """Variables that depend on one another, and their roots, the largest first."""

    forward: list[str]  # those with a lead
    leads: int  # the sum of their longest leads
    roots: Array | None  # None if there are too many to compute, or the equations are singular
    moves_most: list[str]  # for each root, if it was asked for
    growth: float = 1.0  # a root up to this is the steady growth of a level, and no explosion

    @property
    def missing(self) -> int:
        """How many more roots must lie outside the unit circle. One on the circle counts on either side."""
        if self.roots is None:
            return 0
        return int((np.abs(self.roots[: self.leads]) < 1 - UNIT_BAND).sum())

    @property
    def surplus(self) -> Array:
        """The moduli of the explosive roots that no lead accounts for."""
        moduli = np.abs(self.roots[self.leads :]) if self.roots is not None else np.empty(0)
        return np.asarray(moduli[moduli > self.growth + UNIT_BAND])

    @property
    def fault(self) -> str:
        """Why there is no single stable path. It is empty if there is one, or if the group has no lead."""
        if not self.leads or not (self.missing or len(self.surplus)):
            return ""
        outside = self.leads - self.missing + len(self.surplus)
        count = f"{counted(outside, 'unstable root')} for {counted(self.leads, 'lead')} of {listing(self.forward)}"
        if self.missing:
            cause = "it is indeterminate, with many stable paths"
        else:
            cause = f"every path explodes, by a root of {self.surplus[0]:.4g}"
        return f"the model has no single stable path: {cause} (Blanchard-Kahn: {count})"


def linearised(stack: Stack, x: Array, periods: int, logged: Collection[str]) -> Linear:
    """The mean slopes in the last `periods` of the path `x`, which has one lane.

    A variable in `logged` is taken in logs if it is positive, so that steady growth is a root of one.
    """
    equations = stack.equations
    entries = equations.slopes
    registers = equations.evaluate(stack.filled(x), stack.count, {}, with_slopes=True)[:, -periods:, 0]
    recent = x[-periods:, :, 0]
    is_logged = np.array([name in logged for name in equations.unknowns]) & (recent > 0).all(axis=0)
    levels = np.maximum(np.abs(recent).mean(axis=0), 1.0)
    units = np.where(
        is_logged[entries.unknown, None], registers[entries.operand], levels[entries.unknown, None]
    )
    values = (registers[entries.register] * units).mean(axis=1)
    whole = Linear(entries.equation, entries.unknown, entries.lag, values)
    return whole.only(np.isfinite(values) & (values != 0))


def groups_of(model: Linear, names: Sequence[str], in_full: bool = False) -> Iterator[Group]:
    """The groups with a lead. `in_full` gives the others too, and the variable that moves most with each root."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

    shape = (len(names), len(names))
    places = (model.equation.astype(np.int32), model.unknown.astype(np.int32))
    pattern = csr_array((np.ones(len(model.value)), places), shape=shape)
    equation_of = maximum_bipartite_matching(pattern)
    if (equation_of < 0).any():
        yield Group([names[unknown] for unknown in np.unique(model.unknown[model.lag < 0])], 0, None, [])
        return
    _, labels = connected_components(pattern[equation_of], connection="strong")
    equation_labels = np.empty_like(labels)
    equation_labels[equation_of] = labels
    inner = model.only(equation_labels[model.equation] == labels[model.unknown])
    is_wanted = inner.lag != 0 if in_full else inner.lag < 0
    for label in np.unique(labels[inner.unknown[is_wanted]]):
        yield _group(inner.only(labels[inner.unknown] == label), names, in_full)


def _group(model: Linear, names: Sequence[str], with_vectors: bool) -> Group:
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    members, unknown = np.unique(model.unknown, return_inverse=True)
    _, equation = np.unique(model.equation, return_inverse=True)
    lags = np.zeros(len(members), int)
    leads = np.zeros(len(members), int)
    np.maximum.at(lags, unknown, model.lag)
    np.maximum.at(leads, unknown, -model.lag)
    forward = [names[member] for member in members[leads > 0]]
    unsolved = Group(forward, int(leads.sum()), None, [])
    ends = np.cumsum(lags + leads + 1)  # of each variable's stretch of s
    size = int(ends[-1])
    states = np.setdiff1d(np.arange(size), ends - 1)  # each is followed in s by its value a period later
    if len(states) > MOST_ROOTS:
        return unsolved

    largest = np.zeros(len(members))
    np.maximum.at(largest, equation, np.abs(model.value))
    steps = len(members) + np.arange(len(states))  # the rows that say so
    rows = np.concatenate([equation, steps, steps])
    columns = np.concatenate([(ends - 1 - leads)[unknown] - model.lag, states + 1, states])
    values = np.concatenate([model.value / largest[equation], np.repeat([1.0, -SHIFT], len(states))])
    later = np.zeros((size, len(states)))
    later[steps, np.arange(len(states))] = 1.0
    try:
        inverted = splu(csc_array((values, (rows, columns)), shape=(size, size))).solve(later)[states]
    except RuntimeError:
        return unsolved
    if with_vectors:
        eigenvalues, vectors = np.linalg.eig(inverted)
        owners = members[np.searchsorted(ends, states[np.abs(vectors).argmax(axis=0)], side="right")]
    else:
        eigenvalues = np.linalg.eigvals(inverted)
        owners = np.empty(0, int)
    roots = SHIFT + 1 / np.where(np.abs(eigenvalues) < 1e-30, 1e-30, eigenvalues)
    order = np.argsort(-np.abs(roots), kind="stable")
    moves_most = [names[owner] for owner in owners[order]] if with_vectors else []
    return Group(forward, int(leads.sum()), roots[order], moves_most)
