"""ISD-Lite: twelve integers a line, which open with the UTC hour and tenths of °C."""

import re
from datetime import UTC

from gasdr.files.times.clocks import FileTimes
from gasdr.files.times.headers import DATE_PARTS
from gasdr.files.times.stamps import from_parts
from gasdr.weather.formats.isd_csv import TENTHS_M_S
from gasdr.weather.outdoor_air import is_temperature
from gasdr.weather.parsing.fields import Field
from gasdr.weather.parsing.headerless import matching_lines, optional_fields
from gasdr.weather.quantities import WIND
from gasdr.weather.readings import Origin, Readings, WeatherFile

_GAP = r"[ \t,;]+"
_RECORD = (
    rf"^[ \t]*(?P<year>\d{{4}}){_GAP}(?P<month>\d\d?){_GAP}(?P<day>\d\d?){_GAP}(?P<hour>\d\d?)"
    rf"{_GAP}(?P<tenths>-?\d+)(?:{_GAP}-?\d+){{3}}{_GAP}(?P<wind>-?\d+)"
    rf"(?:{_GAP}-?\d+){{3}}\s*$"
)
_MISSING = -9999
_FIELDS = (Field(WIND, "wind", TENTHS_M_S, place="field 9"),)


def recognises(file: WeatherFile) -> bool:
    # Under a header, twelve integers are somebody's own table in who knows which unit.
    found = re.search(_RECORD, file.head, re.MULTILINE)
    if found is None or not file.names.isdisjoint(DATE_PARTS[0]):
        return False
    return not any(is_temperature(cell) for row in file.first_rows if row[11:] for cell in row)


def read(file: WeatherFile) -> Readings:
    cells = matching_lines(file, _RECORD, "twelve whole numbers")
    fields = cells.drop(columns="wind").astype(float)
    fields = fields[fields["tenths"] != _MISSING]
    stamps = from_parts(
        file.time_options, [fields[name] for name in ("year", "month", "day", "hour")]
    )
    times = FileTimes(stamps, UTC, "fields 1 to 4")
    origin = Origin("field 5, in tenths")
    optional = optional_fields(file, cells, _FIELDS)
    return Readings("ISD-Lite", times, fields["tenths"] / 10, "C", origin=origin, optional=optional)
