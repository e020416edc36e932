"""Synthetic weather from a few parameters."""

from datetime import datetime

import numpy as np
import pandas as pd

from gasdr.base.units import to_kelvin
from gasdr.physics.sun import sun_curve
from gasdr.weather.quantities import SUN, WIND
from gasdr.weather.settings import DesignDay

NOMINAL_START = datetime(2001, 1, 15)
_COLDEST_HOUR = 6
_WARMING_HOURS = 9
# Haurwitz's clear sky at noon, at 40° N in mid-February.
_CLEAR_NOON_W_M2 = 600


def design_weather(day: DesignDay, times: pd.DatetimeIndex) -> pd.DataFrame:
    frame = pd.DataFrame({"time": times, "temperature_k": _temperatures_k(day, times)})
    if day.wind_m_s is not None:
        frame[WIND.name] = float(day.wind_m_s)
    if day.sun_share is not None:
        clock_hours = np.asarray(times.hour + times.minute / 60 + times.second / 3600)
        frame[SUN.name] = day.sun_share * _CLEAR_NOON_W_M2 * sun_curve(clock_hours)
    return frame


def _temperatures_k(day: DesignDay, times: pd.DatetimeIndex) -> np.ndarray:
    """Half a cosine up from dawn and a slower one down, less one full cosine dip for the snap."""
    elapsed = np.asarray((times - times[0]) / pd.Timedelta(hours=1))
    first_hour = times[0].hour + times[0].minute / 60 + times[0].second / 3600
    since_dawn = (first_hour + elapsed - _COLDEST_HOUR) % 24
    phase = np.interp(since_dawn, [0, _WARMING_HOURS, 24], [0, np.pi, 2 * np.pi])
    through_snap = np.clip((elapsed - day.snap_start_hour) / day.snap_hours, 0, 1)
    snap = day.snap_drop_k * np.sin(np.pi * through_snap) ** 2
    return to_kelvin(day.mean_c, "C") - day.swing_k / 2 * np.cos(phase) - snap


def describe(day: DesignDay) -> str:
    text = f"synthetic design day, mean {day.mean_c:g} °C, swing {day.swing_k:g} K"
    if day.snap_drop_k:
        text += f", cold snap of {day.snap_drop_k:g} K"
    if day.wind_m_s is not None:
        text += f", wind {day.wind_m_s:g} m/s"
    if day.sun_share is not None:
        text += f", {100 * day.sun_share:g} % of a clear day's sun"
    return text
