"""The instruction set, and the arrays that the kernels work on.

A *register* is a row of a two-dimensional array with one column, a *lane*, per draw. An instruction
`(op, result, a, b, c)` names registers, and runs over all lanes before the next one starts.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from numpy.typing import NDArray

Array = NDArray[Any]

COPY, ADD, SUB, MUL, DIV, MULADD, MULSUB, NEG, LOG, EXP, POW, ABS, SQRT, MIN, MAX = range(15)
LESS, LESS_EQUAL, EQUAL, UNEQUAL, AND, OR, SELECT, FIX = range(15, 23)

# Columns of `Tape.blocks`. Code from START to LOOP runs once a period; from LOOP to SWEEP in every
# iteration; from SWEEP to STOP in Gauss-Seidel sweeps only. FIRST to LAST index the feedback arrays.
START, LOOP, SWEEP, STOP, FIRST, LAST = range(6)

# Columns of `Tape.feedback`. The registers of the variable, its residual, its explicit value (or -1) and its
# last value; its column of the data; 1 if the left side is the bare variable; the residual's slot; and 1 if
# the model takes the variable's log.
OWN, RESIDUAL, EXPLICIT, PREVIOUS, COLUMN, BARE, SLOT, LOGGED = range(8)


class Tape(NamedTuple):
    code: Array  # each result in a register of its own, as differentiation needs
    packed: Array  # the same, with short-lived results in shared registers
    blocks: Array
    audit: int  # code from here to the end evaluates the left sides that were inverted
    audited: Array
    loads: Array  # (register, column, lag, register one period later or -1), longest lags first
    endogenous: Array  # the register of each endogenous column
    feedback: Array  # a row per feedback variable
    slots: Array  # per instruction, the rows of its result and operands among the block's derivatives


class Scratch(NamedTuple):
    factors: Array  # LU factors of the Jacobian
    pivots: Array
    tangents: Array
    sizes: Array  # for each slot, the sum of magnitudes whose rounding errors reach it
    noise: Array  # the same for each residual
    steps: Array  # feedback variables by lanes
    vectors: Array
