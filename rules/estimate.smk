rule estimate:
    input:
        stamp=stamp("estimate"),
        data=results("databank.parquet", "checks.parquet"),
    output:
        results(
            "system.json",
            "coefficients.parquet",
            "covariance.parquet",
            "residuals.parquet",
            "diagnostics.parquet",
            "equations.parquet",
            "paths.parquet",
        ),
    log:
        log_file("estimate"),
    benchmark:
        benchmark_file("estimate")
    wildcard_constraints:
        model=STRUCTURAL,
    resources:
        mem_mb=2000,
        runtime=30,
    conda:
        "environment.yaml"
    script:
        "../scripts/estimate.py"
