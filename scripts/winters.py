from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.control.run import runs_from_json
from gasdr.steps.winters import compare_winters

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    runs, folder = runs_from_json(snakemake.params.runs), Path(snakemake.output[0]).parent
    compare_winters(snakemake.params.winters, runs, folder)
