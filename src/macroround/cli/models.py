"""`macroround import` and `macroround diagram`."""

from __future__ import annotations

import re
import sys
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from macroround.cli.arguments import ModelFile
from macroround.errors import ConfigError, counted

if TYPE_CHECKING:
    pass


class FrequencyOption(StrEnum):
    annual = "annual"
    quarterly = "quarterly"
    monthly = "monthly"


def import_model(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="bimets' MDL, or the text of an EViews model.")
    ],
    out: Annotated[
        Path | None, typer.Option(help="The model file to write; by default it is printed.")
    ] = None,
    frequency: Annotated[FrequencyOption | None, typer.Option(help="If FILE does not show it.")] = None,
) -> None:
    """Turn a bimets or EViews model into a model file."""
    from macroround.files import read_text, write_text
    from macroround.language.importers.convert import as_model_file, as_written, is_model_file
    from macroround.language.importers.draft import AS_THE_DATA
    from macroround.language.model import build_model

    text = read_text(file)
    if is_model_file(text, file):
        raise ConfigError("is a model file already", file)
    if out and out.exists():
        raise ConfigError("exists; remove it, or give another name", out)
    given: Any = frequency and frequency.value
    document = as_written(text, file, given)
    stated = document.data["frequency"]
    # Only to find faults now; the dates in the text say at which frequency it can be tried.
    trial = "monthly" if re.search(r"\d{4}m\d|@seas\((?:[5-9]|1\d)", text, re.I) else "quarterly"
    model = build_model(
        replace(document, data=document.data | {"frequency": trial}) if stated == AS_THE_DATA else document
    )
    if not given and stated != AS_THE_DATA:
        print(f"note: TSRANGE suggests {stated} data; if they are not, give --frequency", file=sys.stderr)
    if out is None:
        print(as_model_file(document), end="")
    else:
        write_text(as_model_file(document), out)
        print(f"Wrote {counted(len(model.equations), 'equation')} to {out}")


def diagram(model: ModelFile) -> None:
    """Print a model's blocks and their links as a Mermaid flowchart."""
    from macroround.language.diagram import structure_diagram
    from macroround.language.model import load_model

    typer.echo(structure_diagram(load_model(model)), nl=False)
