rule forecast:
    localrule: True
    input:
        stamp=stamp("forecast"),
        model=results("databank.parquet", "system.json"),
    output:
        results(
            "forecast.json",
            "values.parquet",
            "headlines.parquet",
            "add_factors.parquet",
            "deviations.parquet",
        ),
    log:
        log_file("forecast"),
    benchmark:
        benchmark_file("forecast")
    wildcard_constraints:
        model=STRUCTURAL,
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/forecast.py"


rule explain:
    localrule: True
    input:
        stamp=stamp("explain"),
        forecast=results("forecast.json"),
    output:
        results(
            "simulation.parquet",
            "fit.parquet",
            "contributions.parquet",
            "terms.parquet",
            "multipliers.parquet",
            "roots.parquet",
            "steady_state.parquet",
            "stability.json",
        ),
    log:
        log_file("explain"),
    benchmark:
        benchmark_file("explain")
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/explain.py"


rule draws:
    input:
        stamp=stamp("draws"),
        forecast=results("forecast.json"),
    output:
        results("draws/{job}.parquet"),
    log:
        log_file("draws-{job}"),
    benchmark:
        benchmark_file("draws-{job}")
    threads: 2
    resources:
        mem_mb=2000,
        runtime=60,
    conda:
        "environment.yaml"
    script:
        "../scripts/draws.py"


rule quantiles:
    localrule: True
    input:
        draws=shares("draws", "uncertainty"),
    output:
        results("quantiles.parquet", "probabilities.parquet", "uncertainty.json"),
    log:
        log_file("quantiles"),
    benchmark:
        benchmark_file("quantiles")
    resources:
        mem_mb=2000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/quantiles.py"


rule changes:
    localrule: True
    input:
        stamp=stamp("changes"),
        forecast=results("forecast.json"),
        previous=previous_forecast,
    output:
        results("changes.parquet", "changes.json"),
    log:
        log_file("changes"),
    benchmark:
        benchmark_file("changes")
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/changes.py"
