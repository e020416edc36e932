"""NREL's TMY3: a typical year on local standard time, whose offset is in an unlabelled title."""

import re
from datetime import timedelta, timezone
from itertools import takewhile

from gasdr.files.grid import names_of
from gasdr.weather.formats import plain
from gasdr.weather.parsing.fields import Field
from gasdr.weather.quantities import SUN
from gasdr.weather.readings import Readings, WeatherFile

_FIELDS = (Field(SUN, timing="ending"),)


def recognises(file: WeatherFile) -> bool:
    return {"date_mm_dd_yyyy", "time_hh_mm", "dry_bulb_c"} <= file.names


def read(file: WeatherFile) -> Readings:
    # Station, name, state, UTC offset, latitude, longitude and elevation.
    above = takewhile(lambda row: "dry_bulb_c" not in names_of(row), file.first_rows)
    filled = ([cell.replace(",", ".") for cell in row if cell] for row in above)
    title = max(filled, key=len, default=[])
    if len(title) < 7 or not re.fullmatch(r"[+-]?(\d|1[0-4])(\.\d+)?", title[-4]):
        return plain.read_export(file, "TMY3", fields=_FIELDS, clock="local standard")
    readings = plain.read_export(
        file, "TMY3", fields=_FIELDS, clock=timezone(timedelta(hours=float(title[-4])))
    )
    readings.times.clock_source = "from the title row"
    return readings
