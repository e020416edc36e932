from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.steps.gather import gather_runs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    gather_runs(snakemake.params.runs, snakemake.input, Path(snakemake.output[0]).parent)
