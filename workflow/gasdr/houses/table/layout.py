"""The columns of a house table. A new one is one entry here, and reaches `houses.parquet`."""

from functools import partial

from gasdr.base import units
from gasdr.base.units import ZERO_CELSIUS_K
from gasdr.files.layout import Layout, LookAlike, Quantity
from gasdr.physics.weather_terms import HOUSE_COLUMNS as WEATHER_COLUMNS

_INDOORS = (ZERO_CELSIUS_K, ZERO_CELSIUS_K + 40)  # narrow enough to tell the three scales apart
_LIVED_AT = (ZERO_CELSIUS_K + 5, ZERO_CELSIUS_K + 30)
_GAS_FLOW = units.GAS_MASS_FLOW + units.GAS_HEAT_FLOW
_OF_FURNACE = "furnace boiler heating gas rated rating nominal nameplate"
_optional = partial(Quantity, may_be_empty=True)

# Those of every study's houses, whatever their source, in this order.
QUANTITIES = (
    Quantity("id", "id house_id", unique=True),
    Quantity("type", "type dwelling_type house_type"),
    Quantity(
        "area",
        "area",
        units.AREA,
        (1, 1e5),
        words="envelope area",
        bare="area",
        typical=(20, 3e3),
        extras="envelope",
    ),
    Quantity(
        "volume",
        "volume",
        units.VOLUME,
        (1, 1e6),
        bare="volume",
        typical=(20, 3e3),
        extras="heated conditioned",
    ),
    _optional(
        "heat_transfer_w_m2_k",
        "heat_transfer heat_transfer_coefficient kappa κ",
        units.CONDUCTANCE_PER_AREA,
        (0.001, 50),
        words="κ",
        bare="heat_transfer heat_transfer_coefficient kappa κ",
    ),
    Quantity(
        "ua_w_k",
        "ua heat_loss",
        units.CONDUCTANCE,
        (1, 1e5),
        words="UA",
        typical=(10, 3e3),
        extras="value coefficient",
    ),
    Quantity(
        "capacitance_j_k",
        "capacitance heat_capacity",
        units.HEAT_CAPACITY,
        (1e4, 1e11),
        typical=(1e6, 5e8),
        extras="thermal",
    ),
    Quantity(
        "efficiency",
        "efficiency furnace_efficiency afue eff annual_fuel_utilization_efficiency",
        units.FRACTION,
        (0.1, 1),
        default=1.0,
        typical=(0.4, 1),
        extras=f"{_OF_FURNACE} system seasonal value afue",
        percent_word="afue",
    ),
    Quantity(
        "initial_temperature",
        "initial_temperature initial_temp",
        units.TEMPERATURE,
        _INDOORS,
        required=True,
        bare="initial_temperature initial_temp",
        typical=_LIVED_AT,
        extras="indoor",
    ),
    Quantity(
        "set_point",
        "set_point",
        units.TEMPERATURE,
        _INDOORS,
        required=True,
        bare="set_point",
        typical=_LIVED_AT,
        extras="heating heat thermostat temperature temp",
    ),
    Quantity(
        "furnace_burn_rate",
        "furnace furnace_burn_rate furnace_input burn_rate input",
        _GAS_FLOW,
        (1e-6, 0.1),
        words="furnace input",
        bare="furnace_burn_rate burn_rate",
        typical=(2e-5, 2e-3),
        extras=f"{_OF_FURNACE} capacity rate",
        without_extras="furnace",  # a furnace's capacity or rating is as often its output
    ),
    Quantity("comfort_weight", "comfort_weight lambda λ", units.FRACTION, (0, 1)),
    _optional("air_share", "air_share", units.FRACTION, (0.001, 1), default=1.0, typical=(0.03, 1)),
    _optional("coupling_w_k", "coupling", units.CONDUCTANCE, (0, 1e9)),
    _optional(
        "gain_w",
        "gain gains internal_gain internal_gains",
        units.POWER,
        (0, 1e6),
        default=0.0,
        typical=(0, 1e4),
    ),
    _optional("sun_w", "sun", units.POWER, (0, 1e6), default=0.0, typical=(0, 2e4)),
    _optional("night_drop_k", "night_drop", units.TEMPERATURE_DIFFERENCE, (0, 15), typical=(0, 8)),
    _optional("night_from_hour", "night_from", units.TIME_OF_DAY, (0, 24), bare="night_from"),
    _optional("night_until_hour", "night_until", units.TIME_OF_DAY, (0, 24), bare="night_until"),
    _optional(
        "other_gas_kg_s",
        "other_gas",
        _GAS_FLOW + units.GAS_BILLED_FLOW,
        (0, 0.1),
        default=0.0,
        typical=(0, 1e-4),
    ),
    _optional("node", "node"),
)
NIGHT_HOURS = ["night_from_hour", "night_until_hour"]

# Read from a table, but kept only as the gas going in.
FURNACE_OUTPUT = Quantity(
    "furnace_output_w",
    "furnace_output output furnace_out",
    units.POWER,
    (50, 5e6),
    typical=(1e3, 1e5),
    extras=f"{_OF_FURNACE} heat capacity",
)

_LOOK_ALIKES = (
    LookAlike(
        r"(floor|living|conditioned|heated|finished|gross)area|^(sqft|squarefe|squarefoot)",
        "area",
        "Area is the surface that loses heat, not the floor",
    ),
    LookAlike(
        r"(furnace|boiler|heating)(size|capacity|rating|power)|^(heat)?capacity.*(btuhr?|mbh|kw)$",
        "furnace_burn_rate",
        "Say which it is: furnace_input for the gas going in, or furnace_output for the heat "
        "coming out, and then its unit",
    ),
    LookAlike(
        r"(heatloss|load).*(btuhr?|mbh|w)$",
        "ua_w_k",
        "UA is a heat load divided by the difference between indoors and outdoors that it is for",
    ),
    LookAlike(
        r"setback|night(set|temp)",
        "night_drop_k",
        "A setback is given by night_drop, which is how far the set point falls, and by night_from "
        "and night_until",
    ),
    LookAlike(
        r"afue|efficiency",
        "efficiency",
        "With no column efficiency or afue, furnaces are taken to lose no heat",
    ),
)

HOUSE_TABLE = Layout(
    (*QUANTITIES, *WEATHER_COLUMNS, FURNACE_OUTPUT),
    one_of=[
        ("area", "ua_w_k"),
        ("volume", "capacitance_j_k"),
        ("furnace_burn_rate", FURNACE_OUTPUT.name),
    ],
    look_alikes=_LOOK_ALIKES,
    rows="houses",
    usual="type, area, volume, initial_temperature, set_point, furnace_burn_rate",
    page="docs/houses.md",
)
