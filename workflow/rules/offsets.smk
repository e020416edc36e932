# Offsets for thermostats: planned or read before the solves, and written out as events after them.


rule read_schedule:
    input:
        houses="results/{study}/houses.parquet",
        draws=sources.all_draws,
        weather="results/{study}/weather/{scenario}.parquet",
    output:
        "results/{study}/given-plans/{scenario}.parquet",
    log:
        "logs/{study}/read_schedule/{scenario}.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        settings=offsets.schedule_settings,
        content=offsets.schedule_checksums,
        control_step_s=setting("control_step_s"),
        code=code("schedule.py"),
    script:
        "../../scripts/schedule.py"


rule plan_offsets:
    input:
        houses="results/{study}/houses.parquet",
        draws=offsets.draws,
        weather=offsets.weather,
        network=offsets.network,
        kernels=offsets.kernels,
    output:
        "results/{study}/plans/{plan,[^/]+}.parquet",
    log:
        "logs/{study}/plans/{plan}.log",
    priority: 1  # solves wait for it
    group:
        group_if_short(offsets.needs, "plans")
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(offsets.needs),
        runtime=minutes(offsets.needs),
    params:
        runs=offsets.runs_as_json,
    script:
        "../../scripts/plan.py"


rule write_dispatch:
    input:
        houses="results/{study}/houses.parquet",
        draws=sources.all_draws,
        weather=sources.all_weather,
        plans=offsets.all_plans,
        house_results="results/{study}/house_results.parquet",
    output:
        events="results/{study}/dispatch.csv",
        groups="results/{study}/groups.csv",
    log:
        "logs/{study}/write_dispatch.log",
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(studies.needs),
        runtime=minutes(studies.needs),
    params:
        runs=studies.runs_as_json,
        code=code("dispatch.py", "gasdr.control.controllers.setback"),
    script:
        "../../scripts/dispatch.py"
