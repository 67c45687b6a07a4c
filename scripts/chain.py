from common import job, part_of

from macroround.rounds.stages.posterior import make_chain

with job(globals()["snakemake"]) as snakemake:
    make_chain(part_of(snakemake), int(snakemake.wildcards.job))
