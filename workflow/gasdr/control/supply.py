"""The limits of a supply contract."""

from typing import Self

from pydantic import Field, model_validator

from gasdr.base.fields import Positive, Settings
from gasdr.base.units import JOULES_PER_THERM
from gasdr.control.gas_day import GasDay


class Contract(Settings):
    """The study's `supply` in kg, for all the dwellings that its homes stand for."""

    hourly_kg: float | None
    gas_day_kg: float | None
    gas_day: GasDay

    def for_simulated_homes(self, scale: float) -> "Contract":
        """Their share of it, if each stands for `scale` dwellings."""
        hourly, daily = (limit and limit / scale for limit in (self.hourly_kg, self.gas_day_kg))
        return Contract(hourly_kg=hourly, gas_day_kg=daily, gas_day=self.gas_day)


class Supply(Settings):
    """Limits on the gas of all the dwellings represented, which every capped controller keeps."""

    hourly_limit_therms: Positive | None = Field(None, description="The most gas in any hour.")
    gas_day_limit_therms: Positive | None = Field(
        None,
        description="The most gas in a gas day. A day that is partly in the run gets its share.",
    )

    @model_validator(mode="after")
    def _some_limit(self) -> Self:
        if not (self.hourly_limit_therms or self.gas_day_limit_therms):
            raise ValueError("no limit is given. Add hourly_limit_therms or gas_day_limit_therms")
        return self

    def contract(self, heating_value_j_kg: float, gas_day: GasDay) -> Contract:
        limits = self.hourly_limit_therms, self.gas_day_limit_therms
        hourly, daily = (each and each * JOULES_PER_THERM / heating_value_j_kg for each in limits)
        return Contract(hourly_kg=hourly, gas_day_kg=daily, gas_day=gas_day)
