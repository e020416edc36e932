"""Every unit that the library reads or shows: its spellings, and its size in SI units.

A dimension, such as `LENGTH`, is a tuple of units. Gas is kept in kg, so its units of heat and
of volume need the gas's properties.
"""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

ZERO_CELSIUS_K = 273.15
FAHRENHEIT_PER_KELVIN = 1.8
SECONDS_PER_HOUR = 3600
METRES_PER_FOOT = 0.3048
METRES_PER_MILE = 5280 * METRES_PER_FOOT
JOULES_PER_BTU = 1055.05585262
JOULES_PER_THERM = 100_000 * JOULES_PER_BTU
JOULES_PER_KWH = 1e3 * SECONDS_PER_HOUR
WATTS_PER_BTU_H = JOULES_PER_BTU / SECONDS_PER_HOUR

# kelvin = (value + offset) * scale
_SCALES = {"K": (0.0, 1.0), "C": (ZERO_CELSIUS_K, 1.0), "F": (459.67, 1 / FAHRENHEIT_PER_KELVIN)}


def to_kelvin(value: Any, unit: str) -> Any:
    """A temperature (number, array or series) in `K`, `C` or `F`, with or without °, as kelvin."""
    offset, scale = _SCALES[unit.lstrip("°")]
    return (value + offset) * scale


def from_kelvin(kelvin: Any, unit: str) -> Any:
    offset, scale = _SCALES[unit.lstrip("°")]
    return kelvin / scale - offset


def steps_in(hours: float, step_s: float) -> int:
    return round(hours * SECONDS_PER_HOUR / step_s)


@dataclass(frozen=True)
class GasProperties:
    """What links heat and volume to kg. Volumes take the density, or else the heat content."""

    joules_per_kg: float | None = None  # the higher heating value
    density_kg_m3: float | None = None  # at 0 °C and 1 atm
    btu_per_cubic_foot: float | None = None  # at 60 °F and 1 atm

    def kg_of_heat(self, joules: float) -> float:
        if self.joules_per_kg is None:
            raise ValueError("gas in a unit of heat needs a heating value")
        return joules / self.joules_per_kg

    def kg_of_cubic_foot(self, per_seconds: float = 1) -> float:
        """The kg in a standard cubic foot, or the kg/s of one in so many seconds."""
        if self.density_kg_m3 is not None:
            foot = METRES_PER_FOOT
            at_freezing = self.density_kg_m3 / per_seconds * foot * foot * foot
            return at_freezing * ZERO_CELSIUS_K / to_kelvin(60, "F")
        if self.btu_per_cubic_foot is None:
            raise ValueError("gas in a unit of volume needs a density or a heat content")
        return self.kg_of_heat(self.btu_per_cubic_foot * JOULES_PER_BTU) / per_seconds

    def kg_of_normal_m3(self, per_seconds: float = 1) -> float:
        """The same for a cubic metre at 0 °C."""
        if self.density_kg_m3 is not None:
            return self.density_kg_m3 / per_seconds
        standard_m3 = self.kg_of_cubic_foot(per_seconds) / METRES_PER_FOOT**3
        return standard_m3 * to_kelvin(60, "F") / ZERO_CELSIUS_K


NO_GAS = GasProperties()


@dataclass(frozen=True)
class Unit:
    symbol: str  # as messages show it
    spellings: str  # as at the end of a column's name, between spaces, the usual one first
    scale: float = 1  # its size in SI units; for gas, in joules or in its `volume`
    zero: float = 0  # the SI value of 0 in this unit
    is_heat: bool = False  # gas, measured by the heat in it
    volume: Callable[[GasProperties], float] | None = None  # gas: the kg in a unit of volume

    @property
    def suffix(self) -> str:
        """Its usual spelling in a column's name or a study's key."""
        return self.spellings.partition(" ")[0]

    def size(self, gas: GasProperties = NO_GAS) -> float:
        if self.volume:
            return self.scale * self.volume(gas)
        return gas.kg_of_heat(self.scale) if self.is_heat else self.scale

    def to_si(self, value: Any, gas: GasProperties = NO_GAS) -> Any:
        return value * self.size(gas) + self.zero

    def from_si(self, value: Any, gas: GasProperties = NO_GAS) -> Any:
        return (value - self.zero) / self.size(gas)


