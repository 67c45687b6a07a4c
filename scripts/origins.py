from common import job, part_of

from macroround.rounds.stages.backtests import forecast_origins

with job(globals()["snakemake"]) as snakemake:
    forecast_origins(part_of(snakemake), int(snakemake.wildcards.job))
