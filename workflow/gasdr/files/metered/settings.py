"""What a study may say about a file of metered gas, where the file itself leaves it open."""

from pydantic import Field, field_validator

from gasdr.base import units
from gasdr.base.fields import Settings

GAS_FLOW = units.GAS_MASS_FLOW + units.GAS_HEAT_FLOW + units.GAS_VOLUME_FLOW + units.GAS_BILLED_FLOW
METERED_UNITS = units.GAS_AMOUNT + GAS_FLOW
USUAL_UNITS = "therms, Dth, CCF, Mcf, m3 or kWh"


class GasExport(Settings):
    """The keys that the sections for a meter and for bills share."""

    column: str | None = Field(
        None, min_length=1, description="The column that holds the gas, if it is not found."
    )
    unit: str | None = Field(
        None, description=f"Its unit, if the file states none, such as {USUAL_UNITS}."
    )
    running_total: bool | None = Field(
        None,
        description="Whether the gas column holds the meter's running total, and not the gas of "
        "each row. By default, the column's name decides.",
    )

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, value: str | None) -> str | None:
        if value is not None and not units.unit_named(value, METERED_UNITS):
            raise ValueError(f"{value!r} is not a unit of gas. Give {USUAL_UNITS}")
        return value
