"""The data of a model, cut to the sample that the options choose."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from macroround.dsge.kernel.layout import Array, FilterData
from macroround.dsge.model import Model, Parameters, digest
from macroround.errors import DataError, EstimationError, ModelError, Note, Where, listing, suggest
from macroround.language.mod.model import Options
from macroround.periods import parse_period


@dataclass(frozen=True)
class Basis:
    """How the data of an estimate were prepared. Other data must be prepared alike for it to mean the same."""

    means: dict[str, float]  # taken off each observed variable; empty without `prefilter`
    constant: bool  # whether the data include the steady state
    logs: bool  # whether their logs were taken
    wide: bool  # lik_init=2
    presample: int
    frequency: str  # pandas' code; empty for data without periods
    first: str | None  # the first period or row, if earlier ones were left out
    last: str | None  # the last, if the file's `nobs` chose it

    @classmethod
    def read(cls, record: Mapping[str, Any] | None) -> Basis | None:
        """From `Observations.record`. None for an estimate that was stored without one."""
        if not record:
            return None
        try:
            return cls(**record)
        except TypeError:
            raise EstimationError("the record of the estimate's data is damaged; estimate again") from None

    def overrules(self, model: Model) -> list[str]:
        """A note if the model's file now asks for another treatment of the data."""
        options = model.file.options
        if (
            options.prefilter == bool(self.means)
            and options.has_constant == self.constant
            and options.wide_start == self.wide
        ):
            return []
        return [
            "prefilter, noconstant and lik_init hold as they were in the estimation, not as the file has them"
        ]


class Point(dict[str, float]):
    """Estimated parameters by name, with the `basis` of their estimate, if that is known."""

    def __init__(self, values: Mapping[str, float], basis: Basis | None) -> None:
        super().__init__(values)
        self.basis = basis

    def copy(self) -> Point:
        return Point(self, self.basis)

    def __or__(self, other: Any) -> Any:
        return Point({**self, **other}, self.basis)


@dataclass(frozen=True, eq=False)
class Observations:
    """The data of one sample. `observe` makes them."""

    frame: (
        pd.DataFrame
    )  # a column for each observed variable, on periods or rows from 1; in logs under `loglinear`
    means: Array  # one for each column; zero without `prefilter`
    filter_data: FilterData  # `frame` less `means`, as the kernels take it
    basis: Basis
    first_row: int = 1  # the number of the first period among the rows of the data, from which trends count
    judgement: Array | None = None  # periods by declared variables: values taken as exact, and NaN elsewhere

    @property
    def digest(self) -> str:
        return digest(*self.filter_data)

    @property
    def periods(self) -> list[str]:
        return _labels(self.frame)

    @property
    def record(self) -> dict[str, Any]:
        """The basis, as it is stored."""
        return asdict(self.basis)

    def ahead(self, horizon: int) -> list[str]:
        """The labels of the `horizon` periods after the sample."""
        return [str(self.frame.index[-1] + step) for step in range(1, horizon + 1)]

    def centre(self, model: Model, steady: Array) -> Array:
        """The level around which each variable moves: its steady state, unless the data say otherwise."""
        observed = model.program.observed
        centre = steady.copy()
        centre[observed] = self.means + self.filter_data.constant * steady[observed]
        return centre


# A frame has a column for each observed variable, and may have others. NaN is a missing observation.
Data: TypeAlias = pd.DataFrame | Observations


