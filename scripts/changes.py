from common import job, part_of, round_of

from macroround.rounds.stages.changes import explain_changes

with job(globals()["snakemake"]) as snakemake:
    explain_changes(part_of(snakemake), round_of(snakemake))
