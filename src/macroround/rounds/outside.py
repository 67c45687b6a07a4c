"""The key `outside_forecasts` of a round file. Only the report reads what it names."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from macroround.errors import ConfigError
from macroround.rounds.config import Round
from macroround.rounds.schema import RoundSpec
from macroround.yamlfile import load_chain

if TYPE_CHECKING:
    from macroround.report.outside.forecasts import OutsideForecasts

KEY = "outside_forecasts"


class _Named(NamedTuple):
    files: list[Path]
    credit: str = ""


def outside_files(round_: Round) -> list[Path]:
    return _named(round_).files


def outside_forecasts(round_: Round) -> OutsideForecasts | None:
    """Those that the round may show. A sample shows none, nor does a round with `cut`, which has no true date."""
    named = _named(round_)
    if not named.files:
        return None
    from macroround.report.outside.forecasts import OutsideForecasts
    from macroround.report.outside.reading import read_figures

    figures = read_figures(named.files, _headlines(round_))
    if round_.request.sample or round_.spec.cut:
        return None
    found = OutsideForecasts.of(figures, named.credit)
    return found.out_by(round_.request.as_of) if round_.request.as_of else found


def _named(round_: Round) -> _Named:
    """The last file that has the key decides."""
    chain = load_chain(round_.request.file, RoundSpec)
    for document, spec in reversed(chain):
        if KEY not in spec.model_fields_set:
            continue
        if spec.outside_forecasts is None:
            break
        if round_.papers:
            raise ConfigError(f"a round of 'papers' takes no '{KEY}'", document.locate(KEY))
        files = []
        for name in dict.fromkeys(spec.outside_forecasts.files):
            files.append(document.relative_file(name, KEY, "files"))
        return _Named(files, spec.outside_forecasts.credit.strip())
    return _Named([])


def _headlines(round_: Round) -> list[str]:
    """Those of the first screen's models. A round may drop one that a file it extends had, so those count too."""
    models = list(round_.models.values())
    names: list[str] = []
    for model in models[:1] if models[0].official else models:
        names += model.forecaster.headlines
    for _, spec in load_chain(round_.request.file, RoundSpec)[:-1]:
        for entry in spec.models.values():
            names += entry.headlines
    return list(dict.fromkeys(names))
