from common import job, part_of

from macroround.rounds.stages.fans import make_draws

with job(globals()["snakemake"]) as snakemake:
    make_draws(part_of(snakemake), int(snakemake.wildcards.job), snakemake.threads)
