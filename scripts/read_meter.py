from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.base.units import GasProperties
from gasdr.calibration.settings import MeterSources
from gasdr.steps.download import downloader
from gasdr.steps.read_meter import store_meter
from gasdr.study.project import read_configuration

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params = snakemake.params
    store_meter(
        MeterSources.model_validate_json(params.sources),
        GasProperties(params.joules_per_kg, btu_per_cubic_foot=params.btu_per_cubic_foot),
        downloader(read_configuration(snakemake.config), params.study_file),
        Path(snakemake.output.meter),
        Path(snakemake.output.weather),
    )
