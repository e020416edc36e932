"""How many cores a run gets if the user does not say."""

from typing import Any

from snakemake.utils import available_cpu_count


def default_to_all_cores(workflow: Any) -> None:
    """Where Snakemake would refuse to start. The default profile would override a cluster's."""
    asked = workflow.resource_settings
    if workflow.is_main_process and asked.cores is None and asked.nodes is None:
        asked.cores = available_cpu_count()
        workflow.register_resource("_cores", asked.cores)
