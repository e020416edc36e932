from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.control.run import runs_from_json
from gasdr.steps.dispatch import write_dispatch

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    write_dispatch(runs_from_json(snakemake.params.runs), Path(snakemake.output.events).parent)
