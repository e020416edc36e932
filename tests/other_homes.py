"""Simulated homes that are not of the fitted model's form, and share no code with it.

Each has air, inner surfaces, a slab on the ground and outer walls in the sun. Its air leaks by a
power of the true temperature difference and the wind together, and its occupants keep hours.
Quantities are for a square metre of floor, and temperatures are in °C.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

STEP_S, STEPS_A_DAY = 300, 288
FLOOR_M2, EFFICIENCY, GROUND_C = 150, 0.9, 9
SETTLING_DAYS, SNAP_DAYS = 4, 3
# A fleet is built around one point of each range, and its homes scatter around that.
RANGES = {
    "air_j_k": (15e3, 45e3),
    "surfaces_j_k": (25e3, 60e3),
    "surfaces_w_k": (5, 12),
    "slab_j_k": (50e3, 250e3),
    "slab_w_k": (0.3, 2.5),
    "ground_w_k": (0.05, 0.4),
    "walls_w_k": (0.35, 1.0),
    "wall_lag_h": (2, 10),
    "windows_w_k": (0.25, 0.6),
    "leaks_w_k": (0.15, 0.9),
    "exposure": (0.2, 1.2),  # the K of temperature difference that 1 (m/s)² of wind is worth
    "aperture": (0.015, 0.05),
    "occupants_w": (2.5, 5.5),
    "oversizing": (1.4, 2.0),
}


def _wander(rng, count, memory_steps, columns=()):
    """Unit noise that forgets itself."""
    knots = rng.normal(size=(count // memory_steps + 2, *columns))
    place, part = np.divmod(np.arange(count), memory_steps)
    part = (part / memory_steps).reshape(-1, *[1] * len(columns))
    return 1.22 * (knots[place] * (1 - part) + knots[place + 1] * part)


def _weather(start, daily_mean_c, wind_m_s, clearness):
    time = pd.date_range(start, periods=len(daily_mean_c), freq="5min", name="time")
    hour = (time.hour + time.minute / 60).to_numpy()
    return pd.DataFrame(
        {
            "temperature_c": daily_mean_c + (2 + 3 * clearness) * np.cos(np.pi * (hour - 15) / 12),
            "wind_m_s": wind_m_s,
            "ghi_w_m2": 520 * clearness * np.cos(np.pi * np.minimum(abs(hour - 12) / 9.5, 0.5)),
        },
        index=time,
    ).round(2)


def winter(rng, days):
    count = (SETTLING_DAYS + days) * STEPS_A_DAY
    fronts = _wander(rng, count, 2 * STEPS_A_DAY)
    wind = 3.6 * np.exp(0.45 * _wander(rng, count, 96) + rng.uniform(-0.15, 0.15) * fronts)
    clearness = np.clip(rng.uniform(0.5, 0.8) + 0.3 * _wander(rng, count, STEPS_A_DAY), 0.15, 1)
    return _weather("2023-01-01", rng.uniform(-4, 4) + 5.5 * fronts, wind, clearness)


def snap(rng):
    """Settling days at −8 °C, and then three whose second morning is near −25 °C."""
    hours = np.arange((SETTLING_DAYS + SNAP_DAYS) * STEPS_A_DAY + 1) / 12 - 24 * SETTLING_DAYS
    dip = 14 * np.sin(np.pi * np.clip((hours - 6) / 48, 0, 1)) ** 2
    return _weather("2023-02-20", -8 - dip, rng.uniform(2, 8), rng.uniform(0.3, 1))


class Response(NamedTuple):
    air_c: np.ndarray  # [step, ..., home]
    firing: np.ndarray  # likewise, as a share of full fire


class Homes:
    def __init__(self, rng, count, with_setback):
        for name, ends in RANGES.items():
            middle = np.exp(rng.uniform(*np.log(ends)))
            setattr(
                self, name, middle * np.exp(0.25 * np.ptp(np.log(ends)) * rng.normal(size=count))
            )
        self.leak_power = rng.uniform(0.5, 0.67)
        conductance = self.walls_w_k + self.windows_w_k + 1.5 * self.leaks_w_k
        self.furnace_w = self.oversizing * 42 * conductance
        self.input_kw = self.furnace_w * FLOOR_M2 / EFFICIENCY / 1000
        self.day_c = rng.uniform(19.5, 22, count)
        self.drop_k = rng.uniform(1.7, 3.5, count) * (np.arange(count) < with_setback)
        self.night = rng.integers(21, 24, count), rng.integers(5, 9, count)
        self.busiest_hour = rng.uniform(17, 21, count)

    def set_points(self, weather):
        hour = weather.index.hour.to_numpy()[:, None]
        return self.day_c - self.drop_k * ((hour >= self.night[0]) | (hour < self.night[1]))

    def run(self, weather, fire, unlogged_w=0.0, runs=()):
        """`fire(step, air, unheated, warming)` gives each furnace's share of full fire."""
        hour = (weather.index.hour + weather.index.minute / 60).to_numpy()[:, None]
        phase = np.pi * (hour - self.busiest_hour) / 12
        free = self.occupants_w * (1 + 0.25 * np.cos(phase) + 0.2 * np.cos(2 * phase)) + unlogged_w
        air = surfaces = np.zeros((*runs, 1)) + self.day_c - self.drop_k / 3
        slab = (self.slab_w_k * air + self.ground_w_k * GROUND_C) / (
            self.slab_w_k + self.ground_w_k
        )
        wall, warming = (air + weather.iloc[0, 0]) / 2, STEP_S * self.furnace_w / self.air_j_k
        wall_j_k, course = 4 * self.walls_w_k * self.wall_lag_h * 3600, []
        for step, (outdoor, wind, ghi) in enumerate(weather.to_numpy().tolist()):
            pressure = (abs(air - outdoor) + self.exposure * wind**2) / (20 + 16 * self.exposure)
            lost = (self.windows_w_k + self.leaks_w_k * pressure**self.leak_power) * (air - outdoor)
            sun = self.aperture * 22 * ghi**0.5  # a low sun shines more on windows
            to_surfaces, to_slab = (
                self.surfaces_w_k * (air - surfaces),
                self.slab_w_k * (air - slab),
            )
            to_wall = 2 * self.walls_w_k * (air - wall)
            from_wall = 2 * self.walls_w_k * (wall - outdoor + 1.5 - 0.015 * ghi)
            gained = free[step] + 0.2 * sun - lost - to_surfaces - to_slab - to_wall
            unheated = air + STEP_S * gained / self.air_j_k
            firing = fire(step, air, unheated, warming)
            air = unheated + warming * firing
            surfaces = surfaces + STEP_S * (to_surfaces + 0.5 * sun) / self.surfaces_j_k
            to_ground = self.ground_w_k * (slab - GROUND_C)
            slab = slab + STEP_S * (to_slab + 0.3 * sun - to_ground) / self.slab_j_k
            wall = wall + STEP_S * (to_wall - from_wall) / wall_j_k
            course.append((air, firing))
        return Response(*np.swapaxes(course, 0, 1))

    def logs(self, rng, weather):
        """A plain table for each home, on a thermostat with a dead band of 1 K."""
        wanted, lit = self.set_points(weather), np.zeros(len(self.day_c), bool)

        def thermostat(step, air, unheated, warming):
            lit[:] = air < wanted[step] + np.where(lit, 0.5, -0.5)
            return lit.astype(float)

        air, firing = self.run(weather, thermostat, 2 * _wander(rng, len(weather), 36, lit.shape))
        read = ((air + np.roll(air, 1, axis=0)) / 2 + rng.normal(0, 0.05, air.shape)).round(1)
        outdoors = weather.rename(columns={"temperature_c": "outdoor_temperature_c"})
        return [
            outdoors.assign(
                indoor_temperature_c=read[:, home],
                set_point_c=wanted[:, home].round(2),
                run_time_s=STEP_S * firing[:, home],
            ).iloc[SETTLING_DAYS * STEPS_A_DAY :]
            for home in range(len(lit))
        ]

    def in_snap(self, weather, caps_kw, from_hour=0):
        """With furnaces that modulate: run 0 has no cap, and the others serve the coldest first."""
        wanted, caps = self.set_points(weather), np.array([np.inf, *caps_kw])[:, None]
        first = SETTLING_DAYS * STEPS_A_DAY

        def ration(step, air, unheated, warming):
            asked = np.clip((wanted[step] - unheated) / warming, 0, 1)
            if step < first + 12 * from_hour:
                return asked
            reference = unheated[0] + warming * asked[0]
            low, high = np.full(caps.shape, -1.0), np.full(caps.shape, 40.0)
            for _ in range(14):  # bisect on the shortfall at which homes are held
                middle = (low + high) / 2
                firing = np.clip((reference - middle - unheated) / warming, 0, asked)
                over = (firing @ self.input_kw)[:, None] > caps
                low, high = np.where(over, middle, low), np.where(over, high, middle)
            return np.clip((reference - high - unheated) / warming, 0, asked)

        return Response(*(each[first:] for each in self.run(weather, ration, runs=(len(caps),))))
