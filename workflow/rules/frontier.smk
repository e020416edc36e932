# The ceilings, one job each, and the table that sets the frontier's runs beside them.


rule prove_ceiling:
    input:
        houses="results/{study}/houses.parquet",
        draws=ceilings.draws,
        weather=ceilings.weather,
        kernels=ceilings.kernels,
    output:
        "work/{study}/ceilings/{ceiling}.parquet",
    log:
        "logs/{study}/ceilings/{ceiling}.log",
    group:
        group_if_short(ceilings.needs)
    conda:
        "../envs/gasdr.yaml"
    threads: thread_count(ceilings.needs)
    resources:
        mem_mb=memory(ceilings.needs),
        runtime=minutes(ceilings.needs),
    params:
        run=ceilings.run_as_json,
        code=code("ceiling.py"),
    script:
        "../../scripts/ceiling.py"


rule choose_best_runs:
    input:
        summary="results/{study}/summary.parquet",
        ceilings=ceilings.all_files,
    output:
        "results/{study}/frontier.parquet",
    log:
        "logs/{study}/choose_best_runs.log",
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(studies.needs),
        runtime=minutes(studies.needs),
    params:
        runs=studies.runs_as_json,
        code=code("best_runs.py"),
    script:
        "../../scripts/best_runs.py"
