from common import job, part_of

from macroround.rounds.stages.fans import summarise_draws

with job(globals()["snakemake"]) as snakemake:
    summarise_draws(part_of(snakemake))
