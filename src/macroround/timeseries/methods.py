"""The methods that a pool draws on. Each goes on from the nowcast, in the terms of `Target.modelled`."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from macroround.errors import EstimationError
from macroround.language.evaluate import Array
from macroround.timeseries.origin import Origin
from macroround.timeseries.small_var import small_var
from macroround.timeseries.targets import Nature
from macroround.timeseries.typical import typical_path

PARAMETER_DRAWS = 250  # of the VAR; each serves for several of the pool's draws


class Method(NamedTuple):
    label: str
    path: Callable[[Origin, int], Array]  # over so many steps after the nowcast
    errors: Callable[[Origin, Array, np.random.Generator], Array]  # see `_autoregressive_errors`


def _mean_path(origin: Origin, steps: int) -> Array:
    return np.full(steps, origin.anchor)


def _anchored_path(origin: Origin, steps: int) -> Array:
    return origin.autoregression.path(origin.cleaned, steps)


def _var_path(origin: Origin, steps: int) -> Array:
    try:
        return small_var(origin, origin.nowcast_steps + steps).path()[origin.nowcast_steps :]
    except EstimationError:  # the series has no errors to learn from, or the VAR would explode
        return _anchored_path(origin, steps)


def _autoregressive_errors(origin: Origin, normal: Array, generator: np.random.Generator) -> Array:
    """Draws of a path's errors, in the shape of the standard normal shocks: draw by step after the nowcast."""
    return origin.autoregression.errors(normal)


def _var_errors(origin: Origin, normal: Array, generator: np.random.Generator) -> Array:
    count, steps = normal.shape
    try:
        model = small_var(origin, origin.nowcast_steps + steps)
    except EstimationError:
        return origin.autoregression.errors(normal)
    errors = (model.draws(PARAMETER_DRAWS, generator) - model.path())[:, origin.nowcast_steps :]
    return np.resize(np.concatenate([errors, -errors]), (count, steps))


METHODS = {
    "mean": Method("Long-run mean", _mean_path, _autoregressive_errors),
    "anchored": Method("Autoregression that returns to it", _anchored_path, _autoregressive_errors),
    "typical": Method("Typical economy", typical_path, _autoregressive_errors),
    "bvar": Method("Bayesian VAR", _var_path, _var_errors),
}
DEFAULT_METHODS: dict[Nature, tuple[str, ...]] = {
    "volume": ("mean", "typical", "bvar"),
    "price": ("typical", "bvar"),
    "rate": ("anchored", "typical", "bvar"),
}
