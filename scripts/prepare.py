from common import job, part_of

from macroround.rounds.stages.data import prepare_databank

with job(globals()["snakemake"]) as snakemake:
    prepare_databank(part_of(snakemake))
