# It does nothing. Profiles and command lines may name it.
rule stamp:
    localrule: True


rule sample:
    localrule: True
    input:
        inputs_of("sample"),
    output:
        outputs_of("sample"),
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
        "../scripts/job.py"


rule read:
    localrule: True
    input:
        inputs_of("read"),
    output:
        outputs_of("read"),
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
        "../scripts/job.py"


rule prepare:
    localrule: True
    input:
        inputs_of("prepare"),
    output:
        outputs_of("prepare"),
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
        "../scripts/job.py"


rule share:
    localrule: True
    input:
        inputs_of("share"),
    output:
        outputs_of("share"),
    log:
        log_file("share"),
    benchmark:
        benchmark_file("share")
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        "environment.yaml"
    script:
        "../scripts/job.py"


rule validate:
    localrule: True
    input:
        inputs_of("validate"),
    output:
        outputs_of("validate"),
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
        "../scripts/job.py"
