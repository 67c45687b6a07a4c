"""The script of every rule. It runs the rule's job, and tells a failure once: in the log and on the terminal."""

# ruff: noqa: E402
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout

from macroround.short_lived import collect_rarely

collect_rarely()  # before the heavy imports

from macroround.errors import MacroroundError
from macroround.memory import out_of_memory
from macroround.rounds.plan import make_plan
from macroround.rounds.workflow.execute import execute
from macroround.rounds.workflow.jobs import Job

snakemake = globals()["snakemake"]


def find_job() -> Job:
    return make_plan(snakemake.config).job(snakemake.rule, dict(snakemake.wildcards.items()))


def cause_of(error: Exception) -> str:
    if isinstance(error, MacroroundError):
        return str(error)
    if isinstance(error, MemoryError):
        return out_of_memory(error)
    return f"a fault in macroround itself:\n{traceback.format_exc()}"


with open(snakemake.log[0], "w", encoding="utf-8") as log:
    try:
        with redirect_stdout(log), redirect_stderr(log):
            execute(find_job)
    except Exception as error:
        message = f"error: {cause_of(error)}"
        print(message, file=sys.stderr, flush=True)
        print(message, file=log)
        sys.exit(1)
