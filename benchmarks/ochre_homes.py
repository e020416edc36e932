"""Six homes in NREL's OCHRE: their thermostats' logs, and a cold snap with or without a dispatch.

`dispatch_in_ochre.py` runs this in OCHRE's own environment. It imports nothing of gasdr, and
learns of a plan only through `dispatch.csv` and `groups.csv`.
"""

import argparse
import copy
import zlib
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

STEP = timedelta(minutes=5)
CLOCK = "Etc/GMT+7"  # UTC−7, Denver's standard time
LOG_START, LOG_DAYS = pd.Timestamp("2018-01-14", tz=CLOCK), 21
SETTLING = timedelta(days=3)  # for walls to forget their initial temperatures
APART = timedelta(hours=3)  # before the snap, for which each copy of a home runs on its own
DEADBAND_K = 1
SENSOR_NOISE_K = 0.1  # keeps the copies of a home from cycling in step
EFFICIENCY = 0.925  # of the example home's furnace
W_PER_BTU_H, BTU_PER_THERM = 0.29307107, 100_000
WEATHER = "USA_CO_Denver.Intl.AP.725650_TMY3.epw"
AIR, SKY = "Ambient Dry Bulb (C)", "Sky Temperature (C)"


class Home(NamedTuple):
    """How a home differs from OCHRE's example. R-values are in h·ft²·°F/Btu."""

    wall: str
    wall_r: float
    attic_r: float
    ach50: float
    air_multiplier: float  # the air's heat capacity with its furnishings, over the air's alone
    furnace_btu_h: float
    set_point_f: float
    night_drop_f: float = 0
    night: tuple[float, float] = (22, 6)


HOMES = {
    "example": Home("WoodStud", 16.8, 39.6, 15, 7, 70_000, 70),
    "tight": Home("WoodStud", 16.8, 50.6, 3, 7, 40_000, 70, 6, (23, 7)),
    "average": Home("WoodStud", 11.7, 31.6, 7, 7, 60_000, 68, 3, (22, 6.5)),
    "leaky": Home("WoodStud", 4.8, 14.6, 20, 20, 120_000, 68, 6, (22, 6)),
    "brick": Home("StructuralBrick", 6.3, 20.6, 12, 20, 90_000, 70),
    "block": Home("ConcreteMasonryUnit", 10.8, 31.6, 7, 20, 60_000, 69),
}


def build(home: Home, start: pd.Timestamp, end: pd.Timestamp) -> Any:
    """OCHRE's `Dwelling`, in Denver's typical year, with an on/off furnace."""
    import ochre

    inputs = Path(ochre.__file__).parent / "defaults"
    leakage = {"AirInfiltrationMeasurement": {"BuildingAirLeakage": {"AirLeakage": home.ach50}}}
    return ochre.Dwelling(
        start_time=start.tz_localize(None).to_pydatetime(),
        duration=(end - start).to_pytimedelta(),
        time_res=STEP,
        hpxml_file=str(inputs / "Input Files/bldg0112631-up00.xml"),
        hpxml_schedule_file=str(inputs / "Input Files/bldg0112631_schedule.csv"),
        weather_file=WEATHER,
        save_results=False,
        verbosity=0,
        seed=1,
        modify_hpxml_dict={"Enclosure": {"AirInfiltration": leakage}},
        Envelope={
            "boundaries": {
                "Exterior Wall": {"Construction Type": home.wall, "Boundary R Value": home.wall_r},
                "Attic Floor": {"Boundary R Value": home.attic_r},
            },
            "zones": {"Indoor": {"Thermal Mass Multiplier": home.air_multiplier}},
        },
        Equipment={
            "HVAC Heating": {
                "Capacity (W)": home.furnace_btu_h * W_PER_BTU_H * EFFICIENCY,
                "use_ideal_capacity": False,
                "Deadband Temperature (C)": DEADBAND_K,
                "Deadband Offset (C)": 0.5,  # centres the band on the set point
            }
        },
    )


def steps_between(start: pd.Timestamp, end: pd.Timestamp) -> pd.DatetimeIndex:
    return pd.date_range(start, end, freq=STEP, inclusive="left", name="time")


def own_set_points_f(home: Home, times: pd.DatetimeIndex) -> np.ndarray:
    hour = times.hour + times.minute / 60
    at_night = (hour >= home.night[0]) | (hour < home.night[1])
    return home.set_point_f - home.night_drop_f * at_night


def offsets_f(events: pd.DataFrame, group: int, times: pd.DatetimeIndex) -> np.ndarray:
    """What the rows of a `dispatch.csv` send to one group at each time."""
    offsets = np.zeros(len(times))
    for event in events[events["group"] == group].itertuples():
        during = (times >= pd.Timestamp(event.start)) & (times < pd.Timestamp(event.end))
        offsets[during] += event.offset_f
    return offsets


def home_of(house_id: str) -> str:
    """The logged home that a study's house was drawn from, as `brick` for `brick #3`."""
    return house_id.partition(" #")[0]


def with_noise(set_points_f: pd.Series, seed: str) -> pd.Series:
    random = np.random.default_rng(zlib.crc32(seed.encode()))
    return set_points_f + 1.8 * random.normal(0, SENSOR_NOISE_K, len(set_points_f))


