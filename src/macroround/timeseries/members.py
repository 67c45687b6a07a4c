"""The forecasts of a pool's members, today and from past origins, as changes on a year earlier."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from macroround.language.evaluate import Array
from macroround.timeseries.methods import METHODS
from macroround.timeseries.origin import Origin


@dataclass(frozen=True, eq=False)
class Members:
    """Methods that the pool runs itself, and then models whose forecasts it is given."""

    methods: Sequence[str]
    # By model, and by the target's last period that the model knew: its changes in the periods after that.
    models: Mapping[str, Mapping[pd.Period, Array]] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return [*self.methods, *self.models]

    def paths(self, origin: Origin, steps: int) -> Array:
        """Member by step. All begin with the nowcast. A model has NaN where it gave no forecast."""
        target = origin.target
        known = origin.nowcast_steps
        paths = np.full((len(self.names), steps), np.nan)
        for row, name in enumerate(self.methods):
            later = origin.completed.logs_ahead(METHODS[name].path(origin, steps - known))
            paths[row] = target.yearly_changes(np.concatenate([origin.nowcast.logs, later]))
        for row, by_origin in enumerate(self.models.values(), len(self.methods)):
            if target.last in by_origin:
                given = by_origin[target.last][:steps]
                paths[row, : len(given)] = given
                paths[row, :known] = paths[0, :known]
        return paths
