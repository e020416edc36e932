"""How a run uses the machine if the user does not say."""

import atexit
import gc
from typing import Any

from snakemake.utils import available_cpu_count

_DEFAULT_JOBS_A_SECOND = 100


def default_to_all_cores(workflow: Any) -> None:
    """Where Snakemake would refuse to start. The default profile would override a cluster's."""
    asked = workflow.resource_settings
    if workflow.is_main_process and asked.cores is None and asked.nodes is None:
        asked.cores = available_cpu_count()
        workflow.register_resource("_cores", asked.cores)


def drop_default_rate_limit(workflow: Any) -> None:
    """No local run reaches it, and for its sake every job that ends adds a timer to the scheduler.

    Those wake it each second while any job waits, and the last keeps Snakemake from exiting.
    """
    limiter = getattr(workflow.scheduler, "job_rate_limiter", None)
    is_default = limiter and (limiter.max_jobs, limiter.timespan) == (_DEFAULT_JOBS_A_SECOND, 1)
    if is_default and workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


def exit_promptly() -> None:
    """Python would spend half a second on Snakemake's garbage, after all is written."""
    atexit.register(gc.freeze)
