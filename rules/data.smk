rule stamp:
    localrule: True
    output:
        touch("{place}/.stamps/{stage}.{fingerprint}"),
    log:
        "{place}/.stamps/{stage}.{fingerprint}.log",
    wildcard_constraints:
        stage="[a-z]+",
        fingerprint="[0-9a-f]+",
    conda:
        "environment.yaml"
    shell:
        ""


rule sample:
    localrule: True
    input:
        stamp=stamp("sample"),
    output:
        results("simulated_releases/simulated.yaml"),
    log:
        log_file("sample"),
    benchmark:
        benchmark_file("sample")
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/sample.py"


rule read:
    localrule: True
    input:
        stamp=stamp("read"),
        releases=releases,
    output:
        results("inputs.parquet", "revisions.parquet"),
    log:
        log_file("read"),
    benchmark:
        benchmark_file("read")
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/read.py"


rule prepare:
    localrule: True
    input:
        stamp=stamp("prepare"),
        inputs=results("inputs.parquet"),
    output:
        results("databank.parquet", "series.parquet"),
    log:
        log_file("prepare"),
    benchmark:
        benchmark_file("prepare")
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/prepare.py"


rule validate:
    localrule: True
    input:
        stamp=stamp("validate"),
        data=results("inputs.parquet", "databank.parquet"),
    output:
        results("checks.parquet"),
    log:
        log_file("validate"),
    benchmark:
        benchmark_file("validate")
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/validate.py"
