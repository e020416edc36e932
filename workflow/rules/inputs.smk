# Houses and weather: downloaded and read.
# These rules are quick, so on a cluster they run on the login node, which has the network.


include: "calibration.smk"
include: "logs.smk"
include: "billed_homes.smk"


rule download_houses:
    output:
        "work/{study}/downloads/houses",
    log:
        "logs/{study}/download_houses.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        source=sources.download_settings,
        study_file=studies.study_file,
    script:
        "../../scripts/download.py"


use rule download_houses as download_weather with:
    output:
        "work/{study}/downloads/weather/{scenario}",
    log:
        "logs/{study}/download_weather/{scenario}.log",


use rule download_houses as download_forecast with:
    output:
        "results/{study}/forecasts/{scenario}.json",
    log:
        "logs/{study}/download_forecast/{scenario}.log",


rule prepare_houses:
    input:
        fetched=sources.fetched_houses,
        calibration=calibration.own_calibration,
    output:
        "results/{study}/houses.parquet",
    log:
        "logs/{study}/prepare_houses.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        source=sources.house_settings,
        physics=setting("physics"),
        content=sources.house_file_checksum,
        code=sources.house_code,
    script:
        "../../scripts/houses.py"


use rule prepare_houses as draw_houses with:
    output:
        "results/{study}/draws/{seed}.parquet",
    log:
        "logs/{study}/draw_houses/{seed}.log",


rule prepare_weather:
    input:
        sources.downloaded_weather,
    output:
        "results/{study}/weather/{scenario}.parquet",
    log:
        "logs/{study}/prepare_weather/{scenario}.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        source=sources.scenario_settings,
        state_step_s=setting("state_step_s"),
        content=sources.weather_file_checksums,
        study_file=studies.study_file,
        code=code("weather.py"),
    script:
        "../../scripts/weather.py"
