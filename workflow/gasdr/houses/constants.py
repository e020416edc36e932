"""The study file's section for physical constants."""

from typing import Any, Self

from pydantic import Field, model_validator

from gasdr.base.fields import Positive, Settings

PAPER_HEATING_VALUE_J_KG = 45_938_000
ASSUMED_EFFICIENCY = 0.8  # of a fitted home's furnace, where none is given


class Physics(Settings):
    """Physical constants; the defaults are the paper's, but for the higher heating value."""

    air_heat_capacity_j_kg_k: Positive = Field(718, description="Specific heat of air.")
    air_density_kg_m3: Positive = Field(1.2754, description="Density of air.")
    heat_transfer_w_m2_k: Positive = Field(
        0.11, description="Heat-transfer coefficient of houses that give none."
    )
    heating_value_j_kg: Positive = Field(
        PAPER_HEATING_VALUE_J_KG,
        description="Heat in the gas of a furnace given in kg/s or kg/h. The paper's figure is "
        "near the lower heating value.",
    )
    higher_heating_value_j_kg: Positive = Field(
        52_200_000,
        description="Links kg to therms, cost, CO₂ and furnaces given as power. A study that "
        "changes `heating_value_j_kg` and leaves this out uses that one value for both.",
    )

    @model_validator(mode="before")
    @classmethod
    def _one_value_for_another_gas(cls, keys: Any) -> Any:
        """The default higher value belongs to the paper's gas, and to no other."""
        if isinstance(keys, dict) and "higher_heating_value_j_kg" not in keys:
            try:
                own = float(keys["heating_value_j_kg"])
            except (KeyError, TypeError, ValueError, OverflowError):
                return keys  # a bad value is reported once, under its own key
            if 0 < own < float("inf") and own != PAPER_HEATING_VALUE_J_KG:
                return keys | {"higher_heating_value_j_kg": own}
        return keys

    @model_validator(mode="after")
    def _higher_is_not_lower(self) -> Self:
        if self.higher_heating_value_j_kg < self.heating_value_j_kg:
            raise ValueError(
                f"higher_heating_value_j_kg is below heating_value_j_kg, which is "
                f"{self.heating_value_j_kg:,.0f} J/kg. Give both for your gas"
            )
        return self
