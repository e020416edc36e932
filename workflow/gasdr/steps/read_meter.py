"""Reads a meter and its weather, fetching them if need be, so that the fit needs no network."""

from pathlib import Path

from gasdr.base.checksums import file_checksum
from gasdr.base.storage import write_parquet
from gasdr.base.units import GasProperties
from gasdr.calibration.measurements import read_measurements
from gasdr.calibration.settings import MeterSources
from gasdr.steps.download import Downloader


def store_meter(
    sources: MeterSources, gas: GasProperties, download: Downloader, meter: Path, weather: Path
) -> None:
    measured, understood, warnings = read_measurements(sources, gas, download)
    about = {
        "source": sources.meter.label,
        "sha256": sources.meter.sha256 or " ".join(map(file_checksum, sources.meter.own_files)),
        "understood": understood,
        "notes": warnings,
        "is_hourly": measured.is_hourly,
    }
    write_parquet(meter, measured.intervals, about)
    write_parquet(weather, measured.weather)
