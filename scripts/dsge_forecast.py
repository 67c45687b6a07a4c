from common import job, part_of

from macroround.rounds.stages.dsge_forecasts import make_dsge_forecasts

with job(globals()["snakemake"]) as snakemake:
    make_dsge_forecasts(part_of(snakemake))
