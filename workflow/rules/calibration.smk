# Houses calibrated to a meter. `prepare_houses` applies the figures that are found here.


rule read_meter:
    output:
        meter="work/{study}/meter.parquet",
        weather="work/{study}/meter_weather.parquet",
    log:
        "logs/{study}/read_meter.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        sources=calibration.meter_sources,
        content=calibration.file_checksums,
        joules_per_kg=setting("physics.higher_heating_value_j_kg"),
        btu_per_cubic_foot=setting("report.btu_per_cubic_foot"),
        study_file=studies.study_file,
        code=code("read_meter.py"),
    script:
        "../../scripts/read_meter.py"


rule calibrate:
    input:
        meter="work/{study}/meter.parquet",
        weather="work/{study}/meter_weather.parquet",
        fetched=sources.fetched_houses,
        first_draw=calibration.first_draw,
    output:
        "results/{study}/calibration.parquet",
    log:
        "logs/{study}/calibrate.log",
    group:
        "short"
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(calibration.needs),
        runtime=minutes(calibration.needs),
    params:
        source=sources.house_settings,
        physics=setting("physics"),
        settings=setting("calibrate"),
        baseline=calibration.baseline_settings,
        houses=sources.house_file_checksum,
        # These are here too so that a change is noticed after work/ has been cleared.
        content=calibration.file_checksums,
        btu_per_cubic_foot=setting("report.btu_per_cubic_foot"),
        study_file=studies.study_file,
        code=calibration.calibration_code,
    script:
        "../../scripts/calibrate.py"


use rule calibrate as calibrate_draw with:
    output:
        "work/{study}/calibrations/{seed}.parquet",
    log:
        "logs/{study}/calibrate_draw/{seed}.log",
