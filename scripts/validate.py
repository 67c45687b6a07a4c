from common import job, part_of

from macroround.rounds.stages.data import validate_databank

with job(globals()["snakemake"]) as snakemake:
    validate_databank(part_of(snakemake))
