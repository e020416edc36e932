"""Fits a thermal model to each home of one batch of thermostat logs."""

from pathlib import Path

from gasdr.base.storage import write_parquet
from gasdr.houses.logs.fit.each_home import fit_homes
from gasdr.houses.logs.reading.homes import LoggedHome
from gasdr.houses.logs.settings import Logs
from gasdr.houses.settings import Download


def fit_logs(homes: list[LoggedHome], logs: Logs, download: Download, output: Path) -> None:
    write_parquet(output, fit_homes(homes, logs, download))