Dimension = tuple[Unit, ...]


def _joined(*parts: str) -> str:
    """Every spelling made of one word from each part: `kg`, `h hr` → `kg_h kg_hr`."""
    first, *rest = parts
    ends = _joined(*rest).split() if rest else [""]
    return " ".join(f"{word}_{end}".rstrip("_") for word in first.split() for end in ends)


def _degrees(names: str) -> str:
    return f"{names} {_joined('deg degree degrees', names)}"


_HOUR, _SECOND = "h hr hour", "s sec second"
_CELSIUS, _FAHRENHEIT = _degrees("c celsius centigrade"), _degrees("f fahrenheit")
_BTU_H_F = WATTS_PER_BTU_H * FAHRENHEIT_PER_KELVIN

ONE = Unit("", "")
PERCENT = Unit("%", "percent pct", 0.01)
NUMBER = (ONE,)
FRACTION = (ONE, PERCENT)

KELVIN = Unit("K", _degrees("k kelvin"))
CELSIUS = Unit("°C", _CELSIUS, zero=ZERO_CELSIUS_K)
FAHRENHEIT = Unit("°F", _FAHRENHEIT, 1 / FAHRENHEIT_PER_KELVIN, to_kelvin(0, "F"))
TEMPERATURE = (KELVIN, CELSIUS, FAHRENHEIT)
TEMPERATURE_DIFFERENCE = tuple(replace(unit, zero=0) for unit in TEMPERATURE)

DURATION = (
    Unit("s", "s sec secs second seconds"),
    Unit("min", "min mins minute minutes", 60),
    Unit("h", "h hr hrs hour hours", SECONDS_PER_HOUR),
)
CLOCK_HOUR = Unit("h", "hour h")  # kept in hours
TIME_OF_DAY = (CLOCK_HOUR,)

METRE = Unit("m", "m metre metres meter meters")
MILLIMETRE = Unit("mm", "mm millimetre millimetres millimeter millimeters", 0.001)
FOOT = Unit("ft", "ft foot feet", METRES_PER_FOOT)
INCH = Unit("in", "in inch inches", 0.0254)
LENGTH = (
    METRE,
    FOOT,
    Unit("km", "km kilometre kilometres kilometer kilometers", 1000.0),
    Unit("mi", "mi mile miles", METRES_PER_MILE),
)
SHORT_LENGTH = (MILLIMETRE, INCH, METRE, FOOT, Unit("cm", "cm", 0.01))
SQUARE_FOOT = Unit("ft²", "ft2 sq_ft sf square_feet", METRES_PER_FOOT**2)
AREA = (Unit("m²", "m2 sq_m square_metres square_meters"), SQUARE_FOOT)
VOLUME = (
    Unit("m³", "m3 cubic_metres cubic_meters"),
    Unit("ft³", "ft3 cu_ft cubic_feet", METRES_PER_FOOT**3),
)
METRE_PER_SECOND = Unit("m/s", f"{_joined('m metres meters', _SECOND)} mps m_s_1")
KM_PER_HOUR = Unit("km/h", f"{_joined('km', _HOUR)} kph kmph km_h_1", 1000 / SECONDS_PER_HOUR)
MPH = Unit("mph", f"mph {_joined('mi miles', _HOUR)}", METRES_PER_MILE / SECONDS_PER_HOUR)
KNOT = Unit("knots", "knots knot kn kt kts", 1852 / SECONDS_PER_HOUR)
SPEED = (METRE_PER_SECOND, KM_PER_HOUR, MPH, KNOT, Unit("ft/s", "ft_s fps", METRES_PER_FOOT))

