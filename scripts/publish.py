from pathlib import Path

from common import job, round_of

from macroround.rounds.stages.publish import publish

with job(globals()["snakemake"]) as snakemake:
    publish(round_of(snakemake), [Path(name) for name in snakemake.input.results])
