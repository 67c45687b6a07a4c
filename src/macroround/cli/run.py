"""`macroround run`: a whole round, through Snakemake."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from macroround.errors import ConfigError

_OWN_WITH_VALUE = ("--data", "--as-of", "--out")
_OWN_FLAGS = ("--backtest", "--sample", "--help")


class RunCommand(TyperCommand):
    """Keeps options that are not ours for Snakemake, so that in `--cores 2` the 2 is not taken for the round."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        own: list[str] = []
        passed: list[str] = []
        words = iter(args)
        for word in words:
            if word in _OWN_WITH_VALUE:
                own += [word, *([value] if (value := next(words, None)) is not None else [])]
            elif word.partition("=")[0] in (*_OWN_WITH_VALUE, *_OWN_FLAGS) or not (
                passed or word.startswith("-")
            ):
                own.append(word)
            else:
                passed.append(word)
        ctx.meta["snakemake"] = passed
        return super().parse_args(ctx, own)


def run(
    context: typer.Context,
    name: Annotated[
        str | None, typer.Argument(metavar="[ROUND]", help="A name in config/rounds, or a file.")
    ] = None,
    data: Annotated[Path | None, typer.Option(help="A folder of releases, searched before data/raw.")] = None,
    as_of: Annotated[str | None, typer.Option(metavar="DATE", help="Take no release dated later.")] = None,
    out: Annotated[Path | None, typer.Option(help="The folder of results; results/ROUND by default.")] = None,
    backtest: Annotated[bool, typer.Option("--backtest", help="Also forecast from past origins.")] = False,
    sample: Annotated[
        bool, typer.Option("--sample", help="Run on simulated releases, into results/ROUND-sample.")
    ] = False,
) -> None:
    """Run a forecast round. Other options, given after ROUND, go to Snakemake."""
    from macroround.cli.workflow import run_workflow
    from macroround.rounds.lock import refuse_if_taken
    from macroround.rounds.project import make_request

    given = {"round": name, "data": data, "as_of": as_of, "out": out, "backtest": backtest, "sample": sample}
    options = {key: str(value) for key, value in given.items() if value}
    passed, settings = _take_over(context.meta["snakemake"])
    options |= settings
    request = make_request(options)
    refuse_if_taken(request.out)
    if run_workflow(request, options, passed):
        print_summary(request.out)


def _take_over(words: list[str]) -> tuple[list[str], dict[str, str]]:
    """Snakemake's options without those that choose the round, and the settings that those give.

    Left to Snakemake, they would make it run another round than the one whose results this command shows.
    """
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    parser.add_argument("--config", "-C", nargs="*", default=[])
    parser.add_argument("--directory", "-d")
    parser.add_argument("--configfile", "--configfiles", nargs="*")
    parser.add_argument("--snakefile", "-s")
    try:
        taken, passed = parser.parse_known_args(words)
    except argparse.ArgumentError as error:
        raise ConfigError(str(error)) from None
    if taken.configfile is not None or taken.snakefile:
        raise ConfigError("this command sets --configfile and --snakefile itself; for yours, run `snakemake`")
    if taken.directory:
        if not Path(taken.directory).is_dir():
            raise ConfigError("--directory names no folder", taken.directory)
        os.chdir(taken.directory)
    settings = {}
    for entry in taken.config:
        key, equals, value = entry.partition("=")
        if not equals:
            raise ConfigError(f"--config takes NAME=VALUE, not '{entry}'")
        settings[key] = value
    return passed, settings


def print_summary(folder: Path) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from macroround.files import read_json

    console = Console(file=sys.stdout, width=None if sys.stdout.isatty() else 120)
    for brief in read_json(folder / "summary.json"):
        table = Table(title=Text(brief["title"]), caption=Text(brief["caption"]), box=box.SIMPLE_HEAD)
        for number, column in enumerate(brief["columns"]):
            table.add_column(Text(column), justify="left" if number < 2 else "right")
        for row in brief["rows"]:
            table.add_row(*(Text(cell.replace("−", "-")) for cell in row))
        console.print(table)
        for sentence in brief.get("sentences", ()):
            console.print(Text(sentence.replace("−", "-").replace("\xa0", " ")), soft_wrap=True)
        for warning in brief["warnings"]:
            console.print(Text(f"warning: {warning}", "yellow"), soft_wrap=True)
    print(f"Report: {folder / 'report.html'}")
