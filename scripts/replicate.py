from common import job, round_of

from macroround.rounds.stages.replication import replicate_paper

with job(globals()["snakemake"]) as snakemake:
    replicate_paper(round_of(snakemake), snakemake.wildcards.paper)
