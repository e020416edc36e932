from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.houses.constants import Physics
from gasdr.houses.settings import HouseSource
from gasdr.steps.houses import prepare_houses

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    prepare_houses(
        HouseSource.model_validate_json(snakemake.params.source),
        Physics.model_validate_json(snakemake.params.physics),
        next(map(Path, snakemake.input.fetched), None),
        Path(snakemake.output[0]),
        next(map(Path, snakemake.input.calibration), None),
    )
