# What the terminal shows: progress in place of Snakemake's log, causes in place of its tracebacks,
# and no endless lists.

import re
import sys
import textwrap

from snakemake.exceptions import MissingRuleException
from snakemake.utils import available_cpu_count

from gasdr.base.errors import GasdrError
from gasdr.base.logbook import cause_in
from gasdr.presentation.terminal.progress_filter import CalmDisplay, is_quiet
from gasdr.presentation.terminal.ending import print_answers, say
from gasdr.study.folder import no_such_study

FILES_SHOWN = 4
DISPLAY = CalmDisplay(workflow)


def plain_cause(error):
    """Our own words for an exception that Snakemake is about to print, if we have any."""
    if isinstance(error, MissingRuleException):
        target = re.match(r"No rule to produce (.*) \(if you use", str(error), re.DOTALL)
        if target and not target[1].startswith(("results/", "work/", "logs/")):
            return no_such_study(target[1])
    while error and not isinstance(error, GasdrError):
        error = error.__context__
    return error


def shorten(record):
    """A filter for Snakemake's log. Returning False drops the record."""
    if hasattr(record, "exception"):
        if cause := plain_cause(sys.exception()):
            record.msg = f"error: {cause}"
        elif re.search(r"CalledProcessError.*/scripts/.*exit status 1\.", record.msg, re.DOTALL):
            return False  # the script has said why
    if len(files := getattr(record, "input", ())) > FILES_SHOWN + 1:
        record.input = [*files[:FILES_SHOWN], f"and {len(files) - FILES_SHOWN:,} more"]
    if hasattr(record, "reason"):
        record.reason = textwrap.shorten(str(record.reason), 400, placeholder=" …")
    return True


def failure_causes():
    """Each different cause once. A cluster job may be a group, which fails as a whole."""
    causes = []
    for failed in workflow.scheduler.failed:
        logs = sorted(log for job in (failed if failed.is_group() else [failed]) for log in job.log)
        causes += list(filter(None, map(cause_in, logs))) or [
            f"{logs[0] if logs else failed.name}: the job ended and left no cause in its log. "
            "If none is shown above, it was killed or ran out of memory, time or disk space. "
            "Run again, with more through --set-resources if need be."
        ]
    return sorted(set(causes))


def print_outcome():
    DISPLAY.close()
    made = (file for job in workflow.dag.finished_jobs for file in job.output)
    print_answers(made, with_warnings=not is_quiet(workflow))
    for cause in failure_causes():
        say(f"\nerror: {cause}\n")


def default_to_all_cores():
    """Where Snakemake would refuse to start. The default profile would override a cluster's."""
    asked = workflow.resource_settings
    if workflow.is_main_process and asked.cores is None and asked.nodes is None:
        asked.cores = available_cpu_count()
        workflow.register_resource("_cores", asked.cores)


logger.addFilter(shorten)
