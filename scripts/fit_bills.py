from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.steps.fit_bills import fit_bills

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    fit_bills(Path(snakemake.input.bills), Path(snakemake.input.weather), Path(snakemake.output[0]))
