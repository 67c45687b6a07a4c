from common import job, part_of

from macroround.rounds.stages.posterior import summarise_posterior

with job(globals()["snakemake"]) as snakemake:
    summarise_posterior(part_of(snakemake))
