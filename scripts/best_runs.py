from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.control.run import runs_from_json
from gasdr.steps.best_runs import choose_best_runs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    runs, folder = runs_from_json(snakemake.params.runs), Path(snakemake.output[0]).parent
    choose_best_runs(runs, snakemake.input.ceilings, folder)
