from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.houses.constants import Physics
from gasdr.houses.logs.settings import Logs
from gasdr.steps.gather_fits import gather_fits

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    logs = Logs.model_validate_json(snakemake.params.listing)
    physics = Physics.model_validate_json(snakemake.params.physics)
    gather_fits(logs, physics, snakemake.input, snakemake.output[0])
