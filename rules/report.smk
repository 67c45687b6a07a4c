rule publish:
    localrule: True
    input:
        stamp=STAMPS[ROUND.request.out, "publish"],
        results=[path.as_posix() for path in PLAN.results],
    output:
        f"{OUT}/forecast.parquet",
        f"{OUT}/headlines.parquet",
        f"{OUT}/report.html",
        f"{OUT}/tables.xlsx",
        f"{OUT}/summary.json",
        f"{OUT}/manifest.json",
    log:
        f"{OUT}/logs/publish.log",
    benchmark:
        f"{OUT}/logs/publish.tsv"
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/publish.py"
