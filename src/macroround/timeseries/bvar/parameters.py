"""The numbers of a VAR. Every array has the draws on its first axis, and a single VAR is one draw."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from macroround.timeseries.bvar.regression import Array


class Parameters(NamedTuple):
    coefficients: Array  # draw by lag by equation by variable
    constants: Array  # draw by season by equation
    error_root: Array  # draw by equation by shock: C, where C C' = Sigma

    @property
    def lags(self) -> int:
        return self.coefficients.shape[1]

    def in_levels(self, spans: Sequence[int]) -> Parameters:
        """The same model for z, where variable j of this one is z(t) - z(t - spans[j]), or z(t) at a span of 0.

        With D(L) those differences, the lag polynomial is A(L) D(L), so there are max(spans) more lags. Conditions
        on the levels of a VAR in growth rates are then ordinary conditions.
        """
        n_draws, lags, n_variables, _ = self.coefficients.shape
        coefficients = np.zeros((n_draws, lags + max(spans), n_variables, n_variables))
        coefficients[:, :lags] = self.coefficients
        for variable, span in enumerate(spans):
            if span:
                coefficients[:, span - 1, variable, variable] += 1.0
                coefficients[:, span : span + lags, :, variable] -= self.coefficients[..., variable]
        return self._replace(coefficients=coefficients)

    def largest_roots(self) -> Array:
        """By draw: the largest modulus among the eigenvalues of the companion matrix. Above 1, paths explode."""
        n_draws, lags, n_variables, _ = self.coefficients.shape
        size = lags * n_variables
        companion = np.tile(np.eye(size, k=-n_variables), (n_draws, 1, 1))
        companion[:, :n_variables] = self.coefficients.swapaxes(1, 2).reshape(n_draws, n_variables, size)
        return np.abs(np.linalg.eigvals(companion)).max(axis=1)
