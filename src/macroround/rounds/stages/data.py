"""From releases to a checked databank."""

from __future__ import annotations

from macroround.errors import ConfigError, DataError, during
from macroround.files import atomic, read_bytes, read_parquet, write_json
from macroround.forecasters.results import OTHER_FREQUENCIES, SHARED_DATA
from macroround.prepare.databank import Databank, build_databank
from macroround.prepare.inputs import locate_previous, read_inputs, trim_inputs
from macroround.prepare.revisions import read_revisions
from macroround.prepare.stored import load_databank, store_databank
from macroround.rounds.round_model import RoundModel

SHARED_FILES = ("inputs.parquet", "databank.parquet", OTHER_FREQUENCIES, "series.parquet")


def read_releases(model: RoundModel) -> None:
    inputs = read_inputs(model.recipe, model.releases)
    earlier = (
        {}
        if model.is_simulated
        else locate_previous(model.recipe, model.request.folders, model.request.as_of)
    )
    model.write(read_revisions(model.recipe, model.releases, earlier), "revisions")
    model.write(trim_inputs(inputs, model.cut), "inputs")


def prepare_databank(model: RoundModel) -> None:
    inputs = read_parquet(model.folder / "inputs.parquet")
    databank = build_databank(model.recipe, inputs, simulated=model.is_simulated)
    store_databank(databank, model.folder, model.is_simulated)


def validate_databank(model: RoundModel) -> None:
    from macroround.validate.suite import raise_on_errors, validate

    inputs = read_parquet(model.folder / "inputs.parquet")
    databank = load_databank(model.recipe, model.folder)
    checks = validate(model.recipe, databank, inputs, model.forecaster.needs)
    failed = model.folder / "failed_checks.parquet"
    try:
        raise_on_errors(checks)
    except DataError as error:
        model.write(checks[~checks["passed"]], failed.stem)
        raise DataError(f"{error.cause}\nEvery finding is in {failed}", model.recipe.files[0]) from None
    model.write(checks, "checks")


def share_databank(model: RoundModel) -> None:
    """Copy another model's databank, which has been checked, if it has what this one needs."""
    owner = model.data_owner
    with during(f"in the data that {model.name} takes from {owner.name}"):
        _require_needs(model, load_databank(owner.recipe, owner.folder))
    for name in SHARED_FILES:
        with atomic(model.folder / name) as scratch:
            scratch.write_bytes(read_bytes(owner.folder / name))
    write_json({"model": owner.name}, model.folder / SHARED_DATA)


def _require_needs(model: RoundModel, databank: Databank) -> None:
    """Great Expectations takes seconds to load, so it runs only for a model with identities or logs to check."""
    from macroround.validate.model_rules import measure_presence

    needs = model.forecaster.needs
    recipe = databank.recipe
    if needs.frequency != recipe.frequency:
        cause = (
            f"{recipe.path.name} is {recipe.frequency}, but the model {needs.model_name} is {needs.frequency}"
        )
        raise ConfigError(cause, model.where("data"))
    inputs = read_parquet(model.data_owner.folder / "inputs.parquet")
    cumulated = set(inputs.loc[inputs["year_to_date"], "series"])
    faults = []
    for verdict in measure_presence(databank, needs, cumulated):
        if not verdict.has_passed:
            faults.append(f"{verdict.variable}: {verdict.claim}")
    if faults:
        raise DataError(
            "\n- ".join(["the databank lacks what the model needs:", *faults]), model.where("data")
        )
    model.forecaster.require_series(list(databank.prepared), recipe.path)
    if needs.identities or needs.expressions:
        from macroround.validate.suite import raise_on_errors, validate

        raise_on_errors(validate(recipe, databank, inputs, needs))
