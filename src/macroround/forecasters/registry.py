"""The kinds of forecaster. Nothing outside their folders names one, but for this file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from macroround.errors import ConfigError, Where, listing, suggest
from macroround.forecasters.bvar.kind import BvarKind
from macroround.forecasters.dsge.kind import DsgeKind
from macroround.forecasters.kind import Benchmark, Kind
from macroround.forecasters.nowcast.kind import NowcastKind
from macroround.forecasters.pool.kind import PoolKind
from macroround.forecasters.record import FORECAST_RECORD, ForecastRecord, read_versioned
from macroround.forecasters.results import Results
from macroround.forecasters.structural.kind import StructuralKind
from macroround.forecasters.var.benchmarks import TIME_SERIES_BENCHMARKS
from macroround.forecasters.var.kind import VarKind

DEFAULT_KIND: Kind[Any] = StructuralKind()
KINDS: dict[str, Kind[Any]] = {
    kind.name: kind for kind in (DEFAULT_KIND, DsgeKind(), VarKind(), BvarKind(), NowcastKind(), PoolKind())
}
BENCHMARKS: tuple[Benchmark, ...] = TIME_SERIES_BENCHMARKS


def kind_named(name: str, where: Where = None) -> Kind[Any]:
    if name not in KINDS:
        hint = suggest(name, KINDS) or f"; the kinds are {listing(KINDS)}"
        raise ConfigError(f"there is no kind of model '{name}'{hint}", where)
    return KINDS[name]


def kind_of_file(name: str) -> Kind[Any]:
    """For an entry that does not state its kind."""
    suffix = Path(name).suffix.lower()
    return next((kind for kind in KINDS.values() if suffix in kind.suffixes), DEFAULT_KIND)


def read_forecast_record(folder: Path) -> ForecastRecord:
    """The record among a model's results, of any format that has been released."""
    path = folder / FORECAST_RECORD
    content = {"kind": DEFAULT_KIND.name} | read_versioned(path)
    record = kind_named(str(content["kind"]), path).record
    if content["format_version"] == 1:
        try:
            content = record.upgraded(content, path)
        except (KeyError, TypeError, ValueError) as error:
            raise ConfigError(f"is damaged: {error!r}", path) from None
    return record.of(content, path)


def open_results(folder: Path) -> Results[ForecastRecord]:
    return Results(folder, read_forecast_record(folder))


def kind_of(results: Results[Any]) -> Kind[Any]:
    return KINDS[results.record.kind]
