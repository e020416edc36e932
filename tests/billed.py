"""Bills through the library's steps, and what is known of the homes behind them."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

import simulated_bills as truth
from gasdr.base.units import GasProperties
from gasdr.houses.constants import Physics
from gasdr.houses.settings import HouseSource
from gasdr.houses.sources import build_houses
from gasdr.steps.bill_weather import store_bill_weather
from gasdr.steps.fit_bills import fit_bills
from gasdr.steps.read_bills import store_bills

PHYSICS = Physics()
GAS = GasProperties(PHYSICS.higher_heating_value_j_kg, btu_per_cubic_foot=1037)
SNAP_K = 273.15 - 24


def fit_table(folder, bills=None, days=None, download=None, **keys):
    """Tables that are not given are in `folder` already. `draw(seed)` gives another stock."""
    for name, table in (("bills.csv", bills), ("weather.csv", days)):
        if table is not None:
            text = table if isinstance(table, str) else table.to_csv(index=False)
            (folder / name).write_text(text, encoding="utf-8")
    usual = {"file": str(folder / "bills.csv"), "weather": str(folder / "weather.csv")}
    source = HouseSource(bills=usual | {"timezone": truth.ZONE} | keys)
    read, weather, fits = folder / "read", folder / "days.parquet", folder / "bill_fits.parquet"
    store_bills(source.bills, GAS, read)
    store_bill_weather(source.bills, read, download, weather)
    fit_bills(read, weather, fits)
    stock = build_houses(source, PHYSICS, fits)
    return SimpleNamespace(
        fits=pd.read_parquet(fits),
        houses=stock.table,
        stock=stock,
        draw=lambda seed: build_houses(source.draw(seed), PHYSICS, fits).table,
    )


def lived_in(count):
    source = HouseSource(generate={"count": count, "stock": "lived-in", "seed": 78})
    return build_houses(source, PHYSICS, None).table


def known_figures(homes, outdoor_k, indoor_k):
    """By `stem|unit` of the fits' columns. The balance point is that of the days below 5 °C."""
    heated_k = truth.by_day(indoor_k)[truth.by_day(outdoor_k) < 278.15].mean(axis=0)
    free_w = homes["gain_w"] + homes["sun_w"] * 20 / np.pi / 24
    return {
        "slope|w_k": homes["ua_w_k"] / homes["efficiency"],
        "balance_point|k": heated_k - free_w / homes["ua_w_k"],
        "base_load|w": homes["other_gas_kg_s"] * homes["heating_value_j_kg"],
    }


def snap_errors(homes, houses):
    """How far the houses' heaviest day and hour are above the homes', as shares, in a snap."""
    day = np.arange(10 * 24) / 24
    outdoor_k = np.interp(day, [0, 6, 8, 10], [268, 268, SNAP_K, SNAP_K]) + truth.daily_swing(day)
    true_w, our_w = (truth.burn(each, outdoor_k)[0].sum(axis=1) for each in (homes, houses))
    return truth.by_day(our_w).max() / truth.by_day(
        true_w
    ).max() - 1, our_w.max() / true_w.max() - 1


def massachusetts(folder, data):
    """The ten homes' fits, and what the tool that they come from says of them."""
    homes = pd.read_csv(data / "bills-homes.csv")
    bills = pd.read_csv(data / "bills.csv").merge(homes[["id", "station", "efficiency"]])
    weather = {"file": str(data / "bills-daily-mean-f.csv"), "unit": "F"}
    return fit_table(folder, bills, weather=weather, timezone="America/New_York").fits, homes
