from common import job, part_of

from macroround.rounds.stages.data import read_releases

with job(globals()["snakemake"]) as snakemake:
    read_releases(part_of(snakemake))
