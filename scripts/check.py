from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.steps.check import check_prepared_inputs
from gasdr.study.input_requirements import InputRequirements

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    check_prepared_inputs(
        InputRequirements.model_validate_json(snakemake.params.requirements),
        [int(Path(file).stem) for file in snakemake.input.draws],
        [Path(file).stem for file in snakemake.input.weather],
        snakemake.params.study_file,
        Path(snakemake.output[0]).parent,
    )
