from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.control.controllers.set_points import SetPoints
from gasdr.steps.schedule import prepare_schedule

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    prepare_schedule(
        SetPoints.model_validate_json(snakemake.params.settings),
        snakemake.wildcards.scenario,
        snakemake.params.control_step_s,
        [int(Path(file).stem) for file in snakemake.input.draws],
        Path(snakemake.input.houses).parent,
    )
