# What all rules share. Their functions are in the library, under gasdr/jobs/planning.

import os
import shlex
import sys

from gasdr import RESOURCES
from gasdr.base.logbook import PARENT_VARIABLE
from gasdr.jobs.planning import (
    billed_homes,
    calibration,
    ceilings,
    common_caps,
    fits,
    offsets,
    solves,
    sources,
    studies,
)
from gasdr.jobs.planning.studies import (
    SCRIPTS,
    code,
    group_if_short,
    longest_first,
    memory,
    minutes,
    setting,
    thread_count,
)
from gasdr.study.names import NAME_PATTERN
from gasdr.study.project import read_configuration

# Snakemake puts the interpreter's path into shell commands unquoted.
sys.executable = shlex.quote(sys.executable)
os.environ.update({PARENT_VARIABLE: str(os.getpid())})

CONFIGURATION = read_configuration(config)
studies.SESSION.start(workflow, checkpoints)


wildcard_constraints:
    study=NAME_PATTERN,
    scenario=NAME_PATTERN,
    run="[^/]+",
    first=r"\d+",
    last=r"\d+",
    seed=r"\d+",
    job=r"\d+",
