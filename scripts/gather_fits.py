from typing import TYPE_CHECKING

import pyarrow.parquet as pq

from gasdr.base.logbook import logged
from gasdr.base.storage import write_parquet
from gasdr.houses.constants import Physics
from gasdr.houses.logs.batches import in_order_of_batches
from gasdr.houses.logs.fit.coefficients import COVERAGE
from gasdr.houses.logs.fit.table import join_fits
from gasdr.houses.logs.reading.listing import list_homes
from gasdr.houses.logs.settings import Logs

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    physics = Physics.model_validate_json(snakemake.params.physics)
    logs = Logs.model_validate_json(snakemake.params.listing)
    homes, notes = list_homes(logs, physics)
    homes = in_order_of_batches(homes, logs.homes_per_job)
    fits = join_fits(map(pq.read_table, snakemake.input), homes, physics)
    write_parquet(snakemake.output[0], fits, {"notes": notes, "interval_coverage": COVERAGE})
