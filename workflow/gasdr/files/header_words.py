"""The words in a column's name, for columns that people name too freely to list every name."""

import re
from functools import lru_cache

from gasdr.base.units import normalise
from gasdr.files.faults import quote
from gasdr.files.grid import Table

LONGEST_NAME_WORDS = 16  # more are a sentence


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


# The vocabulary by which names that run together are split.
TIME = word_set(
    "date time stamp valid when dt ts day hour hr he epoch datum zeit uhrzeit zeitstempel fecha "
    "hora heure index"
)
# Times at which something else than the reading happened.
OTHER_TIME = word_set(
    "created updated update modified issued issue exported export inserted received loaded "
    "published posted report run init sunrise sunset max min peak"
)
TIME_QUALIFIERS = word_set(
    "utc gmt local lst obs start end ending begin beginning gas flow delivery interval"
)
TEMPERATURE = word_set(
    "temp temperature temperatur temperatura température temperatür tmp tair t2m bulb oat osat "
    "tamb tout tdb tdry"
)
OUTDOOR = word_set("outdoor outdoors outside oa oat osa osat exterior aussen außen extérieure")
# Outdoors only if nothing else is named: "Temp Out", but not "Pump 3 Temp Out".
PERHAPS_OUTDOOR = word_set("out tout ext external weather")
AIR = word_set("air ambient amb dry db 2m t2m tair tamb tdb tdry luft")
UNITS = word_set("c f k deg degree degrees celsius centigrade fahrenheit kelvin")
NEUTRAL = word_set(
    "t hourly hr hour avg average mean actual observed obs measured current value reading at in of "
    "the m meter meters metres above sensor station site calc forecast tenths lgr sen s n"
)
ANOTHER_QUANTITY = word_set(
    "dew dewpoint dewpt dp wet wb apparent feels feel feelslike chill windchill index effective "
    "soil ground water sea sur surface skin road pavement sky globe radiant virtual potential "
    "rosée min max minimum maximum high low hi lo daily normal departure delta diff difference "
    "change range std stdev trend anomaly set setpoint setpt sp stpt spt target limit lockout "
    "enable reset cutoff offset alarm coil supply return discharge mixed exhaust leaving entering "
    "flag flags code quality qc qa source uncert uncertainty status type unit units count "
    "indicateur wall snow leaf suction liquid exchanger preheat reheat prior previous yesterday"
)
ANOTHER_PLACE = word_set(
    "indoor indoors inside interior internal int room zone zn space thermostat tstat office "
    "bedroom living kitchen basement attic garage duct plenum sa ra da ma sat rat dat mat boiler "
    "chiller tank flue stack pipe loop inlet outlet hw hhw chw dhw hws hwr steam condenser "
    "evaporator compressor refrigerant freezer fridge cooler gas flowing oil motor panel "
    "module cell battery cpu board logger cabinet enclosure innen raum"
)
_KNOWN = frozenset().union(
    *(TIME, OTHER_TIME, TIME_QUALIFIERS, TEMPERATURE, OUTDOOR, PERHAPS_OUTDOOR, AIR),
    *(UNITS, NEUTRAL, ANOTHER_QUANTITY, ANOTHER_PLACE, ("point", "runtime", "uptime")),
)
# Short words would be found inside any other, so few of them are looked for in one.
_PIECES = sorted(
    {word for word in _KNOWN if len(word) > 2} | {"oa", "in", "c", "f", "k"},
    key=lambda word: (-len(word), word),
)
_JOINED = re.compile(r"(.*?)(temperature|temperatur|temp(?![elot])|(?<!up)date$|time$)(.*)")


def _pieces(word: str) -> list[str] | None:
    """The known words that make up a word, such as `outdoortemp`. None if any part is unknown."""
    if word in _KNOWN:
        return [word]
    for piece in _PIECES:
        if len(piece) > 1 and word.startswith(piece) and (rest := _pieces(word[len(piece) :])):
            return [piece, *rest] if set(rest) <= set(_PIECES) else None
    return None


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """A name's words, also where they run together: `OutdoorTemp`, `hourending`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header[:200])
    name = re.sub(r"_set_\d+d?$", "", normalise(spaced))  # Synoptic numbers its sensors so
    name = re.sub(r"(?<=[a-z]{3})(?=\d)|(?<=\d)(?=[a-z]{3})", "_", name.replace("trend_log", ""))
    name = re.sub(r"(?<=air_t)(?=[cf](_|$))", "_", name)  # Campbell's loggers write AirTC
    found: list[str] = []
    for word in filter(None, name.split("_")):
        if len(word) < 40 and (pieces := _pieces(word)):
            found += pieces
        elif joined := _JOINED.fullmatch(word):
            found += [
                piece for part in joined.groups() if part for piece in _pieces(part) or [part]
            ]
        else:
            found.append(word)
    return tuple(found)


def quote_headers(table: Table, *names: str) -> str:
    """Columns as the user typed them, for a message."""
    typed = [quote(table.headers[name]) if name else "the unnamed column" for name in names]
    return ", ".join(typed)