def advance(dwelling: Any, set_points_f: pd.Series, air_c: pd.Series | None = None) -> pd.DataFrame:
    """Each step's furnace gas, and the indoor air at its end. `air_c` replaces the year's."""
    furnace, rows = dwelling.get_equipment_by_end_use("HVAC Heating"), []
    weather = [{} for _ in set_points_f]
    if air_c is not None:
        usual = dwelling.envelope.schedule.tz_localize(CLOCK).loc[set_points_f.index]
        air_c = air_c[set_points_f.index]
        sky_c = usual[SKY] + air_c - usual[AIR]
        weather = pd.DataFrame({AIR: air_c, SKY: sky_c}).to_dict("records")
    for set_point_f, outdoors in zip(set_points_f, weather, strict=True):
        heating = {"Setpoint": (set_point_f - 32) / 1.8}
        # So high that neither the air conditioner nor an open window undoes a preheat.
        dwelling.update({"HVAC Heating": heating, "HVAC Cooling": {"Setpoint": 35}}, outdoors)
        gas_w = furnace.gas_therms_per_hour * BTU_PER_THERM * W_PER_BTU_H
        rows.append((gas_w, dwelling.envelope.indoor_zone.temperature))
    return pd.DataFrame(rows, index=set_points_f.index, columns=["gas_w", "indoor_c"])


def typical_weather(start: pd.Timestamp, end: pd.Timestamp) -> pd.DataFrame:
    """At each step, as a `Dwelling` meets it."""
    from ochre.utils.schedule import import_weather, resample_and_reindex

    first = start.tz_localize(None).to_pydatetime()
    year, _ = import_weather(WEATHER, start_time=first)
    names = {AIR: "temperature_c", "Wind Speed (m/s)": "wind_m_s", "GHI (W/m^2)": "ghi_w_m2"}
    weather = resample_and_reindex(year[list(names)], STEP, first, end - start)
    return weather.rename(columns=names).tz_localize(CLOCK).rename_axis("time")


def write_logs(folder: Path) -> None:
    """A log of each home, the table that lists them, and the weather of the weeks that follow."""
    times = steps_between(LOG_START - SETTLING, LOG_START + timedelta(days=LOG_DAYS))
    weather = typical_weather(times[0], times[-1] + timedelta(days=14))
    weather.to_csv(folder / "typical-weather.csv")
    for name, home in HOMES.items():
        dwelling = build(home, times[0], times[-1] + STEP)
        set_points = pd.Series(own_set_points_f(home, times), times)
        run = advance(dwelling, with_noise(set_points, name))
        log = pd.DataFrame(
            {
                "indoor_temperature_f": (run["indoor_c"].shift() * 1.8 + 32).round(1),
                "set_point_f": set_points,
                "run_time_s": (run["gas_w"] > 0) * STEP.seconds,
                "outdoor_temperature_f": (weather["temperature_c"] * 1.8 + 32).round(1),
                "wind_m_s": weather["wind_m_s"],
                "ghi_w_m2": weather["ghi_w_m2"],
            }
        )
        log[LOG_START : times[-1]].to_csv(folder / f"{name}.csv")
    table = pd.DataFrame({"id": list(HOMES), "log": [f"{name}.csv" for name in HOMES]})
    table["furnace_btu_h"] = [home.furnace_btu_h for home in HOMES.values()]
    table.assign(timezone="UTC-7", efficiency=EFFICIENCY).to_csv(folder / "homes.csv", index=False)


def with_ideal_thermostat(dwelling: Any) -> Any:
    """A copy whose furnace modulates. OCHRE then needs it to follow all other sources of heat."""
    dwelling = copy.deepcopy(dwelling)
    furnace = dwelling.get_equipment_by_end_use("HVAC Heating")
    furnace.use_ideal_capacity = True
    dwelling.sub_simulators.remove(furnace)
    dwelling.sub_simulators.insert(-1, furnace)
    return dwelling


def snap_runs(
    air_c: pd.Series, groups: pd.DataFrame, events: pd.DataFrame
) -> Iterator[pd.DataFrame]:
    """Each house's course after the first days of `air_c`, with its shortfall from an ideal one."""
    start = air_c.index[0] + SETTLING
    shared = steps_between(air_c.index[0], start - APART)
    own = steps_between(start - APART, air_c.index[-1])
    for name, houses in groups.groupby(groups["id"].map(home_of)):
        home = HOMES[name]
        settled = build(home, air_c.index[0], air_c.index[-1])
        advance(settled, pd.Series(own_set_points_f(home, shared), shared), air_c)
        usual = pd.Series(own_set_points_f(home, own), own)
        ideal = advance(with_ideal_thermostat(settled), usual, air_c)
        for house in houses.itertuples():
            sent = with_noise(usual + offsets_f(events, house.group, own), house.id)
            run = advance(copy.deepcopy(settled), sent, air_c)
            yield run.assign(id=house.id, shortfall_k=ideal["indoor_c"] - run["indoor_c"])[start:]


def write_snap(folder: Path) -> None:
    """Carries out the folder's `dispatch.csv` and `groups.csv` in its `weather.csv`."""
    weather = pd.read_csv(folder / "weather.csv", index_col="time", parse_dates=True)
    groups, events = (pd.read_csv(folder / name) for name in ("groups.csv", "dispatch.csv"))
    runs = snap_runs(weather["temperature_c"].tz_convert(CLOCK), groups, events)
    pd.concat(runs).to_csv(folder / "courses.csv")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=["logs", "snap"])
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    {"logs": write_logs, "snap": write_snap}[arguments.job](arguments.folder)
