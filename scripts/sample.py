from common import job, part_of

from macroround.rounds.stages.data import simulate_releases

with job(globals()["snakemake"]) as snakemake:
    simulate_releases(part_of(snakemake))
