"""The full Integrated Surface Database in fixed width, whose files are named like ISD-Lite's."""

import re
from datetime import UTC

from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.stamps import from_parts
from gasdr.weather.formats.isd_csv import MISSING, REJECTED_CODES, TENTHS_M_S, accepted_wind
from gasdr.weather.parsing.fields import Field
from gasdr.weather.parsing.headerless import matching_lines, optional_fields
from gasdr.weather.quantities import WIND
from gasdr.weather.readings import Origin, Readings, WeatherFile

_RECORD = (
    r"^\d{4}(?P<station>\w{6}\d{5})(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?P<hour>\d\d)"
    r"(?P<minute>\d\d).{38}(?P<wnd>.{5}).{17}(?P<tenths>[+-]\d{4})(?P<quality>\w)"
)
_FIELDS = (Field(WIND, "wnd", TENTHS_M_S, place="characters 66 to 69", extract=accepted_wind),)


def recognises(file: WeatherFile) -> bool:
    return re.search(_RECORD, file.head, re.MULTILINE) is not None


def read(file: WeatherFile) -> Readings:
    fields = matching_lines(file, _RECORD, "an ISD record")
    fields = fields[fields["tenths"].astype(float) != MISSING]
    parts = [fields[name].astype(int) for name in ("year", "month", "day", "hour", "minute")]
    values = fields["tenths"].astype(float) / 10
    flagged = fields["quality"].isin(REJECTED_CODES)
    stamps, stations = from_parts(file.time_options, parts), fields[["station"]]
    times = FileTimes(stamps, UTC, "characters 16 to 27")
    origin = Origin("characters 88 to 92, in tenths")
    optional = optional_fields(file, fields, _FIELDS)
    return Readings(
        "ISD",
        times,
        values,
        "C",
        flagged=flagged,
        stations=stations,
        origin=origin,
        optional=optional,
    )
