# One answer over many winters.


rule compare_winters:
    input:
        houses="results/{study}/houses.parquet",
        draws=sources.all_draws,
        weather=sources.all_weather,
        network=sources.network_file,
        summary="results/{study}/summary.parquet",
    output:
        "results/{study}/winters.parquet",
    log:
        "logs/{study}/compare_winters.log",
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(studies.needs),
        runtime=minutes(studies.needs),
    params:
        runs=studies.runs_as_json,
        study=studies.all_settings(without=["report"]),
        code=code("winters.py"),
    script:
        "../../scripts/winters.py"