def observe(
    model: Model,
    data: Data,
    where: Where = None,
    *,
    last: object = None,
    basis: Basis | None = None,
    **changes: Any,
) -> Observations:
    """The data, cut to the sample and prepared for the filter. `where` names their source in errors.

    `changes` replace the file's `first_obs`, `nobs`, `presample`, `prefilter` or `lik_init`; None does not.
    `last` is a period, or a row's number. Rows are consecutive periods. Those after the last observation are left out.
    The `basis` of an earlier estimate replaces the file's options: its means come off, not those of these data.
    """
    if isinstance(data, Observations):
        if basis is None or basis == data.basis:
            return data
        again = _centred(model, data.frame, data.filter_data.presample, basis)
        return replace(again, first_row=data.first_row, judgement=data.judgement)
    given = {key: value for key, value in changes.items() if value is not None}
    options = replace(model.file.options, **given)
    if not model.observed:
        raise ModelError("has no varobs, which names the observed variables", model.file.path)
    if model.file.shock_paths:
        cause = "deterministic shocks do not go with data; put them in a scenario, with 'anticipated: true'"
        raise ModelError(cause, model.file.option_places["periods"])
    frame = _observed_columns(model, data, where)
    if basis:
        options = _as_estimated(model, options, basis, frame, where)
    frame = _cut(frame, options, last, where)
    _check_empty(model, frame, where)

    presample = options.presample
    if basis:
        presample = min(presample, len(frame) - 1)
    if not 0 <= presample < len(frame):
        raise DataError(f"presample={presample} does not fit a sample of {len(frame)} periods", where)
    _refuse_cells(np.isinf(frame), "infinite", where)
    if options.takes_logs:
        _refuse_cells(frame <= 0, "not positive, as loglinear needs,", where)
        frame = np.log(frame)
    if basis is None:
        ends_at_nobs = options.nobs is not None and last is None
        basis = Basis(
            means=frame.mean().to_dict() if options.prefilter else {},
            constant=options.has_constant,
            logs=bool(options.takes_logs),
            wide=options.wide_start,
            presample=int(presample),
            frequency=_frequency(frame),
            first=str(frame.index[0]) if options.first_obs > 1 else None,
            last=str(frame.index[-1]) if ends_at_nobs else None,
        )
    return replace(_centred(model, frame, int(presample), basis), first_row=options.first_obs)


def observe_for(model: Model, data: Data, parameters: Parameters) -> Observations:
    """The data as these `parameters` need them: on their own basis, if they are an estimate's."""
    if isinstance(parameters, Point):
        return observe(model, data, basis=parameters.basis)
    return observe(model, data)


def with_judgement(model: Model, observations: Observations, values: pd.DataFrame) -> Observations:
    """The observations, with `values` of any variables as further figures that have no measurement error.

    `values` has periods of the sample as its index, and is in the model's units. NaN leaves a value free.
    """
    values = values.dropna(how="all")
    labels = _labels(values)
    periods = observations.periods
    if outside := [label for label in labels if label not in periods]:
        raise DataError(f"there is judgement for {listing(outside)}, outside {periods[0]} to {periods[-1]}")
    columns = model.rows_of(values.columns)
    if len(set(labels)) < len(labels) or len(set(columns)) < len(columns) or np.isinf(values).any(axis=None):
        raise DataError("the judgement must give one finite value for a variable in a period")
    judgement = np.full((len(periods), len(model.variables)), np.nan)
    judgement[np.ix_([periods.index(label) for label in labels], columns)] = values.to_numpy(float)
    return replace(observations, judgement=judgement)


def _cut(frame: pd.DataFrame, options: Options, last: object, where: Where) -> pd.DataFrame:
    """From `first_obs` to `last`, or else to `nobs`, without empty rows at the end. Rows count from 1."""
    first = options.first_obs
    stop = len(frame)
    asked = f"first_obs={first}"
    if options.nobs is not None:
        stop = first - 1 + options.nobs
        asked += f" with nobs={options.nobs}"
    if last is not None:
        labels = _labels(frame)
        label = str(parse_period(last) if _frequency(frame) else last)
        if label not in labels[first - 1 :]:
            raise DataError(f"has no period {last} at or after its row {first}", where)
        stop = labels.index(label) + 1
    if not 1 <= first <= stop <= len(frame):
        raise DataError(f"has {len(frame)} rows, which {asked} does not fit", where)
    frame = frame.iloc[first - 1 : stop]
    return frame.loc[: frame.last_valid_index()]


