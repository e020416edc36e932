# Homes fitted to their gas bills. Nothing that names a customer leaves the first rule.


rule read_bills:
    output:
        directory("work/{study}/bills"),
    log:
        "logs/{study}/read_bills.log",
    benchmark:
        "logs/{study}/read_bills.benchmark.tsv"
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(billed_homes.needs),
        runtime=minutes(billed_homes.needs),
    params:
        source=billed_homes.reading_settings,
        content=sources.house_file_checksum,
        joules_per_kg=setting("physics.higher_heating_value_j_kg"),
        btu_per_cubic_foot=setting("report.btu_per_cubic_foot"),
        code=code("read_bills.py"),
    script:
        "../../scripts/read_bills.py"


rule prepare_bill_weather:
    input:
        "work/{study}/bills",
    output:
        "work/{study}/bill_weather.parquet",
    log:
        "logs/{study}/prepare_bill_weather.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        source=billed_homes.weather_settings,
        content=billed_homes.weather_checksums,
        study_file=studies.study_file,
        code=code("bill_weather.py"),
    script:
        "../../scripts/bill_weather.py"


rule fit_bills:
    input:
        bills="work/{study}/bills",
        weather="work/{study}/bill_weather.parquet",
    output:
        "results/{study}/bill_fits.parquet",
    log:
        "logs/{study}/fit_bills.log",
    benchmark:
        "logs/{study}/fit_bills.benchmark.tsv"
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(billed_homes.needs),
        runtime=minutes(billed_homes.needs),
    params:
        # These are here too so that a change is noticed after work/ has been cleared.
        reading=billed_homes.reading_settings,
        weather=billed_homes.weather_settings,
        weather_content=billed_homes.weather_checksums,
        content=sources.house_file_checksum,
        joules_per_kg=setting("physics.higher_heating_value_j_kg"),
        btu_per_cubic_foot=setting("report.btu_per_cubic_foot"),
        code=code("fit_bills.py", SCRIPTS / "read_bills.py", SCRIPTS / "bill_weather.py"),
    script:
        "../../scripts/fit_bills.py"
