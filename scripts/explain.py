from common import job, part_of

from macroround.rounds.stages.explanation import explain_forecast

with job(globals()["snakemake"]) as snakemake:
    explain_forecast(part_of(snakemake))
