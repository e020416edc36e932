# The batches of a study's logged homes. Reading the table needs pandas, so imports are late.

from gasdr.jobs.resources import Needs


@cache
def batches_in(name):
    from gasdr.houses.logs.batches import read_batches

    study = study_of(name)
    return read_batches(study.houses.logs, study.physics)


def logged_homes(name):
    homes = [home for batch in batches_in(name).values() for home in batch]
    return sorted(homes, key=attrgetter("row"))


def batch_of(wildcards):
    return batches_in(wildcards.study)[wildcards.batch]


def fitted_batches(wildcards):
    from gasdr.houses.logs.reading.homes import check_files

    name = wildcards.study
    try:
        if not study_of(name).houses.logs:
            raise InputError(study_file(name), "houses", "there are no logs to fit", "Add `logs`")
        check_files(logged_homes(name))
    except GasdrError as error:
        return refusal(error)
    return [f"work/{name}/fits/{batch}.parquet" for batch in batches_in(name)]


def batch_downloads(wildcards):
    needed = any(home.needs_download for home in batch_of(wildcards))
    return [f"work/{wildcards.study}/downloads/logs/{wildcards.batch}"] if needed else []


def batch_fingerprint(wildcards):
    from gasdr.houses.logs.batches import fingerprint

    return fingerprint(batch_of(wildcards))


def logs_fingerprint(wildcards):
    from gasdr.houses.logs.batches import fingerprint

    if not logs_listing(wildcards):
        return ""
    try:
        homes = logged_homes(wildcards.study)
    except GasdrError:
        return ""  # the input is then a job that says why
    return own_file_checksum(wildcards) + fingerprint(homes)


def logs_listing(wildcards):
    logs = study_of(wildcards.study).houses.logs
    keys = {"file", "folder", "timezone", "weather", "homes_per_job"}
    return logs and logs.model_dump_json(include=keys)


def fitted_periods(wildcards):
    logs = study_of(wildcards.study).houses.logs
    return logs and str((logs.fit_period, logs.judge_period))


def fitting_needs(wildcards):
    """Homes are read one at a time, and a file takes many times its size while it is."""
    sizes = [sum(path.stat().st_size for path in home.log_files) for home in batch_of(wildcards)]
    return Needs(megabytes=200 + max(sizes) * 1e-5, seconds=len(sizes) + sum(sizes) * 1e-7)
