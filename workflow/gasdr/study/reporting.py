"""The study file's section for how results are valued and shown."""

from typing import Literal, Self

from pydantic import Field, model_validator

from gasdr.base.fields import NonNegative, Positive, Settings
from gasdr.base.units import to_kelvin


class Reporting(Settings):
    """How results are valued and shown. Only the safety temperature can change a schedule."""

    temperature_unit: Literal["F", "C"] = Field(
        "F", description="Unit of temperatures in the report, tables and figures."
    )
    gas_unit: Literal["therms", "Mcf", "m3", "kWh", "kg"] = Field(
        "therms", description="Unit of gas in the report, tables and figures. CSV files keep kg."
    )
    btu_per_cubic_foot: float = Field(
        1037,
        ge=200,
        le=3500,
        description="Heat content of the gas, for `Mcf` and `m3`. The default is a placeholder.",
    )
    safety_temperature_f: float | None = Field(
        None,
        ge=20,
        le=80,
        description="No home should fall below this temperature. By default, 55 °F.",
    )
    safety_temperature_c: float | None = Field(None, ge=-7, le=27, description="The same in °C.")
    price_per_therm: NonNegative = Field(
        1.5, description="Gas price. The default is a placeholder."
    )
    currency: str = Field("USD", max_length=12, description="Label of the price's currency.")
    co2_kg_per_therm: NonNegative = Field(5.3, description="CO₂ from burning a therm.")
    incentive_per_home: NonNegative | None = Field(
        None,
        description="Paid to each home that takes part, for one run. Adds the programme's cost.",
    )
    peak_hour_value_per_therm: NonNegative = Field(
        0, description="What a therm less in the peak hour is worth to the utility, for one run."
    )
    peak_day_value_per_therm: NonNegative = Field(
        0, description="What a therm less on the peak gas day is worth to the utility, for one run."
    )
    rebound_hours: Positive = Field(3, description="Period after an event that holds its rebound.")
    example_house: int = Field(
        0, ge=0, description="The house that gets a figure of its own. Houses are numbered from 0."
    )
    compare_with_paper: bool = Field(
        False, description="Set the paper's published figures beside ours."
    )

    @model_validator(mode="after")
    def _one_safety_temperature(self) -> Self:
        if self.safety_temperature_f is not None and self.safety_temperature_c is not None:
            raise ValueError("the safety temperature is given in both °F and °C. Keep one")
        return self

    @property
    def safety_temperature_k(self) -> float:
        if self.safety_temperature_c is not None:
            return to_kelvin(self.safety_temperature_c, "C")
        return to_kelvin(self.safety_temperature_f or 55.0, "F")
