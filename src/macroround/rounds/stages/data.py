"""From releases to a checked databank."""

from __future__ import annotations

from macroround.errors import DataError
from macroround.files import read_parquet, write_parquet
from macroround.prepare.databank import build_databank
from macroround.prepare.inputs import locate_previous, read_inputs, trim_inputs
from macroround.prepare.revisions import read_revisions
from macroround.rounds.config import Part


def read_releases(part: Part) -> None:
    inputs = read_inputs(part.recipe, part.releases)
    earlier = locate_previous(part.recipe, part.request.folders, part.request.as_of)
    write_parquet(read_revisions(part.recipe, part.releases, earlier), part.folder / "revisions.parquet")
    write_parquet(trim_inputs(inputs, part.cut), part.folder / "inputs.parquet")


def prepare_databank(part: Part) -> None:
    databank = build_databank(part.recipe, read_parquet(part.folder / "inputs.parquet"))
    write_parquet(databank.table, part.folder / "databank.parquet")
    write_parquet(databank.series, part.folder / "series.parquet")


def validate_databank(part: Part) -> None:
    from macroround.validate.suite import raise_on_errors, validate

    inputs = read_parquet(part.folder / "inputs.parquet")
    checks = validate(part.recipe, build_databank(part.recipe, inputs), inputs, part.model)
    failed = part.folder / "failed_checks.parquet"
    failed.unlink(missing_ok=True)
    try:
        raise_on_errors(checks)
    except DataError as error:
        write_parquet(checks[~checks["passed"]], failed)
        raise DataError(f"{error.cause}\nEvery finding is in {failed}", part.recipe.files[0]) from None
    write_parquet(checks, part.folder / "checks.parquet")
