"""Run the tape, and find the steady state: f(x, x, x) = 0, by Newton's method unless the file gives it."""

from __future__ import annotations

import math

import numpy as np

from macroround.dsge.kernel import layout as at
from macroround.dsge.kernel.algebra import divide, equilibrate
from macroround.dsge.kernel.layout import Array, Op, Program
from macroround.jit import kernel

GIVEN_TOLERANCE = 6e-6  # Dynare's, for a steady state that the file states
SEARCH_TOLERANCE = 1e-9


@kernel
def run(code: Array, start: int, stop: int, r: Array) -> None:
    for i in range(start, stop):
        op, a, b, c = code[i, 0], r[code[i, 2]], r[code[i, 3]], r[code[i, 4]]
        if op == Op.MUL:
            value = a * b
        elif op == Op.ADD:
            value = a + b
        elif op == Op.SUB:
            value = a - b
        elif op == Op.NEG:
            value = -a
        elif op == Op.DIV:
            value = a / b
        elif op == Op.MULADD:
            value = c + a * b
        elif op == Op.MULSUB:
            value = c - a * b
        elif op == Op.POW:
            value = a**b
        elif op == Op.LOG:
            value = np.log(a)
        elif op == Op.EXP:
            value = np.exp(a)
        elif op == Op.ABS:
            value = abs(a)
        elif op == Op.SQRT:
            value = np.sqrt(a)
        elif op == Op.SELECT:
            value = a if c != 0 else b
        elif op == Op.ERFC:
            value = math.erfc(a)
        elif op == Op.SIN:
            value = np.sin(a)
        elif op == Op.COS:
            value = np.cos(a)
        elif op == Op.ATAN:
            value = np.arctan(a)
        elif np.isnan(a) or np.isnan(b):
            value = np.nan
        elif op == Op.MIN:
            value = min(a, b)
        elif op == Op.MAX:
            value = max(a, b)
        elif op == Op.LESS:
            value = 1.0 * (a < b)
        elif op == Op.LESS_EQUAL:
            value = 1.0 * (a <= b)
        else:
            value = 1.0 * ((a == b) == (op == Op.EQUAL))
        r[code[i, 1]] = value


@kernel
def _distance(p: Program, r: Array) -> float:
    """The root of the sum of squared residuals."""
    run(p.code, p.sections[at.RESIDUALS], p.sections[at.DYNAMIC], r)
    total = 0.0
    for register in p.residuals:
        total += r[register] ** 2
    return np.sqrt(total)


@kernel
def steady_state(p: Program, values: Array, r: Array) -> bool:
    """Leave the steady state and its residuals in the registers `r`."""
    n, first = len(p.start), 1 + p.parameters
    for i in range(p.parameters):
        r[1 + i] = values[i]
    run(p.code, p.sections[at.START], p.sections[at.RESIDUALS], r)
    for i in range(n):
        r[first + i] = r[p.start[i]] if np.isnan(p.guess[i]) else p.guess[i]
    distance = _distance(p, r)
    if p.method != at.SEARCHED:
        for i in range(n):
            if not np.isfinite(r[first + i]):
                return False
            if p.method == at.CHECKED and not abs(r[p.residuals[i]]) <= GIVEN_TOLERANCE:
                return False
        return True
    before = np.empty(n)
    for _ in range(100):
        if not distance > 1e-14:
            break
        run(p.code, p.sections[at.DYNAMIC], p.sections[at.STATIC + 1], r)
        m = np.zeros((n, n + 1))
        for k in range(len(p.static)):
            m[p.static[k, 0], p.static[k, 1]] = r[p.static[k, 2]]
        for i in range(n):
            m[i, n], before[i] = r[p.residuals[i]], r[first + i]
        equilibrate(m, n)
        if not divide(m, 1e-14):
            break
        settled = True
        for i in range(n):
            settled &= abs(m[i, n]) <= 1e-11 * abs(before[i]) + 1e-14
        if settled and distance < GIVEN_TOLERANCE:  # large numbers leave large rounding errors
            return True
        step, reached = 2.0, np.inf
        while step > 1e-8 and not reached < distance:
            step /= 2
            for i in range(n):
                r[first + i] = before[i] - step * m[i, n]
            reached = _distance(p, r)
        if not reached < distance:
            for i in range(n):
                r[first + i] = before[i]
            _distance(p, r)
            break
        distance = reached
    return distance <= SEARCH_TOLERANCE
