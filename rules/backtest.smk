rule origins:
    input:
        stamp=stamp("backtest"),
        forecast=results("forecast.json"),
    output:
        results("origins/{job}.parquet"),
    log:
        log_file("origins-{job}"),
    benchmark:
        benchmark_file("origins-{job}")
    resources:
        mem_mb=2000,
        runtime=120,
    conda:
        "environment.yaml"
    script:
        "../scripts/origins.py"


rule backtest:
    localrule: True
    input:
        origins=shares("origins", "backtest"),
        recursive=recursive_estimates,
    output:
        results("backtest.parquet", "backtest_scores.parquet", "backtest.json"),
    log:
        log_file("backtest"),
    benchmark:
        benchmark_file("backtest")
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/backtest.py"
