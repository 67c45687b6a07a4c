"""What every rule's script needs from Snakemake."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from macroround.errors import MacroroundError
from macroround.rounds.config import Round, load_round
from macroround.rounds.part import Part
from macroround.rounds.plan import retire_older_stamps
from macroround.rounds.project import make_request


def round_of(snakemake: Any) -> Round:
    return load_round(make_request(snakemake.config))


def part_of(snakemake: Any) -> Part:
    return round_of(snakemake).part(snakemake.wildcards.folder, snakemake.wildcards.model)


@contextmanager
def job(snakemake: Any) -> Iterator[Any]:
    """Send output to the rule's log. A failure is told once, in the log and on the terminal."""
    if stamp := snakemake.input.get("stamp"):
        retire_older_stamps(Path(stamp))
    with open(snakemake.log[0], "w", encoding="utf-8") as log:
        try:
            with redirect_stdout(log), redirect_stderr(log):
                yield snakemake
        except Exception as error:
            known = isinstance(error, MacroroundError)
            cause = str(error) if known else f"a fault in macroround itself:\n{traceback.format_exc()}"
            print(f"error: {cause}", file=log)
            print(f"error: {cause}", file=sys.stderr, flush=True)
            sys.exit(1)
