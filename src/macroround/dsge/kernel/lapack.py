"""The generalised Schur decomposition, from the LAPACK that SciPy ships.

The routines are linked by name, not by address, so the compiled code can be cached.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import binding
from numba import types
from numba.extending import get_cython_function_address

from macroround.dsge.kernel.layout import Array
from macroround.jit import kernel


def _routine(name: str, arguments: int) -> Any:
    binding.add_symbol(f"macroround_{name}", get_cython_function_address("scipy.linalg.cython_lapack", name))
    return types.ExternalFunction(f"macroround_{name}", types.void(*[types.intp] * arguments))


_dgges, _dtgsen = _routine("dgges", 21), _routine("dtgsen", 25)
_NO, _VECTORS = ord("N"), ord("V")


@kernel
def ordered_schur(pencil: Array, criterion: float, roots: Array) -> int:
    """Order the roots of det(E - root D) = 0 with the stable first, and count those; -1 on failure.

    `pencil` holds the transposes of E and D, and receives that of the right Schur vectors Z.
    """
    n = pencil.shape[1]
    size = 64 * n + 64
    work = np.zeros(3 * n + 4 + size)
    whole = np.zeros(n + 8, np.int32)
    letters = np.empty(2, np.uint8)
    letters[0], letters[1] = _NO, _VECTORS
    whole[0], whole[1], whole[2] = n, size, 1
    w, i, no = np.intp(work.ctypes.data), np.intp(whole.ctypes.data), np.intp(letters.ctypes.data)
    e = np.intp(pencil.ctypes.data)
    d, z = e + 8 * n * n, e + 16 * n * n
    imaginary, beta, spare, scratch = w + 8 * n, w + 16 * n, w + 24 * n, w + 24 * n + 32
    length, one, zero, count, info, unused, select = i + 4, i + 8, i + 12, i + 16, i + 20, i + 24, i + 32
    # fmt: off
    _dgges(no, no + 1, no, 0, i, e, i, d, i, count, w, imaginary, beta, spare, one, z, i, scratch, length, select, info)
    # fmt: on
    if whole[5] != 0 or letters[0] != _NO:  # reading the letters also keeps them alive during the call
        return -1
    for k in range(n):
        above, below = np.hypot(work[k], work[n + k]), abs(work[2 * n + k])
        if above < 1e-11 and below < 1e-11:
            return -1
        roots[k] = above / below
        whole[8 + k] = roots[k] < criterion
    # fmt: off
    _dtgsen(zero, zero, one, select, i, e, i, d, i, w, imaginary, beta, spare, one, z, i, count,
            spare, spare, spare, scratch, length, unused, one, info)
    # fmt: on
    return int(whole[4]) if whole[5] == 0 and np.isfinite(work[0]) else -1
