rule mode:
    input:
        stamp=stamp("mode"),
        data=results("databank.parquet", "checks.parquet"),
    output:
        results("dsge/mode.json", "dsge/mode.parquet", "dsge/hessian.parquet", "dsge/slices.parquet"),
    log:
        log_file("mode"),
    benchmark:
        benchmark_file("mode")
    resources:
        mem_mb=2000,
        runtime=120,
    conda:
        "environment.yaml"
    script:
        "../scripts/mode.py"


# The checkpoints are no output, since Snakemake deletes the outputs of a job that was killed.
rule chain:
    input:
        stamp=stamp("posterior"),
        mode=results("dsge/mode.json"),
    output:
        results("chains/{job}/chain.parquet", "chains/{job}/chain.json"),
    log:
        log_file("chain-{job}"),
    benchmark:
        benchmark_file("chain-{job}")
    resources:
        mem_mb=2000,
        runtime=240,
    conda:
        "environment.yaml"
    script:
        "../scripts/chain.py"


rule posterior:
    input:
        stamp=stamp("posterior"),
        mode=results("dsge/mode.json"),
        chains=chains,
    output:
        results("analysis.json", "coefficients.parquet", "dsge/posterior.json"),
    log:
        log_file("posterior"),
    benchmark:
        benchmark_file("posterior")
    wildcard_constraints:
        model=DSGE,
    resources:
        mem_mb=2000,
        runtime=30,
    conda:
        "environment.yaml"
    script:
        "../scripts/posterior.py"


rule dsge_forecast:
    localrule: True
    input:
        stamp=stamp("forecast"),
        model=results("databank.parquet", "analysis.json"),
    output:
        results("forecast.json", "values.parquet", "headlines.parquet", "deviations.parquet"),
    log:
        log_file("forecast"),
    benchmark:
        benchmark_file("forecast")
    wildcard_constraints:
        model=DSGE,
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/dsge_forecast.py"


rule recursive:
    input:
        stamp=stamp("backtest"),
        mode=results("dsge/mode.json"),
    output:
        results("dsge/recursive.parquet"),
    log:
        log_file("recursive"),
    benchmark:
        benchmark_file("recursive")
    resources:
        mem_mb=2000,
        runtime=120,
    conda:
        "environment.yaml"
    script:
        "../scripts/recursive.py"
