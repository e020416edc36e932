# A faulty study becomes one job that fails with the reason, so that the others still run.

import hashlib

from gasdr.base.errors import GasdrError, InputError
from gasdr.study.folder import STUDY_FOLDER
from gasdr.jobs.batching import check_job_count

REFUSALS = {}


def refusal(error):
    """A file whose job fails with this error. A dry run starts no job, so it fails here."""
    if workflow.dryrun:
        raise error
    key = hashlib.sha256(str(error).encode(errors="replace")).hexdigest()[:8]
    REFUSALS[key] = str(error)
    return [f"work/_refused/{key}"]


def name_taken(name):
    cause = f"the study {name!r} has the name of one of the workflow's rules"
    return InputError(STUDY_FOLDER, "", cause, "Rename its file")


def study_targets(name):
    try:
        study, runs = study_of(name), runs_of(name)
        if name in TAKEN_NAMES:
            raise name_taken(name)
        if study.houses.generate:
            check_job_count(study, runs.values(), study.houses.generate.count, study_file(name))
    except GasdrError as error:
        return refusal(error)
    return [f"results/{name}/{output}" for output in STUDY_OUTPUTS]
