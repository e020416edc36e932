"""Environment Canada's hourly CSV, on local standard time unless its header says UTC."""

import re
from dataclasses import replace

from gasdr.weather.formats import plain
from gasdr.weather.readings import Readings, WeatherFile

# In English and in French.
_FLAG = ("temp_flag", "temp_indicateur")
_STATION = ("climate_id", "climate_identifier", "id_climatologique")
# The row of an hour without observations may stop after its time of day.
_UNOBSERVED = re.compile(r'^".*,"\d\d","\d\d:\d\d"(?:,"[^"\d]*")?$', re.MULTILINE)


def recognises(file: WeatherFile) -> bool:
    return not (file.names.isdisjoint(_FLAG) or file.names.isdisjoint(_STATION))


def read(file: WeatherFile) -> Readings:
    if file.head:
        file = replace(file, data=_UNOBSERVED.sub("", file.text).encode())
    return plain.read_export(file, "Environment Canada", "C", "local standard")
