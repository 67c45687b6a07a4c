from common import job, part_of

from macroround.rounds.stages.posterior import estimate_recursively

with job(globals()["snakemake"]) as snakemake:
    estimate_recursively(part_of(snakemake))