def _check_empty(model: Model, frame: pd.DataFrame, where: Where) -> None:
    """A calibrated model may keep a column empty until there is a judgement to put in it."""
    empty = frame.columns[frame.isna().all()]
    if not len(empty):
        return
    cause = f"has no value of {listing(empty)} in the sample"
    if model.priors or model.file.options.prefilter or len(empty) == len(frame.columns):
        raise DataError(cause, where)
    warnings.warn(f"{where or 'the table of data'} {cause}, so the model estimates that", Note, stacklevel=3)


def _refuse_cells(wrong: pd.DataFrame, cause: str, where: Where) -> None:
    if wrong.any(axis=None):
        row, column = np.argwhere(wrong.to_numpy())[0]
        raise DataError(f"{wrong.columns[column]} is {cause} in period {wrong.index[row]}", where)


def _centred(model: Model, frame: pd.DataFrame, presample: int, basis: Basis) -> Observations:
    means = np.array([basis.means.get(name, 0.0) for name in model.observed])
    values = np.array(frame.to_numpy() - means, order="C")
    filter_data = FilterData(values, presample, constant=float(basis.constant), wide=int(basis.wide))
    return Observations(frame, means, filter_data, basis)


def _labels(frame: pd.DataFrame) -> list[str]:
    return [str(label) for label in frame.index]


def _frequency(frame: pd.DataFrame) -> str:
    """pandas' code; empty for data without periods."""
    return str(frame.index.freqstr) if isinstance(frame.index, pd.PeriodIndex) else ""


def _as_estimated(model: Model, options: Options, basis: Basis, frame: pd.DataFrame, where: Where) -> Options:
    """The options that cut `frame` at the estimate's own periods, wherever its rows begin."""
    if basis.logs != options.takes_logs:
        cause = "loglinear or logdata has changed since the estimation; estimate again"
        raise EstimationError(cause, model.file.path)
    for note in basis.overrules(model):
        warnings.warn(f"{model.file.path}: {note}", Note, stacklevel=4)
    frequency = _frequency(frame)
    if frequency and basis.frequency and frequency != basis.frequency:
        raise DataError("the data have another frequency than those of the estimate; estimate again", where)
    if frequency != basis.frequency and (basis.first or basis.last):
        note = (
            "only one of the data and the estimate has periods, so the file's first_obs and nobs count rows"
        )
        warnings.warn(note, Note, stacklevel=4)
        return replace(options, presample=basis.presample)
    labels = _labels(frame)
    skipped = labels.index(basis.first) if basis.first in labels else 0
    nobs = None
    if options.nobs is not None and basis.last in labels[:-1]:
        nobs = labels.index(str(basis.last)) + 1 - skipped
        note = f"the data after {basis.last} are left out, as nobs left them out of the estimation"
        warnings.warn(f"{model.file.option_places.get('nobs', model.file.path)}: {note}", Note, stacklevel=4)
    return replace(options, first_obs=skipped + 1, nobs=nobs, presample=basis.presample)


def _observed_columns(model: Model, data: pd.DataFrame, where: Where) -> pd.DataFrame:
    """In the order and spelling of varobs, on periods without gaps or on row numbers from 1."""
    headings = [str(column) for column in data.columns]
    chosen = []
    for name in model.observed:
        alike = [heading for heading in headings if heading == name]
        if not alike:
            alike = [heading for heading in headings if heading.lower() == name.lower()]
        if not alike:
            hint = suggest(name.lower(), headings)
            raise DataError(f"has no series '{name}', which varobs names{hint}", where)
        column = headings.index(alike[0])
        if len(alike) > 1 or column in chosen:
            raise DataError(f"cannot tell '{name}' from another name that differs only in letter case", where)
        chosen.append(column)
    frame = data.iloc[:, chosen].astype(float).set_axis(list(model.observed), axis=1)
    if isinstance(frame.index, pd.PeriodIndex) and len(frame):
        return frame.reindex(pd.period_range(frame.index.min(), frame.index.max()))
    return frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
