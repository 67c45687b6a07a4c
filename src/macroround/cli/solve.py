"""`macroround solve`: one model on one table of data."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from macroround.cli.estimate import DataFile, ModelFile, ModeOption
from macroround.errors import ConfigError, DataError


def solve(
    model: ModelFile,
    data: DataFile,
    first: Annotated[str, typer.Option("--from", metavar="PERIOD", help="The first period to solve.")],
    last: Annotated[str, typer.Option("--to", metavar="PERIOD", help="The last period to solve.")],
    out: Annotated[Path, typer.Option(help="The folder for solution.parquet.")],
    static: Annotated[bool, typer.Option("--static", help="Take every lag from DATA.")] = False,
    scenario: Annotated[Path | None, typer.Option(help="A scenario file.")] = None,
    track: Annotated[bool, typer.Option("--track", help="Add-factors that reproduce DATA.")] = False,
    coefficients: Annotated[
        ModeOption | None,
        typer.Option(
            help="For equations with published values: 'published' keeps the slopes and fits the constant to "
            "DATA; 'fixed' keeps every number. By default, what the model file says."
        ),
    ] = None,
) -> None:
    """Estimate a model where it has coefficients, solve it, and write solution.parquet."""
    from macroround.estimate.model import estimate_model
    from macroround.files import write_parquet
    from macroround.forecast.scenario import load_scenario
    from macroround.forecast.solution import solve_span
    from macroround.frames import to_table
    from macroround.language.model import load_model
    from macroround.releases.auto import read_data

    loaded, changes = load_model(model), load_scenario(scenario) if scenario else None
    mode: Any = coefficients and coefficients.value
    if mode in ("published", "fixed"):
        lacking = [
            each for each in loaded.equations.values() if each.estimable and each.spec.published is None
        ]
        if lacking and all(each.spec.published is None for each in loaded.equations.values()):
            raise ConfigError(f"--coefficients {mode}: no equation has 'published' values", lacking[0].where)
        for each in lacking:
            print(f"note: {each.variable} has no published values, so it is estimated", file=sys.stderr)
    frame = read_data(data, loaded.frequency)
    try:
        system = estimate_model(loaded, frame, mode=mode, diagnostics=False).system
        forecast = solve_span(loaded, system, frame, first, last, static, track, changes)
    except DataError as error:
        raise DataError(f"{error.cause} (data: {data})", error.where) from None
    for note in forecast.notes:
        print(f"note: {note}", file=sys.stderr)
    span = forecast.ground.span
    table = to_table(forecast.values.loc[span, [*system.endogenous, *system.exogenous]])
    table["endogenous"] = table["variable"].isin(system.endogenous)
    write_parquet(table, out / "solution.parquet")
    print(
        f"Solved {len(system.endogenous)} equations from {span[0]} to {span[-1]}: {out / 'solution.parquet'}"
    )
