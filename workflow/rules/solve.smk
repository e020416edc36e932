# The fan-out: one job for each long run and batch of houses. Short runs share a job, a pool,
# whose name stands in the place of a run's.


rule compile_kernels:
    output:
        touch("work/_kernels/{controller}-{code}"),
    log:
        "logs/_kernels/{controller}-{code}.log",
    priority: solves.compiling_priority
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(solves.compiling_needs),
        runtime=minutes(solves.compiling_needs),
    script:
        "../../scripts/compile_kernels.py"


rule solve_batch:
    input:
        houses="results/{study}/houses.parquet",
        draws=solves.draws,
        weather=solves.weather,
        network=solves.network,
        plans=solves.plan_files,
        kernels=solves.kernels,
        earlier=solves.earlier_caps,
    output:
        schedules="work/{study}/runs/{run}/{first}-{last}.schedules.parquet",
        windows="work/{study}/runs/{run}/{first}-{last}.windows.parquet",
        caps="work/{study}/runs/{run}/{first}-{last}.caps.parquet",
    log:
        "logs/{study}/runs/{run}/{first}-{last}.log",
    benchmark:
        "logs/{study}/runs/{run}/{first}-{last}.benchmark.tsv"
    priority: longest_first(solves.needs)
    group:
        group_if_short(solves.needs)
    conda:
        "../envs/gasdr.yaml"
    threads: thread_count(solves.needs)
    resources:
        mem_mb=memory(solves.needs),
        runtime=minutes(solves.needs),
    params:
        runs=solves.runs_as_json,
        codes=solves.codes,
    script:
        "../../scripts/solve.py"


rule solve_common_caps:
    input:
        houses="results/{study}/houses.parquet",
        own_caps=common_caps.own_caps,
        draws=common_caps.draws,
        weather=common_caps.weather,
        network=sources.network_file,
        kernels=common_caps.kernels,
    output:
        schedules="work/{study}/common-caps/{job}.schedules.parquet",
        windows="work/{study}/common-caps/{job}.windows.parquet",
        caps="work/{study}/common-caps/{job}.caps.parquet",
    log:
        "logs/{study}/common-caps/{job}.log",
    priority: longest_first(common_caps.needs)
    conda:
        "../envs/gasdr.yaml"
    threads: thread_count(common_caps.needs)
    resources:
        mem_mb=memory(common_caps.needs),
        runtime=minutes(common_caps.needs),
    params:
        tasks=common_caps.tasks,
        code=common_caps.code,
    script:
        "../../scripts/common_caps.py"
