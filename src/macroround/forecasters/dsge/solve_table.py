"""A `.mod` file solved on one table of data, outside a round."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from macroround.dsge.model import Model
from macroround.dsge.observations import Observations, observe
from macroround.errors import ConfigError, DataError, listing
from macroround.forecast.headlines import Headlines
from macroround.forecast.scenarios.scenario import Scenario
from macroround.forecasters.dsge.fitted import FittedDsge
from macroround.forecasters.dsge.forecaster import CalibratedForecaster
from macroround.forecasters.dsge.names import build_names
from macroround.forecasters.dsge.observed import ObservedModel
from macroround.forecasters.interface import InformationSet
from macroround.periods import frequency_of, parse_span

LONGEST = 2000  # periods of the forecast, as in a round


class SolvedTable(NamedTuple):
    values: pd.DataFrame  # periods by variables and then shocks, in lower case and in the units of the data
    variables: list[str]
    sample: pd.PeriodIndex  # from the first figure to the last
    notes: list[str]


@dataclass(frozen=True, eq=False, kw_only=True)
class _ObservedTable(ObservedModel):
    """The file's options choose the sample, and not the anchors of a round."""

    prepared: Observations

    @cached_property
    def sample(self) -> pd.DataFrame:
        return self.known.data

    @cached_property
    def observations(self) -> Observations:
        return self.prepared


def solve_table(
    model: Model, data: pd.DataFrame, source: Path, first: str, last: str, scenario: Scenario
) -> SolvedTable:
    """From `first` to `last`: smoothed on all the `data` as far as they reach, and forecast after that."""
    observations = observe(model, data, source)
    sample = observations.frame.index
    if not isinstance(sample, pd.PeriodIndex):
        raise DataError("has no column of periods, which --from and --to need", source)
    frequency = frequency_of(sample)
    span = pd.period_range(parse_span(first, frequency).first, parse_span(last, frequency).last)
    if span.empty:
        raise ConfigError(f"--to {last} is before --from {first}")
    with_data = sample[sample >= observations.frame.first_valid_index()]
    if span[0] < sample[0]:
        raise DataError(f"the sample starts in {sample[0]}, so nothing is known of {span[0]}", source)
    horizon = max(1, span[-1].ordinal - sample[-1].ordinal)
    if horizon > LONGEST:
        raise ConfigError(f"--to {last} is more than {LONGEST:,} periods after the data")

    file = model.file
    names = build_names(file, frequency, {}, is_calibrated=True)
    known = InformationSet(data.rename(columns=str.lower)[list(names.observed)].reindex(sample))
    observed = _ObservedTable(names, model, known, lambda *key: source, prepared=observations)
    forecaster = CalibratedForecaster(
        title=file.path.stem,
        headlines=Headlines(names.variables),
        file=file,
        names=names,
        where=observed.where,
    )
    fitted = FittedDsge(forecaster=forecaster, observing=lambda known, basis: observed, parameters={})
    forecast = fitted.baseline(known, horizon, scenario)
    values = pd.concat([forecast.setup.smoothed, forecast.values.loc[forecast.setup.span]])

    notes = list(forecast.notes)
    kept = {*names.own.values(), *names.shocks.values()}
    if twins := [name for name in (*model.variables, *model.shocks) if name not in kept]:
        notes.append(
            f"{listing(twins)}: left out, since results are in lower case and could not tell them apart"
        )
    return SolvedTable(values.loc[span, [*names.own, *names.shocks]], list(names.own), with_data, notes)
