from common import job, part_of

from macroround.rounds.stages.backtests import score_origins

with job(globals()["snakemake"]) as snakemake:
    score_origins(part_of(snakemake))
