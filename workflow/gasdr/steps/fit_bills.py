"""Fits every customer's bills to the weather, and writes `bill_fits.parquet`."""

from pathlib import Path

import pandas as pd

from gasdr.base.storage import read_about, write_parquet
from gasdr.houses.bills.fits import COVERAGE, fit_customers, weather_facts


def fit_bills(bills: Path, weather: Path, output: Path) -> None:
    """`bills` is the folder of `store_bills`, and `weather` the file of `store_bill_weather`."""
    customers, days = bills / "customers.parquet", pd.read_parquet(weather)
    fits = fit_customers(pd.read_parquet(customers), pd.read_parquet(bills / "bills.parquet"), days)
    about, of_weather = read_about(customers), read_about(weather)
    about["notes"] += of_weather["notes"]
    about["understood"] += f" {of_weather['understood']}"
    write_parquet(output, fits, about | weather_facts(days) | {"interval_coverage": COVERAGE})
