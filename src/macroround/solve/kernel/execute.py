"""Run a stretch of the tape: values over many lanes, or exact derivatives in one."""

from __future__ import annotations

import numpy as np

from macroround.jit import inlined, kernel
from macroround.solve.kernel import layout as op
from macroround.solve.kernel.elementary import exp, log
from macroround.solve.kernel.layout import Array, Scratch, Tape


@inlined
def _rare(code: int, a: float, b: float) -> float:
    if np.isnan(a) or np.isnan(b):
        return np.nan
    if code == op.POW:
        return a**b
    if code == op.LESS:
        return 1.0 * (a < b)
    if code == op.LESS_EQUAL:
        return 1.0 * (a <= b)
    if code == op.EQUAL:
        return 1.0 * (a == b)
    if code == op.UNEQUAL:
        return 1.0 * (a != b)
    if code == op.AND:
        return 1.0 * (a != 0 and b != 0)
    return 1.0 * (a != 0 or b != 0)


@kernel
def run(code: Array, start: int, stop: int, r: Array, first_lane: int, last_lane: int) -> None:
    """Execute instructions `start` to `stop`. Anything undefined gives NaN, which then spreads."""
    lanes = range(np.uint64(first_lane), np.uint64(last_lane))  # unsigned indexes let loops vectorise
    for i in range(np.uint64(start), np.uint64(stop)):
        kind, d, a, b, c = code[i, 0], code[i, 1], code[i, 2], code[i, 3], code[i, 4]
        if kind == op.MULADD:
            for j in lanes:
                r[d, j] = r[c, j] + r[a, j] * r[b, j]
        elif kind == op.MULSUB:
            for j in lanes:
                r[d, j] = r[c, j] - r[a, j] * r[b, j]
        elif kind == op.ADD:
            for j in lanes:
                r[d, j] = r[a, j] + r[b, j]
        elif kind == op.SUB:
            for j in lanes:
                r[d, j] = r[a, j] - r[b, j]
        elif kind == op.MUL:
            for j in lanes:
                r[d, j] = r[a, j] * r[b, j]
        elif kind == op.DIV:
            for j in lanes:
                r[d, j] = r[a, j] / (r[b, j] if r[b, j] != 0.0 else np.nan)
        elif kind == op.LOG:
            for j in lanes:
                r[d, j] = log(r[a, j])
        elif kind == op.EXP:
            for j in lanes:
                r[d, j] = exp(r[a, j])
        elif kind == op.COPY:
            for j in lanes:
                r[d, j] = r[a, j]
        elif kind == op.NEG:
            for j in lanes:
                r[d, j] = -r[a, j]
        elif kind == op.ABS:
            for j in lanes:
                r[d, j] = abs(r[a, j])
        elif kind == op.SQRT:
            for j in lanes:
                r[d, j] = np.sqrt(r[a, j])
        elif kind == op.MIN:
            for j in lanes:
                r[d, j] = r[a, j] if (r[a, j] <= r[b, j]) | np.isnan(r[a, j]) else r[b, j]
        elif kind == op.MAX:
            for j in lanes:
                r[d, j] = r[a, j] if (r[a, j] >= r[b, j]) | np.isnan(r[a, j]) else r[b, j]
        elif kind == op.SELECT:
            for j in lanes:
                chosen = r[a, j] if r[c, j] != 0.0 else r[b, j]
                r[d, j] = np.nan if np.isnan(r[c, j]) else chosen
        elif kind == op.FIX:
            for j in lanes:
                r[d, j] = r[a, j] if np.isnan(r[b, j]) else r[b, j]
        else:
            for j in lanes:
                r[d, j] = _rare(kind, r[a, j], r[b, j])


@inlined
def _partials(kind: int, d: float, a: float, b: float, c: float) -> tuple[float, float, float]:
    """Derivatives of the result `d` with respect to the operands."""
    if kind == op.MULADD:
        return b, a, 1.0
    if kind == op.MULSUB:
        return -b, -a, 1.0
    da = db = 0.0
    if kind == op.ADD:
        da, db = 1.0, 1.0
    elif kind == op.SUB:
        da, db = 1.0, -1.0
    elif kind == op.MUL:
        da, db = b, a
    elif kind == op.DIV:
        da, db = 1.0 / b, -d / b
    elif kind == op.LOG:
        da = 1.0 / a
    elif kind == op.EXP:
        da = d
    elif kind == op.COPY:
        da = 1.0
    elif kind == op.NEG:
        da = -1.0
    elif kind == op.ABS:
        da = -1.0 if a < 0 else 1.0
    elif kind == op.SQRT:
        da = 0.5 / d
    elif kind == op.POW:
        da, db = b * a ** (b - 1.0), d * log(a) if a > 0 else 0.0
    elif kind == op.SELECT:
        da, db = 1.0 * (c != 0), 1.0 * (c == 0)
    elif kind == op.FIX:
        da, db = 1.0 * np.isnan(b), 1.0 - np.isnan(b)
    elif op.MIN <= kind <= op.MAX:
        da, db = 1.0 * (d == a), 1.0 * (d != a)
    return da, db, 0.0


@kernel
def differentiate(tape: Tape, block: int, r: Array, lane: int, scratch: Scratch, jacobian: Array) -> None:
    """The Jacobian of a block's residuals in its feedback variables, by forward differentiation.

    The same pass fills `scratch.noise`: the sum over all operations of |d residual / d value| |value|,
    which times the machine epsilon bounds the residual's rounding error, in the residual's own units.
    """
    code, slots, tangents, sizes = tape.code, tape.slots, scratch.tangents, scratch.sizes
    first, count = tape.blocks[block, op.FIRST], len(jacobian)
    start, stop = tape.blocks[block, op.LOOP], tape.blocks[block, op.SWEEP]
    for offset in range(0, count, tangents.shape[1]):
        width = min(tangents.shape[1], count - offset)
        directions = range(np.uint64(width))
        for n in range(count):
            sizes[n + 1] = abs(r[tape.feedback[first + n, op.OWN], lane])
            for k in range(width):
                tangents[n + 1, k] = 1.0 * (n == offset + k)
        for i in range(start, stop):
            d, a, b, c = code[i, 1], code[i, 2], code[i, 3], code[i, 4]
            da, db, dc = _partials(code[i, 0], r[d, lane], r[a, lane], r[b, lane], r[c, lane])
            # Row 0 is all zero: it stands for operands that are constant here, or have no effect.
            sa, sb, sc = slots[i, 1] * (da != 0), slots[i, 2] * (db != 0), slots[i, 3] * (dc != 0)
            size = abs(r[d, lane])
            for slope, slot, operand in ((da, sa, a), (db, sb, b), (dc, sc, c)):
                if slope != 0 and np.isfinite(slope):
                    size += abs(slope) * (sizes[slot] if slot else abs(r[operand, lane]))
            sd = slots[i, 0]
            sizes[sd] = size
            da, db = da if sa else 0.0, db if sb else 0.0
            ua, ub, uc = np.uint64(sa), np.uint64(sb), np.uint64(sc)
            for j in directions:
                tangents[sd, j] = da * tangents[ua, j] + db * tangents[ub, j] + dc * tangents[uc, j]
        for n in range(count):
            slot = tape.feedback[first + n, op.SLOT]
            scratch.noise[n] = sizes[slot]
            for k in range(width):
                jacobian[n, offset + k] = tangents[slot, k]
