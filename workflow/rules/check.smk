# The inputs, checked against each other before any solve.


include: "network.smk"
include: "winters.smk"


# Its file is not in work/: without it, Snakemake would stop looking at the solves.
checkpoint check_inputs:
    input:
        houses="results/{study}/houses.parquet",
        draws=sources.all_draws,
        weather=sources.all_weather,
        network=sources.network_file,
        schedules=offsets.all_schedules,
    output:
        "results/{study}/checked.json",
    log:
        "logs/{study}/check_inputs.log",
    retries: 0
    localrule: True
    conda:
        "../envs/gasdr.yaml"
    params:
        requirements=studies.input_requirements,
        study_file=studies.study_file,
        code=code("check.py"),
    script:
        "../../scripts/check.py"
