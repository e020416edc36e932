from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.base.units import GasProperties
from gasdr.houses.bills.settings import Bills
from gasdr.steps.read_bills import store_bills

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params = snakemake.params
    gas = GasProperties(params.joules_per_kg, btu_per_cubic_foot=params.btu_per_cubic_foot)
    store_bills(Bills.model_validate_json(params.source), gas, Path(snakemake.output[0]))
