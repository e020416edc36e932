"""Fetches and reads the weather of the bills, and stores each day's mean."""

from pathlib import Path

import pandas as pd

from gasdr.base.storage import write_parquet
from gasdr.houses.bills.settings import Bills
from gasdr.houses.bills.weather import read_daily_weather
from gasdr.houses.settings import Download


def store_bill_weather(settings: Bills, bills: Path, download: Download, output: Path) -> None:
    """`bills` is the folder of `store_bills`."""
    weather = read_daily_weather(settings, pd.read_parquet(bills / "stations.parquet"), download)
    write_parquet(output, weather.days, {"notes": weather.notes, "understood": weather.understood})
