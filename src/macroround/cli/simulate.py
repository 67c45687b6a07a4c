"""`macroround simulate`: a `.mod` file under perfect foresight."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from macroround.cli.arguments import print_notes
from macroround.cli.outputs import writing_to
from macroround.errors import ConfigError, counted


def simulate(
    model: Annotated[
        Path, typer.Argument(metavar="MODEL", help="A .mod file with perfect_foresight_solver or simul.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for paths.parquet.")],
) -> None:
    """Run the perfect-foresight simulation of a .mod file, and write paths.parquet."""
    from macroround.files import write_parquet
    from macroround.frames import to_table
    from macroround.solve.stacked.mod_paths import simulate_mod

    if model.suffix.lower() not in (".mod", ".dyn"):
        raise ConfigError("simulate takes a .mod file; for any other model, use solve", model)
    simulation = simulate_mod(model)
    print_notes([f"{model}: {note}" for note in simulation.notes])
    table = to_table(simulation.paths)
    table["endogenous"] = table["variable"].isin(simulation.endogenous)
    file = out / "paths.parquet"
    with writing_to(out):
        write_parquet(table, file)
    periods = counted(len(simulation.paths) - 2, "period")
    print(f"Solved {counted(len(simulation.endogenous), 'equation')} over {periods}: {file}")
