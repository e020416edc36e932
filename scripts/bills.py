from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.control.run import runs_from_json
from gasdr.steps.bills import work_out_bills
from gasdr.study.schema import study_from_json

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    runs, folder = runs_from_json(snakemake.params.runs), Path(snakemake.output[0]).parent
    work_out_bills(study_from_json(snakemake.params.study), runs, folder)
