from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.houses.bills.settings import Bills
from gasdr.steps.bill_weather import store_bill_weather
from gasdr.steps.download import downloader
from gasdr.study.project import read_configuration

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    # Read here and not through params: where a file comes from is no reason to fetch it again.
    download = downloader(read_configuration(snakemake.config), snakemake.params.study_file)
    settings = Bills.model_validate_json(snakemake.params.source)
    store_bill_weather(settings, Path(snakemake.input[0]), download, Path(snakemake.output[0]))
