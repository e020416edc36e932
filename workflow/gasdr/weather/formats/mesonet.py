"""Iowa Environmental Mesonet exports: plain tables on a clock that was chosen at download."""

import re
from contextlib import suppress
from datetime import timezone

from gasdr.base.units import KNOT, MPH
from gasdr.files.times.zones import parse_zone
from gasdr.weather.formats import plain
from gasdr.weather.parsing import metar
from gasdr.weather.parsing.fields import Field
from gasdr.weather.quantities import WIND
from gasdr.weather.readings import Readings, WeatherFile

_FIELDS = (Field(WIND, "sknt", KNOT), Field(WIND, "sped", MPH))


def recognises(file: WeatherFile) -> bool:
    return {"station", "valid"} <= file.names and bool({"tmpf", "tmpc"} & file.names)


def read(file: WeatherFile) -> Readings:
    table = plain.open_plain(file, _FIELDS, also="metar")
    readings = plain.from_table(file, table, fields=_FIELDS)
    readings.format, readings.times.clock = "Iowa Mesonet", "unknown"
    comments = "\n".join(" ".join(row) for row in table.preamble)
    if named := re.search(r"time zone\s*->\s*(\S+)", comments, re.IGNORECASE):
        with suppress(ValueError):
            readings.times.clock = parse_zone(named[1])
            readings.times.clock_source = "from the title rows"
            return readings
    stamps = readings.times.stamps
    if "metar" in table.cells and not file.scenario.file_timezone and stamps["offset"].isna().all():
        offsets = metar.offsets(stamps["time"], table.cells["metar"][stamps.index])
        # A report with a mistyped time agrees with neither neighbour.
        offsets = offsets[(offsets == offsets.shift(1)) | (offsets == offsets.shift(-1))]
        readings.times.clock_source = metar.REASON
        if offsets.nunique() == 1:
            readings.times.clock = timezone(offsets.iloc[0].to_pytimedelta())
        elif len(offsets):
            stamps["offset"] = offsets.reindex(stamps.index).ffill().bfill()
            readings.times.offset_source = f"each row's UTC offset, {metar.REASON}"
    return readings
