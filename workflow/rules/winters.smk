# One answer over many winters.


rule compare_winters:
    input:
        houses="results/{study}/houses.parquet",
        draws=sources.all_draws,
        weather=sources.all_weather,
        network=sources.network_file,
        caps="results/{study}/caps.parquet",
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
        winters=setting("winters"),
        code=code("winters.py"),
    script:
        "../../scripts/winters.py"
