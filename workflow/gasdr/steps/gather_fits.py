"""Joins the batches' fits into `fits.parquet`."""

from collections.abc import Iterable
from pathlib import Path

import pyarrow.parquet as pq

from gasdr.base.storage import write_parquet
from gasdr.houses.constants import Physics
from gasdr.houses.logs.batches import in_order_of_batches
from gasdr.houses.logs.fit.coefficients import COVERAGE
from gasdr.houses.logs.fit.table import join_fits
from gasdr.houses.logs.reading.listing import list_homes
from gasdr.houses.logs.settings import Logs


def gather_fits(logs: Logs, physics: Physics, batches: Iterable[Path], output: Path) -> None:
    """`batches` are the files of `fit_logs`, in the order of `read_batches`."""
    homes, notes = list_homes(logs, physics)
    homes = in_order_of_batches(homes, logs.homes_per_job)
    fits = join_fits(map(pq.read_table, batches), homes, physics)
    write_parquet(output, fits, {"notes": notes, "interval_coverage": COVERAGE})
