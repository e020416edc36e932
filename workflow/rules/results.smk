# From the jobs' schedules to the result files.


rule gather_runs:
    input:
        schedules=solves.all_files("schedules"),
        windows=solves.all_files("windows"),
        caps=solves.all_files("caps"),
    output:
        schedules="results/{study}/schedules",
        windows="results/{study}/windows",
        caps="results/{study}/caps.parquet",
    log:
        "logs/{study}/gather_runs.log",
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(studies.needs),
        runtime=minutes(studies.needs),
    params:
        runs=studies.run_names,
        code=code("gather.py"),
    script:
        "../../scripts/gather.py"


rule replay_schedules:
    input:
        houses="results/{study}/houses.parquet",
        draws=sources.all_draws,
        weather=sources.all_weather,
        plans=offsets.all_plans,
        schedules="results/{study}/schedules",
        caps="results/{study}/caps.parquet",
    output:
        house_results="results/{study}/house_results.parquet",
        flow="results/{study}/flow.parquet",
        trace="results/{study}/trace.parquet",
    log:
        "logs/{study}/replay_schedules.log",
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(studies.needs),
        runtime=minutes(studies.needs),
    params:
        runs=studies.runs_as_json,
        example_house=setting("report.example_house"),
        code=code("replay.py"),
    script:
        "../../scripts/replay.py"


rule audit_windows:
    input:
        houses="results/{study}/houses.parquet",
        draws=sources.all_draws,
        weather=sources.all_weather,
        schedules="results/{study}/schedules",
        windows="results/{study}/windows",
        caps="results/{study}/caps.parquet",
    output:
        "results/{study}/audit.parquet",
    log:
        "logs/{study}/audit_windows.log",
    priority: -1  # it takes several cores, and the figures wait for the jobs that it would delay
    conda:
        "../envs/gasdr.yaml"
    threads: thread_count(studies.shared_needs)
    resources:
        mem_mb=memory(studies.shared_needs),
        runtime=minutes(studies.shared_needs),
    params:
        runs=studies.runs_as_json,
        audit=setting("audit"),
        code=code("audit.py"),
    script:
        "../../scripts/audit.py"


rule summarise_runs:
    input:
        houses="results/{study}/houses.parquet",
        draws=sources.all_draws,
        weather=sources.all_weather,
        checked="results/{study}/checked.json",
        pressures=sources.pressure_files,
        house_results="results/{study}/house_results.parquet",
        flow="results/{study}/flow.parquet",
        windows="results/{study}/windows",
        caps="results/{study}/caps.parquet",
    output:
        parquet="results/{study}/summary.parquet",
        csv="results/{study}/summary.csv",
        description="results/{study}/study.json",
        answer="results/{study}/answer.json",
    log:
        "logs/{study}/summarise_runs.log",
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(studies.needs),
        runtime=minutes(studies.needs),
    params:
        runs=studies.runs_as_json,
        study=studies.all_settings(),
        code=code("summary.py"),
    script:
        "../../scripts/summary.py"


rule work_out_bills:
    input:
        rules.summarise_runs.input,
    output:
        "results/{study}/bills.parquet",
    log:
        "logs/{study}/work_out_bills.log",
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(studies.needs),
        runtime=minutes(studies.needs),
    params:
        runs=studies.runs_as_json,
        study=studies.all_settings(),
        code=code("bills.py"),
    script:
        "../../scripts/bills.py"
