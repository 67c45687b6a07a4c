from common import job, round_of

from macroround.rounds.stages.replication import publish_comparison

with job(globals()["snakemake"]) as snakemake:
    publish_comparison(round_of(snakemake))
