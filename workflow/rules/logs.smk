# Homes fitted to thermostat logs: one job for each batch of homes.
# A log's name may be personal, so no path or param here holds more than a checksum of it.


rule download_logs:
    output:
        directory("work/{study}/downloads/logs/{batch}"),
    log:
        "logs/{study}/download_logs/{batch}.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        content=fits.batch_fingerprint,
        study_file=studies.study_file,
        code=code("download_logs.py"),
    script:
        "../../scripts/download_logs.py"


rule fit_logs:
    input:
        fits.batch_downloads,
    output:
        "work/{study}/fits/{batch}.parquet",
    log:
        "logs/{study}/fit_logs/{batch}.log",
    benchmark:
        "logs/{study}/fit_logs/{batch}.benchmark.tsv"
    group:
        "short"
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(fits.needs),
        runtime=minutes(fits.needs),
    params:
        content=fits.batch_fingerprint,
        periods=fits.periods,
        study_file=studies.study_file,
        code=code("fit_logs.py"),
    script:
        "../../scripts/fit_logs.py"


rule gather_fits:
    input:
        fits.batch_files,
    output:
        "results/{study}/fits.parquet",
    log:
        "logs/{study}/gather_fits.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        listing=fits.listing_settings,
        physics=setting("physics"),
        # These are here too so that a change is noticed after work/ has been cleared.
        content=fits.study_fingerprint,
        periods=fits.periods,
        code=code("gather_fits.py", SCRIPTS / "fit_logs.py"),
    script:
        "../../scripts/gather_fits.py"
