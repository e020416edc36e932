"""Reads or generates one draw of a study's houses, and stores it as a table in SI units."""

from pathlib import Path

from gasdr.base.checksums import file_checksum
from gasdr.base.storage import read_about, write_parquet
from gasdr.calibration.calibrated_stock import calibrated_stock
from gasdr.houses.constants import Physics
from gasdr.houses.settings import HouseSource
from gasdr.houses.sources import build_houses


def path_of(source: HouseSource, fetched: Path | None) -> Path | None:
    """`fetched` is what an earlier step made for this source, if any: a download, or the fits."""
    return fetched or (Path(source.own_file).expanduser() if source.own_file else None)


def prepare_houses(
    source: HouseSource,
    physics: Physics,
    fetched: Path | None,
    output: Path,
    calibration: Path | None = None,
) -> None:
    own_file, path = path_of(source, None), path_of(source, fetched)
    stock = build_houses(source, physics, path)
    if calibration:
        stock = calibrated_stock(stock, read_about(calibration))
    about = {
        "source": source.label or "generated",
        "sha256": path and file_checksum(own_file or path),
        "synthetic": path is None,
        "notes": stock.notes,
        "understood": stock.understood,
        "facts": stock.facts or {},
    }
    if not source.logs:  # left from when the study had logs
        output.with_name("fits.parquet").unlink(missing_ok=True)
    write_parquet(output, stock.table, about)