BAR = Unit("bar", "bar barg", 1e5)
MILLIBAR = Unit("mbar", "mbar mbarg millibar hpa", 100.0)
PSI = Unit("psi", "psi psig", 6894.757293168)
INCH_OF_WATER = Unit(
    "in w.c.",
    f"{_joined('in inch inches', 'wc wg h2o water of_water water_column')} iwc",
    249.08891,
)
GAUGE_PRESSURE = (
    BAR,
    MILLIBAR,
    PSI,
    INCH_OF_WATER,
    Unit("kPa", "kpa kpag", 1000.0),
    Unit("Pa", "pa"),
)
# Those in which a study gives pressures, by the end of the key's name.
STUDY_PRESSURES = {unit.suffix: unit for unit in (BAR, MILLIBAR, PSI, INCH_OF_WATER)}

KWH = Unit("kWh", "kwh", JOULES_PER_KWH)
THERM = Unit("therms", "therms therm thm", JOULES_PER_THERM)
MMBTU = Unit("MMBtu", "mmbtu dth dekatherm dekatherms decatherm decatherms", 1e6 * JOULES_PER_BTU)
ENERGY = (Unit("J", "j"), Unit("MJ", "mj", 1e6), Unit("GJ", "gj", 1e9), KWH, THERM, MMBTU)
WATT = Unit("W", "w watts")
BTU_H = Unit("Btu/h", _joined("btu", _HOUR), WATTS_PER_BTU_H)
# In the heating trade, M is the Roman thousand and MM a million.
KBTU_H = Unit("kBtu/h", f"{_joined('kbtu mbtu 1000_btu', _HOUR)} mbh", 1e3 * WATTS_PER_BTU_H)
POWER = (
    WATT,
    Unit("kW", "kw", 1e3),
    BTU_H,
    KBTU_H,
    Unit("MMBtu/h", f"{_joined('mmbtu dth', _HOUR)} mmbh", 1e6 * WATTS_PER_BTU_H),
)
WATT_PER_M2 = Unit("W/m²", "w_m2 w_m_2 w_sq_m watts_m2")
IRRADIANCE = (
    WATT_PER_M2,
    Unit("kW/m²", "kw_m2", 1e3),
    Unit("Btu/(h·ft²)", _joined("btu", _HOUR, "ft2"), WATTS_PER_BTU_H / SQUARE_FOOT.scale),
)
IRRADIATION = (  # the sun's energy over an interval, in J/m²
    Unit("J/m²", "j_m2"),
    Unit("Wh/m²", "wh_m2", SECONDS_PER_HOUR),
    Unit("kWh/m²", "kwh_m2", JOULES_PER_KWH),
    Unit("kJ/m²", "kj_m2", 1e3),
    Unit("MJ/m²", "mj_m2", 1e6),
    Unit("J/cm²", "j_cm2", 1e4),
)
CONDUCTANCE = (
    Unit("W/K", "w_k w_c"),
    Unit("kW/K", "kw_k kw_c", 1e3),
    Unit("Btu/(h·°F)", _joined("btu", _HOUR, "f"), _BTU_H_F),
)
CONDUCTANCE_PER_AREA = (
    Unit("W/(m²·K)", "w_m2_k"),
    Unit("Btu/(h·ft²·°F)", _joined("btu", _HOUR, "ft2_f"), _BTU_H_F / SQUARE_FOOT.scale),
)
HEAT_CAPACITY = (
    Unit("J/K", "j_k j_c"),
    Unit("kJ/K", "kj_k kj_c", 1e3),
    Unit("MJ/K", "mj_k mj_c", 1e6),
    Unit("kWh/K", "kwh_k kwh_c", JOULES_PER_KWH),
    Unit("Btu/°F", "btu_f", JOULES_PER_BTU * FAHRENHEIT_PER_KELVIN),
)


def _cubic_feet(symbol: str, spellings: str, count: float, per_seconds: float = 1) -> Unit:
    return Unit(symbol, spellings, count, volume=lambda gas: gas.kg_of_cubic_foot(per_seconds))


