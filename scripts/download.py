from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.steps.download import downloader, keep_copy
from gasdr.study.load import load_study
from gasdr.study.project import read_configuration

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    # Read here and not through params: where a file comes from is no reason to fetch it again.
    download = downloader(read_configuration(snakemake.config), snakemake.params.study_file)
    study = load_study(Path(snakemake.params.study_file))
    scenario = snakemake.wildcards.get("scenario")
    source = study.weather[scenario] if scenario else study.houses.pinned
    assert source
    keep_copy(download(source), snakemake.output[0])
