from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.control.run import Run
from gasdr.steps.plan import plan_offsets

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    runs = [Run.from_json(text) for text in snakemake.params.runs]
    plan_offsets(runs, Path(snakemake.input.houses).parent)
