from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.houses.logs.batches import read_batches
from gasdr.houses.logs.reading.loading import kept_in
from gasdr.steps.fit_logs import fit_logs
from gasdr.study.load import load_study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    study = load_study(Path(snakemake.params.study_file))
    homes = read_batches(study.houses.section, study.physics)[snakemake.wildcards.batch]
    fit_logs(homes, study.houses.section, kept_in(Path(*snakemake.input)), snakemake.output[0])
