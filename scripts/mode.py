from common import job, part_of

from macroround.rounds.stages.posterior import estimate_mode

with job(globals()["snakemake"]) as snakemake:
    estimate_mode(part_of(snakemake))
