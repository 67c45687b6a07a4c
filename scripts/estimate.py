from common import job, part_of

from macroround.rounds.stages.estimation import estimate_equations

with job(globals()["snakemake"]) as snakemake:
    estimate_equations(part_of(snakemake))
