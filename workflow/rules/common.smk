# The functions that rules use to look into a study.

import json
import os
import shlex
import sys
from functools import cache
from operator import attrgetter
from pathlib import Path

from gasdr import BUNDLE, RESOURCES
from gasdr.study.project import read_configuration
from gasdr.base.checksums import code_checksum
from gasdr.base.logbook import PARENT_VARIABLE
from gasdr.control.conditions import houses_name
from gasdr.study.input_requirements import InputRequirements
from gasdr.study.products import optional_results
from gasdr.study.folder import study_path
from gasdr.study.load import load_study
from gasdr.study.names import NAME_PATTERN
from gasdr.study.sweeps import expand_runs, without_scenarios

# Snakemake puts the interpreter's path into shell commands unquoted.
sys.executable = shlex.quote(sys.executable)
os.environ.update({PARENT_VARIABLE: str(os.getpid())})

CONFIGURATION = read_configuration(config)
SCRIPTS = BUNDLE / "scripts"
STUDY_OUTPUTS = ["study.json", "audit.parquet"]


wildcard_constraints:
    study=NAME_PATTERN,
    scenario=NAME_PATTERN,
    run="[^/]+",
    first=r"\d+",
    last=r"\d+",
    seed=r"\d+",


@cache
def study_file(name):
    return str(study_path(name))


@cache
def study_of(name):
    """Read only when it is asked for, so that a faulty file stops no other study."""
    return load_study(Path(study_file(name)))


@cache
def listed_runs(name):
    return expand_runs(study_of(name), study_file(name))


def runs_of(name):
    """Once the inputs are checked, without the winters that have too little data."""
    runs, checked = listed_runs(name), Path(f"results/{name}/checked.json")
    if study_of(name).winters and checked.exists():
        return without_scenarios(runs, json.loads(checked.read_bytes()).get("left_out", []))
    return runs


def setting(key):
    """A param with just this part of the study, so that only a change to it reruns the job."""

    def value(wildcards):
        found = attrgetter(key)(study_of(wildcards.study))
        return found.model_dump_json() if hasattr(found, "model_dump_json") else found

    return value


def code(script, *extras):
    """A param that changes with the script and with the library code that it runs."""
    return lambda wildcards: code_checksum(SCRIPTS / script, *extras)


def whole_study(wildcards):
    return study_of(wildcards.study).model_dump_json()


def demands_of(wildcards):
    name = wildcards.study
    return InputRequirements.of(study_of(name), listed_runs(name).values()).model_dump_json()


def optional_files(wildcards):
    wanted = optional_results(study_of(wildcards.study))
    return [f"results/{wildcards.study}/{name}" for name in wanted if wanted[name]]


def all_runs(wildcards):
    return [run.to_json() for run in runs_of(wildcards.study).values()]


def scenario_names(wildcards):
    return list(study_of(wildcards.study).weather)


def all_weather(wildcards):
    return [f"results/{wildcards.study}/weather/{s}.parquet" for s in scenario_names(wildcards)]


def draw_files(study, seeds):
    return sorted({f"results/{study}/{houses_name(seed)}" for seed in seeds if seed is not None})


def all_draws(wildcards):
    return draw_files(wildcards.study, study_of(wildcards.study).houses.seeds)


include: "common/refusals.smk"
include: "common/sources.smk"
include: "common/jobs.smk"
include: "common/network.smk"
