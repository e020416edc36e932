# The pipe network: read, with the houses placed on it, and then loaded with every run's gas.


rule download_network:
    output:
        "work/{study}/downloads/network",
    log:
        "logs/{study}/download_network.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        url=setting("network.url"),
        sha256=setting("network.sha256"),
        study_file=studies.study_file,
    script:
        "../../scripts/download_network.py"


rule prepare_network:
    input:
        houses="results/{study}/houses.parquet",
        downloaded=sources.downloaded_network,
    output:
        "results/{study}/network.parquet",
    log:
        "logs/{study}/prepare_network.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        source=sources.network_settings,
        content=sources.network_checksums,
        houses_label=sources.houses_label,
        code=code("network.py"),
    script:
        "../../scripts/network.py"


rule replay_pressures:
    input:
        houses="results/{study}/houses.parquet",
        draws=sources.all_draws,
        weather=sources.all_weather,
        network="results/{study}/network.parquet",
        schedules="results/{study}/schedules",
    output:
        expand("results/{{study}}/{name}.parquet", name=sources.PRESSURE_FILES),
    log:
        "logs/{study}/replay_pressures.log",
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(studies.needs),
        runtime=minutes(studies.needs),
    params:
        runs=studies.runs_as_json,
        code=code("pressures.py"),
    script:
        "../../scripts/pressures.py"
