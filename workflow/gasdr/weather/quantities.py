"""The quantities of weather. Every source has a temperature, and may have those in `OPTIONAL`.

To add one, declare it here and give it a `Field` in each format whose column for it has no telling
name or unit. Cleaning, joining, the station cache and the prepared scenario then carry it.
"""

import math
import re
from dataclasses import dataclass

from gasdr.base.units import IRRADIANCE, IRRADIATION, SPEED, TEMPERATURE, Dimension, to_kelvin
from gasdr.files.header_words import words
from gasdr.files.layout import Quantity
from gasdr.weather.outdoor_air import is_temperature

# Narrow enough to leave out -99 °F and 99.9 °C, which files use for "missing".
POSSIBLE_C = (-70, 60)

AIR_TEMPERATURE = Quantity(
    "temperature_k",
    "temperature",
    TEMPERATURE,
    (to_kelvin(POSSIBLE_C[0], "C"), to_kelvin(POSSIBLE_C[1], "C")),
    recognise=is_temperature,
    unit_optional=True,
)


@dataclass(frozen=True, kw_only=True)
class OptionalQuantity(Quantity):
    """Its `name` is its column in a prepared scenario. It is never negative."""

    missing_codes: tuple[float, ...] = ()  # as typed; those outside `limits` need no listing
    zero_word: str = ""  # what a cell may say in place of 0
    longest_gap_hours: float = math.inf  # to interpolate across, if under `max_gap_hours`
    height_m: float | None = None  # to which readings from another height are brought
    totals: Dimension = ()  # units of its sum over an interval, if files give such sums and means


_NOT_THE_READING = (
    r"flag|quality|source|code|uncert|indicateur|units?\b|type|\bq[ac]\b|daily|monthly|\bstd|\bsd\b"
    r"|max|peak|minimum|(?<!\d )\bmin\b|\b(hi|high|lo|low)\b|limit|setpoint|alarm"
)
_WIND = re.compile(r"wind(?!ow|ing)|\bwspd|\bws(\d+m?)?\b|du vent")
_NOT_WIND = re.compile(
    rf"{_NOT_THE_READING}|gust|dir|richtung|chill|run\b|\b[uv]\b|vertical|stärke"
)
_SUN = re.compile(r"\bghi\b|solar|irradia|insolation|global|shortwave|allsky sfc sw dwn|^g h\b")
_NOT_SUN = re.compile(
    rf"{_NOT_THE_READING}|clear|dir|diff|normal|beam|tilt|plane|inclined|vertical|terr|reflect"
    r"|\b(dni|dhi|poa|toa|top|uv|net|up|upward|upwelling|pv|south|north|east|west)\b|illum|long"
    r"|zenith|azimuth|angle|elevation|power|gain|air|temp|time|cum"
)


def _is_wind(header: str) -> bool:
    name = " ".join(words(header))
    return bool(_WIND.search(name)) and not _NOT_WIND.search(name)


def _is_sun(header: str) -> bool:
    name = " ".join(words(header))
    return bool(_SUN.search(name)) and not _NOT_SUN.search(name)


WIND = OptionalQuantity(
    "wind_m_s",
    "wind wind_speed",
    SPEED,
    (0, 60),
    recognise=_is_wind,
    may_be_empty=True,
    missing_codes=(99, 99.9, 99.99),
    zero_word="calm",
    height_m=10,
)
SUN = OptionalQuantity(  # global horizontal irradiance
    "ghi_w_m2",
    "ghi",
    IRRADIANCE,
    (-20, 1500),  # a pyranometer reads a little under 0 at night
    words="sun",
    recognise=_is_sun,
    may_be_empty=True,
    missing_codes=(-9, -9.9, -9.99, 999, 999.9),
    longest_gap_hours=3,
    totals=IRRADIATION,
)
OPTIONAL = (WIND, SUN)
