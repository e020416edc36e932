from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.steps.weather import prepare_weather
from gasdr.weather.settings import Scenario

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    prepare_weather(
        Scenario.model_validate_json(snakemake.params.source),
        snakemake.params.state_step_s,
        next(map(Path, snakemake.input), None),
        snakemake.params.study_file,
        Path(snakemake.output[0]),
    )
