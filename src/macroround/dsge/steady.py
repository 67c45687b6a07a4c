"""A start from which Newton's method finds the steady state, and the reason when there is none."""

from __future__ import annotations

import numpy as np
from scipy.optimize import least_squares

from macroround.dsge.kernel import layout as at
from macroround.dsge.kernel.layout import Array, Program
from macroround.dsge.kernel.steady import GIVEN_TOLERANCE, SEARCH_TOLERANCE, run, steady_state
from macroround.dsge.model import Model
from macroround.errors import listing


def with_guess(model: Model, values: Array | None = None) -> Program:
    """The program, with the steady state at these values as the start of every later search.

    Where Newton's method fails from `initval`, a trust-region search goes first. It also copes with the
    singular Jacobian of a unit root.
    """
    p, values = model.program, model.calibration if values is None else values
    if p.method != at.SEARCHED or np.isnan(values[model.needed]).any():
        return p
    r, n = p.registers.copy(), len(p.start)
    levels = slice(1 + p.parameters, 1 + p.parameters + n)
    if steady_state(p, values, r):
        return p._replace(guess=r[levels].copy())

    def residuals(x: Array) -> Array:
        r[levels] = x
        run(p.code, p.sections[at.RESIDUALS], p.sections[-1], r)
        return r[p.residuals]

    def jacobian(x: Array) -> Array:
        residuals(x)
        matrix = np.zeros((n, n))
        matrix[p.static[:, 0], p.static[:, 1]] = r[p.static[:, 2]]
        return np.nan_to_num(matrix, posinf=0, neginf=0)

    stated = r[p.start]
    for start in (stated, r[levels].copy(), np.where(stated == 0, 1.0, stated)):
        if np.isfinite(residuals(start)).all():
            with np.errstate(all="ignore"):
                found = least_squares(
                    residuals, start, jacobian, xtol=1e-15, ftol=1e-15, gtol=1e-15, max_nfev=500
                )
            if steady_state(p._replace(guess=found.x), values, r):
                return p._replace(guess=r[levels].copy())
    return p


def explain_failure(model: Model, registers: Array) -> str:
    searched = model.program.method == at.SEARCHED
    residuals = registers[model.program.residuals]
    sizes = np.nan_to_num(np.abs(residuals), nan=np.inf)
    worst = [
        i for i in np.argsort(-sizes) if sizes[i] > (SEARCH_TOLERANCE if searched else GIVEN_TOLERANCE) / 10
    ]
    faults = listing(
        (
            model.form.equations[i].label
            + (f" is off by {residuals[i]:.3g}" if np.isfinite(residuals[i]) else " cannot be evaluated")
            for i in worst
        ),
        3,
    )
    if searched:
        return f"no steady state was found: {faults}. Give better values in initval, or a steady_state_model"
    return f"steady_state_model does not solve the model: {faults or 'it gives a value that is not a number'}"
