from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.calibration.settings import Calibrate, StudyBaseline
from gasdr.houses.constants import Physics
from gasdr.houses.settings import HouseSource
from gasdr.steps.calibrate import calibrate_houses

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params, files = snakemake.params, snakemake.input
    calibrate_houses(
        HouseSource.model_validate_json(params.source),
        Physics.model_validate_json(params.physics),
        next(map(Path, files.fetched), None),
        Calibrate.model_validate_json(params.settings),
        StudyBaseline.model_validate_json(params.baseline),
        (Path(files.meter), Path(files.weather)),
        next(map(Path, files.first_draw), None),
        params.study_file,
        Path(snakemake.output[0]),
    )
