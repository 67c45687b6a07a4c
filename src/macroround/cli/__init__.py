"""The `macroround` command. Each command imports what it needs when it runs, to keep the start quick."""

from __future__ import annotations

import sys

import typer

from macroround.errors import MacroroundError

app = typer.Typer(
    help="Macroeconomic forecast rounds, from raw releases to the report.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


@app.callback()
def _options() -> None:
    pass


def main() -> None:
    try:
        app()
    except MacroroundError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1)
