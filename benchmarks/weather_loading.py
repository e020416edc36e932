"""Time to load thirty years of hourly weather, against pandas reading the same file unchecked."""

import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.weather.scenario import build_weather
from gasdr.weather.settings import Scenario

TIMES = pd.date_range("1991-01-01", "2020-12-31 23:00", freq="h")
DAYS = np.arange(len(TIMES)) / 24
CELSIUS = (10 - 15 * np.cos(2 * np.pi * DAYS / 365.25) - 4 * np.cos(2 * np.pi * DAYS)).round(1)


def layouts() -> Iterator[tuple[str, pd.DataFrame, str]]:
    """Each layout's name, table and separator."""
    iso = TIMES.strftime("%Y-%m-%dT%H:%M:%S")
    yield "plain", pd.DataFrame({"time": iso, "temperature_c": CELSIUS}), ","
    optional = {"wind_m_s": (DAYS % 9).round(1), "ghi_w_m2": (DAYS % 1 * 500).round()}
    yield "with wind, sun", pd.DataFrame({"time": iso, "temperature_c": CELSIUS} | optional), ","
    american = TIMES.strftime("%m/%d/%Y %I:%M %p")
    yield "plain, US dates", pd.DataFrame({"time": american, "temperature_c": CELSIUS}), ","
    lite = [TIMES.year, TIMES.month, TIMES.day, TIMES.hour, (CELSIUS * 10).round(), *[0] * 7]
    yield "ISD-Lite", pd.DataFrame(dict(enumerate(lite))).astype(int), " "
    ghcnh = {"STATION": "USW00094846", "DATE": iso, "temperature": CELSIUS}
    between, rest = ("|".join(["10.5", "", "1"] * count) for count in (11, 96))
    codes = {"temperature_Quality_Code": "1", between: between, "wind_speed": optional["wind_m_s"]}
    codes |= {"wind_speed_Quality_Code": "1", rest: rest}
    yield "GHCN-hourly", pd.DataFrame(ghcnh | codes), "|"


def cpu_seconds(task: Callable[[], object]) -> float:
    began = time.process_time()
    task()
    return time.process_time() - began


def main() -> None:
    print(f"{len(TIMES):,} readings; CPU seconds, with the search for the coldest 72 hours")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "weather.txt"
        scenario = Scenario.model_validate({"file": str(path), "start": "coldest", "hours": 72})
        for name, table, separator in layouts():
            text = table.to_csv(sep=separator, index=False, header=name != "ISD-Lite")
            path.write_text(text.replace('"', ""))
            ours = cpu_seconds(partial(build_weather, "benchmark", scenario, 60, path, ""))
            plain = cpu_seconds(partial(pd.read_csv, path, sep=separator, usecols=[0, 1]))
            size = path.stat().st_size / 1e6
            print(f"{name:16} {size:4.0f} MB {ours:5.1f} s, {ours / plain:4.1f} × read_csv")


if __name__ == "__main__":
    main()
