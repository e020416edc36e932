"""From a study's houses back to its customers, for whoever holds the table of bills."""

from pathlib import Path

import pandas as pd

from gasdr.base.checksums import file_checksum
from gasdr.base.errors import InputError
from gasdr.base.storage import read_about
from gasdr.houses.bills.reading import identifiers_by_row
from gasdr.houses.bills.settings import Bills


def customers_of(folder: str | Path, file: str | Path) -> pd.DataFrame:
    """Each `house` of the results in `folder`, with its `id` and its `customer` in `file`."""
    folder = Path(folder)
    if not (folder / "bill_fits.parquet").exists():
        raise InputError(folder, "", "these houses were not made from bills", "Use their `id`")
    about = read_about(folder / "bill_fits.parquet")
    if file_checksum(Path(file).expanduser()) != about["sha256"]:
        cause = "this is not the file that the study read, so its rows may be other customers'"
        raise InputError(file, "", cause, "Give that file, unchanged, or run the study again")
    settings = Bills.model_validate(about["reading"] | {"file": str(file), "timezone": "UTC"})
    houses = pd.read_parquet(folder / "houses.parquet", columns=["house", "id"])
    rows = houses["id"].str.extract(r"^row (\d+)", expand=False).astype(int)
    return houses.assign(customer=identifiers_by_row(settings)[rows].to_numpy())
