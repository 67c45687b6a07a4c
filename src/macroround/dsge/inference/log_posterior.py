"""The log posterior as a function of the estimated parameters. A *point* has one number for each of those."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macroround.dsge.building.steady import fit_program
from macroround.dsge.building.units import working_units
from macroround.dsge.kernel import layout
from macroround.dsge.kernel.density import visit
from macroround.dsge.kernel.layout import Array, EstimatedValues, Program
from macroround.dsge.likelihood import estimated_values, require_estimable
from macroround.dsge.model import Model, digest
from macroround.dsge.observations import Data, Observations, observe
from macroround.errors import ModelError


class MetropolisDraws(NamedTuple):
    points: Array  # draws by parameters
    log_posteriors: Array
    accepted: int  # steps


@dataclass(frozen=True, eq=False)
class LogPosterior:
    """The log prior plus the log likelihood; without priors, the log likelihood alone.

    It is minus infinity outside the bounds, and where the model has no unique solution.
    """

    model: Model
    observations: Observations
    estimated: EstimatedValues
    program: Program  # the model's, in units that suit the estimated parameters

    @classmethod
    def of(cls, model: Model, data: Data) -> LogPosterior:
        if not model.priors:
            raise ModelError(
                "has no estimated_params block, so there is nothing to estimate", model.file.path
            )
        require_estimable(model)
        typical = _typical_values(model)
        program = model.program
        if not np.isnan(typical[model.needed]).any():
            movements = fit_program(program, typical).units
            program = program._replace(units=working_units(movements))
        return cls(model, observe(model, data), estimated_values(model), program)

    @property
    def digest(self) -> str:
        """Changes with the model and with the data."""
        return digest(self.model.digest, self.observations.digest)

    @property
    def bayesian(self) -> bool:
        return bool(self.model.priors[0].shape)

    @property
    def lower(self) -> Array:
        """Each parameter's lower bound, which may be infinite."""
        return self.estimated.priors[:, layout.LOWER]

    @property
    def upper(self) -> Array:
        return self.estimated.priors[:, layout.UPPER]

    def named(self, point: Array) -> dict[str, float]:
        return dict(zip(self.model.estimated, point.tolist(), strict=True))

    def at(self, point: Array) -> float:
        return float(self.at_each(point)[0])

    def at_each(self, points: Array) -> Array:
        """The log posterior at each row of `points`."""
        points = np.array(points, float, order="C", ndmin=2)
        values = np.empty(len(points))
        visit(self.program, self.observations.filter_data, self.estimated, points, values, np.zeros(0))
        return values

    def metropolis(self, start: Array, at_start: float, steps: Array, uniforms: Array) -> MetropolisDraws:
        """A draw for each row of `steps`, which are the proposed moves. `at_start` is the log posterior at `start`.

        A step is accepted if the ratio of the posteriors is above its number in `uniforms`, which lie in (0, 1].
        """
        points = np.vstack([start, steps])
        values = np.full(len(points), at_start)
        data = self.observations.filter_data
        accepted = visit(self.program, data, self.estimated, points, values, np.log(uniforms))
        return MetropolisDraws(points[1:], values[1:], accepted)


def _typical_values(model: Model) -> Array:
    """The model's values, with no estimated one at zero if that can be helped.

    A zero would hide the link that a parameter makes, and with it the units on its far side.
    """
    values = model.calibration.copy()
    for prior, line in zip(model.priors, model.file.estimated, strict=True):
        place = model.names.index(prior.name)
        for choice in (line.start, values[place], prior.mean, prior.sd):
            if choice != 0 and np.isfinite(choice):
                values[place] = choice
                break
    return values
