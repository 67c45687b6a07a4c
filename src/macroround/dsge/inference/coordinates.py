"""Parameters mapped to the whole real line, where a search or a sampler meets no bound."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit, logit

from macroround.dsge.kernel.layout import Array


@dataclass(frozen=True, eq=False)
class Coordinates:
    """Coordinates z without bounds: a logit between two bounds, the log of the distance from one, or x / size."""

    lower: Array
    upper: Array
    size: Array  # serves only where a bound is missing

    def to_point(self, z: Array) -> Array:
        has_lower = np.isfinite(self.lower)
        has_upper = np.isfinite(self.upper)
        x = np.where(has_upper, self.upper - np.exp(z), z * self.size)
        x = np.where(has_lower, self.lower + np.exp(z), x)
        return np.where(has_lower & has_upper, self.lower + (self.upper - self.lower) * expit(z), x)

    def of_point(self, x: Array) -> Array:
        has_lower = np.isfinite(self.lower)
        has_upper = np.isfinite(self.upper)
        distance = np.where(has_lower, x - self.lower, self.upper - x)
        z = np.where(has_lower | has_upper, np.log(np.maximum(distance, 1e-10 * self.size)), x / self.size)
        share = np.clip((x - self.lower) / (self.upper - self.lower), 1e-12, 1 - 1e-8)
        return np.where(has_lower & has_upper, logit(share), z)

    def log_jacobian(self, z: Array) -> Array:
        """log |dx/dz| for each row of `z`, up to a constant. Add it to the log density of x to get that of z."""
        has_lower = np.isfinite(self.lower)
        has_upper = np.isfinite(self.upper)
        slopes = np.where(has_lower | has_upper, z, 0.0)
        slopes = np.where(has_lower & has_upper, log_expit(z) + log_expit(-z), slopes)
        return np.asarray(slopes.sum(axis=-1))
