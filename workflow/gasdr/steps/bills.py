"""Writes `bills.parquet`: the change in each home's bill, in each run."""

from collections.abc import Mapping
from pathlib import Path

from gasdr.base.storage import write_tables
from gasdr.control.run import Run
from gasdr.results.summary import BILLS, bills
from gasdr.study.schema import Study


def work_out_bills(study: Study, runs: Mapping[str, Run], folder: Path) -> None:
    write_tables(folder / "bills.parquet", BILLS, bills(runs, folder, study))