# Amounts of gas, in kg. A plain m³ is at the cubic foot's 60 °F, within 0.2 % of the usual 15 °C.
KILOGRAM = Unit("kg", "kg")
GAS_AMOUNT = (
    KILOGRAM,
    *(replace(unit, is_heat=True) for unit in ENERGY[1:]),
    _cubic_feet("ft³", "ft3 cf scf cu_ft cubic_feet", 1),
    _cubic_feet("Ccf", "ccf hcf", 100),
    _cubic_feet("Mcf", "mcf mscf", 1000),
    _cubic_feet("MMcf", "mmcf mmscf", 1e6),
    _cubic_feet("m³", "m3 sm3 cubic_metres cubic_meters", 1 / METRES_PER_FOOT**3),
    Unit("Nm³", "nm3", volume=GasProperties.kg_of_normal_m3),
)

# The heat in a volume of gas, in J/m³.
BTU_PER_CUBIC_FOOT = Unit("Btu/ft³", "btu_ft3 btu_cf btu_scf", JOULES_PER_BTU / METRES_PER_FOOT**3)
HEAT_CONTENT = (
    BTU_PER_CUBIC_FOOT,
    Unit("therms/Ccf", "therms_ccf therm_ccf dth_mcf mmbtu_mcf", 1000 * BTU_PER_CUBIC_FOOT.scale),
    Unit("MJ/m³", "mj_m3", 1e6),
    Unit("kWh/m³", "kwh_m3", JOULES_PER_KWH),
)

# Flows of gas, in kg/s.
GAS_MASS_FLOW = (Unit("kg/s", "kg_s"), Unit("kg/h", _joined("kg", _HOUR), 1 / SECONDS_PER_HOUR))
GAS_HEAT_FLOW = (
    *(replace(unit, is_heat=True) for unit in POWER),
    Unit(
        "therm/h", _joined("therm therms", _HOUR), JOULES_PER_THERM / SECONDS_PER_HOUR, is_heat=True
    ),
)
GAS_VOLUME_FLOW = (
    Unit("Nm³/h", _joined("nm3", _HOUR), volume=lambda gas: gas.kg_of_normal_m3(SECONDS_PER_HOUR)),
    _cubic_feet("scfh", f"scfh cfh {_joined('scf cf ft3', _HOUR)}", 1, SECONDS_PER_HOUR),
    _cubic_feet("Mcf/h", f"mcfh {_joined('mcf mscf', _HOUR)}", 1000, SECONDS_PER_HOUR),
)
GAS_BILLED_FLOW = tuple(
    Unit(
        f"{amount.symbol.removesuffix('s')}/{period.split()[0]}",
        _joined(amount.spellings, period),
        amount.scale / (hours * SECONDS_PER_HOUR),
        is_heat=amount is not KILOGRAM,
    )
    for amount in (KILOGRAM, THERM, KWH)
    for period, hours in (("day d", 24), ("year yr", 365 * 24))
)


def normalise(name: str) -> str:
    """`Temperature_2m (°C)` → `temperature_2m_c`, and `m²` → `m2`."""
    plain = unicodedata.normalize("NFKC", name.replace("º", "°"))  # º would become the letter o
    return re.sub(r"[\W_]+", "_", plain.lower()).strip("_")


def run_together(name: str) -> list[str]:
    """A normalised name without its breaks and small words, so that `W per K` is `w_k`.

    `in` may be inches or a small word. So the name is given with every `in`, without the first,
    and without any.
    """
    spare = r"(?<![^_])in(?![^_])"
    forms = (name, re.sub(spare, "", name, count=1), re.sub(spare, "", name))
    return [re.sub(r"(?<![^_])per(?![^_])|(?<=_)a_|_", "", form) for form in forms]


@lru_cache(maxsize=256)
def spellings_of(dimension: Dimension) -> dict[str, Unit]:
    """Its units by each of their spellings, run together."""
    return {run_together(word)[0]: unit for unit in dimension for word in unit.spellings.split()}


def unit_named(text: str, dimension: Dimension) -> Unit | None:
    """The unit that a text is and no more, however it is written: `°F`, `[in. w.c.]`, `kg/hr`."""
    for sign, word in (("%", " percent "), ('"', " in "), ("″", " in "), ("′", " ft ")):
        text = text.replace(sign, word)
    known = spellings_of(dimension)
    return next((known[form] for form in run_together(normalise(text)) if form in known), None)
