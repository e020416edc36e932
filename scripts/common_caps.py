from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.jobs.common_cap_task import CommonCapTask
from gasdr.steps.common_caps import solve_common_caps

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    tasks = [CommonCapTask.model_validate_json(task) for task in snakemake.params.tasks]
    folder, outputs = Path(snakemake.input.houses).parent, dict(snakemake.output.items())
    solve_common_caps(tasks, list(snakemake.input.own_caps), folder, outputs, snakemake.threads)
