"""Reads a table of bills into files that hold no name, address or account number."""

from pathlib import Path

from gasdr.base.atomic import atomic
from gasdr.base.checksums import file_checksum
from gasdr.base.storage import write_parquet
from gasdr.base.units import GasProperties
from gasdr.houses.bills.reading import read_bills
from gasdr.houses.bills.settings import READING_KEYS, Bills


def store_bills(settings: Bills, gas: GasProperties, output: Path) -> None:
    """`output` is a folder, which gets `customers`, `bills` and `stations`."""
    read = read_bills(settings, gas)
    about = {
        "notes": read.notes,
        "understood": read.understood,
        "sha256": file_checksum(Path(settings.file).expanduser()),
        "reading": settings.model_dump(include=READING_KEYS),
    }
    periods = read.bills.groupby("customer").agg({"start": "min", "end": "max"})
    stations = read.customers.join(periods, how="inner").groupby("station", as_index=False)
    stations = stations.agg({"first_row": "min", "start": "min", "end": "max"})
    with atomic(output) as draft:
        draft.mkdir()
        write_parquet(draft / "customers.parquet", read.customers, about)
        write_parquet(draft / "bills.parquet", read.bills)
        write_parquet(draft / "stations.parquet", stations)
