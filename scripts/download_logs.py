from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.atomic import atomic
from gasdr.base.logbook import logged
from gasdr.downloads.fetch import fetch
from gasdr.houses.logs.batches import read_batches
from gasdr.houses.logs.reading.loading import keep_downloads
from gasdr.study.load import load_study
from gasdr.study.project import DOWNLOAD_CACHE, read_configuration

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), atomic(snakemake.output[0]) as draft:
    config, study_file = read_configuration(snakemake.config), snakemake.params.study_file
    study = load_study(Path(study_file))
    homes = read_batches(study.houses.section, study.physics)[snakemake.wildcards.batch]
    where = (DOWNLOAD_CACHE, config.mirror_folder, config.services, study_file)
    keep_downloads(homes, lambda source: fetch(source, *where), draft)
