"""For the rules that fit homes to thermostat logs, a batch of homes at a time.

Reading the table of logs needs pandas, so those imports are inside the functions.
"""

from functools import cache
from typing import TYPE_CHECKING

from gasdr.base.errors import GasdrError, InputError
from gasdr.jobs.planning.sources import house_file_checksum
from gasdr.jobs.planning.studies import StudyPlan, Wildcards, plan_of, refusal
from gasdr.jobs.resources import Needs

if TYPE_CHECKING:
    from gasdr.houses.logs.reading.homes import LoggedHome


@cache
def _batches(plan: StudyPlan) -> dict[str, list["LoggedHome"]]:
    from gasdr.houses.logs.batches import read_batches

    if not plan.study.houses.logs:
        raise InputError(plan.file, "houses", "there are no logs to fit", "Add `logs`")
    return read_batches(plan.study.houses.logs, plan.study.physics)


def _all_homes(plan: StudyPlan) -> list["LoggedHome"]:
    homes = (home for batch in _batches(plan).values() for home in batch)
    return sorted(homes, key=lambda home: home.row)


def _batch(wildcards: Wildcards) -> list["LoggedHome"]:
    return _batches(plan_of(wildcards))[wildcards.batch]


def batch_files(wildcards: Wildcards) -> list[str]:
    from gasdr.houses.logs.reading.homes import check_files

    try:
        plan = plan_of(wildcards)
        check_files(_all_homes(plan))
    except GasdrError as error:
        return refusal(error)
    return [f"{plan.work}/fits/{batch}.parquet" for batch in _batches(plan)]


def batch_downloads(wildcards: Wildcards) -> list[str]:
    needed = any(home.needs_download for home in _batch(wildcards))
    return [f"{plan_of(wildcards).work}/downloads/logs/{wildcards.batch}"] if needed else []


def batch_fingerprint(wildcards: Wildcards) -> str:
    from gasdr.houses.logs.batches import fingerprint

    return fingerprint(_batch(wildcards))


def study_fingerprint(wildcards: Wildcards) -> str:
    from gasdr.houses.logs.batches import fingerprint

    try:
        homes = _all_homes(plan_of(wildcards))
    except GasdrError:
        return ""  # the rule's input is then a job that says why
    return house_file_checksum(wildcards) + fingerprint(homes)


def listing_settings(wildcards: Wildcards) -> str | None:
    """The keys that decide which homes there are."""
    logs = plan_of(wildcards).study.houses.logs
    keys = {"file", "folder", "timezone", "weather", "homes_per_job"}
    return logs.model_dump_json(include=keys) if logs else None


def periods(wildcards: Wildcards) -> str | None:
    logs = plan_of(wildcards).study.houses.logs
    return str((logs.fit_period, logs.judge_period)) if logs else None


def needs(wildcards: Wildcards) -> Needs:
    """Homes are read one at a time, and a file takes many times its size while it is."""
    sizes = [sum(path.stat().st_size for path in home.log_files) for home in _batch(wildcards)]
    return Needs(megabytes=200 + max(sizes) * 1e-5, seconds=len(sizes) + sum(sizes) * 1e-7)
