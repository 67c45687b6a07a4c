"""A quick way to f(t) = G s(t-1) for the sampler: the doubling algorithm (Chiang, Fan and Lin 2010).

Solved for the present, the model is s(t) = E s(t-1) + Y f(t+1) and f(t) = X s(t-1) + F f(t+1). Joining two
such steps gives the same form over twice the span. If E and F both vanish, there are as many stable roots as
states, none is on the unit circle, and X is G. In every other case QZ decides.
"""

from __future__ import annotations

import numpy as np

from macroround.dsge.kernel.algebra import divide
from macroround.dsge.kernel.layout import Array, Program
from macroround.jit import kernel

STEPS = 17  # enough for roots that are 0.0002 off the unit circle


@kernel
def doubling(p: Program, jacobian: Array, z: Array) -> bool:
    """Put G' in the last columns of `z`, or return False."""
    n, ns, nf = len(p.start), len(p.states), len(p.forwards)
    size = ns + nf
    m = np.empty((n, n + size))
    for i in range(n):
        for j in range(n):
            m[i, j] = jacobian[i, ns + j]
        for j in range(size):
            m[i, n + j] = -jacobian[i, j if j < ns else n + j]
    if not divide(m, 1e-9):
        return False
    e, y, x, f = np.empty((ns, ns)), np.empty((ns, nf)), np.empty((nf, ns)), np.empty((nf, nf))
    for i in range(ns):
        for j in range(ns):
            e[i, j] = m[p.states[i], n + j]
        for j in range(nf):
            y[i, j], x[j, i] = m[p.states[i], n + ns + j], m[p.forwards[j], n + i]
    for i in range(nf):
        for j in range(nf):
            f[i, j] = m[p.forwards[i], n + ns + j]
    system, ahead = np.empty((nf, nf + size)), np.empty((nf, size))
    xy, xe, f_ahead = np.empty((nf, nf)), np.empty((nf, ns)), np.empty((nf, size))
    middle, e_middle = np.empty((ns, size)), np.empty((ns, size))
    for _ in range(STEPS):
        np.dot(x, y, xy)
        np.dot(x, e, xe)
        for i in range(nf):
            for j in range(nf):
                system[i, j], system[i, nf + ns + j] = (i == j) - xy[i, j], f[i, j]
            for j in range(ns):
                system[i, nf + j] = xe[i, j]
        if not divide(system, 1e-9):
            return False
        for i in range(nf):  # f(t+1), then s(t), in terms of s(t-1) and f(t+2)
            for j in range(size):
                ahead[i, j] = system[i, nf + j]
        np.dot(y, ahead, middle)
        for i in range(ns):
            for j in range(ns):
                middle[i, j] += e[i, j]
        np.dot(e, middle, e_middle)
        np.dot(f, ahead, f_ahead)
        left = 0.0
        for i in range(ns):
            for j in range(ns):
                e[i, j] = e_middle[i, j] if abs(e_middle[i, j]) > 1e-100 else 0.0  # subnormals are slow
                left += abs(e_middle[i, j])
            for j in range(nf):
                y[i, j] += e_middle[i, ns + j]
                x[j, i] += f_ahead[j, i]
                z[i, ns + j] = x[j, i]
        for i in range(nf):
            for j in range(nf):
                f[i, j] = f_ahead[i, ns + j] if abs(f_ahead[i, ns + j]) > 1e-100 else 0.0
                left += abs(f_ahead[i, ns + j])
        if not left >= 1e-9:
            return left < 1e-9
    return False
