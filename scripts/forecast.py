from common import job, part_of

from macroround.rounds.stages.forecasts import make_forecasts

with job(globals()["snakemake"]) as snakemake:
    make_forecasts(part_of(snakemake))
