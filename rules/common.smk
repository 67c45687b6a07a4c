import os
import re
import shlex
import sys
from subprocess import list2cmdline

from macroround.errors import MacroroundError
from macroround.rounds.lock import hold
from macroround.rounds.plan import make_plan
from macroround.rounds.project import make_request

# Snakemake puts this path into every job's shell command unquoted, so a space in it would stop them all.
if os.path.exists(sys.executable):
    sys.executable = list2cmdline([sys.executable]) if os.name == "nt" else shlex.quote(sys.executable)

try:
    if workflow.is_main_process and not workflow.dryrun:
        LOCK = hold(make_request(config).out)
    PLAN = make_plan(config)
except MacroroundError as error:
    print(f"error: {error}", file=sys.stderr, flush=True)
    sys.exit(1)

ROUND = PLAN.round
OUT = ROUND.request.out.as_posix()
STAMPS = {key: path.as_posix() for key, path in PLAN.stamps.items()}
TABLE = "comparison.parquet" if ROUND.papers else "forecast.parquet"
TARGETS = [f"{OUT}/{name}" for name in (TABLE, "report.html", "tables.xlsx", "summary.json", "manifest.json")]
# Patterns for the names of each kind of model; (?!) matches nothing.
STRUCTURAL, DSGE = (
    "|".join(sorted({re.escape(part.name) for part in ROUND.all_parts() if part.is_dsge == kind})) or "(?!)"
    for kind in (False, True)
)


wildcard_constraints:
    folder="|".join(sorted({re.escape(part.request.out.as_posix()) for part in ROUND.all_parts()})),
    model="|".join(sorted({re.escape(part.name) for part in ROUND.all_parts()})),
    job=r"\d+",


def part_of(wildcards):
    return ROUND.part(wildcards.folder, wildcards.model)


def stamp(stage):
    """The file whose name holds the hash of the stage's code, configuration and releases."""
    return lambda wildcards: STAMPS[part_of(wildcards).folder, stage]


def paper_stamp(wildcards):
    return STAMPS[ROUND.request.out / wildcards.paper, "replicate"]


def results(*names):
    return [f"{{folder}}/{{model}}/{name}" for name in names]


def log_file(name):
    return f"{{folder}}/logs/{{model}}/{name}.log"


def benchmark_file(name):
    return f"{{folder}}/logs/{{model}}/{name}.tsv"


def releases(wildcards):
    if ROUND.request.sample:
        return [(part_of(wildcards).sample_folder / "simulated.yaml").as_posix()]
    # Their content is in the stamp, so their dates need not count.
    return [ancient(release.path.as_posix()) for release in part_of(wildcards).releases.values()]


def shares(stage, key):
    """The outputs of a stage that is split into as many jobs as the round file's `key` says."""

    def files(wildcards):
        part = part_of(wildcards)
        return [f"{part.folder.as_posix()}/{stage}/{job}.parquet" for job in range(getattr(part.spec, key).jobs)]

    return files


def chains(wildcards):
    part = part_of(wildcards)
    return [f"{part.folder.as_posix()}/chains/{number}/chain.parquet" for number in part.chains]


def recursive_estimates(wildcards):
    part = part_of(wildcards)
    return [f"{part.folder.as_posix()}/dsge/recursive.parquet"] if part.is_dsge else []


def previous_forecast(wildcards):
    return [f"{ROUND.previous_folder.as_posix()}/{wildcards.model}/forecast.json"] if ROUND.previous else []
