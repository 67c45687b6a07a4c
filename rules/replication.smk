rule replicate:
    input:
        stamp=paper_stamp,
    output:
        f"{OUT}/{{paper}}/comparison.parquet",
    log:
        f"{OUT}/logs/{{paper}}/replicate.log",
    benchmark:
        f"{OUT}/logs/{{paper}}/replicate.tsv"
    resources:
        mem_mb=2000,
        runtime=60,
    conda:
        "environment.yaml"
    script:
        "../scripts/replicate.py"


rule compare:
    localrule: True
    input:
        stamp=STAMPS[ROUND.request.out, "publish"],
        results=[path.as_posix() for path in PLAN.results],
    output:
        TARGETS,
    log:
        f"{OUT}/logs/compare.log",
    benchmark:
        f"{OUT}/logs/compare.tsv"
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/compare.py"
