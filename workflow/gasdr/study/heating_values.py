"""Whether the heating values, which turn heat into kg, are those of the network's gas."""

from gasdr.network.settings import Gas
from gasdr.study.schema import Study

_KEYS = ("heating_value_j_kg", "higher_heating_value_j_kg")


def heating_value_warnings(study: Study) -> list[str]:
    """A density does not settle a heating value, as both nitrogen and propane raise it."""
    if study.network is None or Gas().has_density(study.network.gas.density_kg_m3):
        return []
    left_at_default = [
        f"physics.{key}" for key in _KEYS if key not in study.physics.model_fields_set
    ]
    if not left_at_default:
        return []
    return [
        f"network.gas has a density of {study.network.gas.density_kg_m3:g} kg/m³, but keeps the "
        f"heating value of the default gas, of {Gas().density_kg_m3:.3g} kg/m³. The homes' flows "
        f"in kg, and so the pressures, may be far off. Set {' and '.join(left_at_default)}: the "
        "lower and higher values are about 38300000 and 42400000 for L-gas."
    ]
