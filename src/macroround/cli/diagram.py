"""`macroround diagram`: a model's structure, for a page of documentation."""

from __future__ import annotations

import typer

from macroround.cli.estimate import ModelFile


def diagram(model: ModelFile) -> None:
    """Print a model's blocks and their links as a Mermaid flowchart."""
    from macroround.language.diagram import structure_diagram
    from macroround.language.model import load_model

    typer.echo(structure_diagram(load_model(model)), nl=False)
