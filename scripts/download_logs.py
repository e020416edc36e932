from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.atomic import atomic
from gasdr.base.logbook import logged
from gasdr.houses.logs.batches import read_batches
from gasdr.houses.logs.reading.loading import keep_downloads
from gasdr.steps.download import downloader
from gasdr.study.load import load_study
from gasdr.study.project import read_configuration

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    # Read here and not through params: where a file comes from is no reason to fetch it again.
    download = downloader(read_configuration(snakemake.config), snakemake.params.study_file)
    study = load_study(Path(snakemake.params.study_file))
    homes = read_batches(study.houses.section, study.physics)[snakemake.wildcards.batch]
    with atomic(snakemake.output[0]) as draft:
        keep_downloads(homes, download, draft)
