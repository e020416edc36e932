"""What a study holds each of its runs to."""

from gasdr.control.conditions import Criteria
from gasdr.control.run import Run
from gasdr.control.supply import Contract
from gasdr.study.schema import Study


def contract_of(study: Study) -> Contract | None:
    heating_value = study.physics.higher_heating_value_j_kg
    return study.supply.contract(heating_value, study.gas_day) if study.supply else None


def criteria_of(study: Study, run: Run) -> Criteria:
    """A programme with no comfort limits of its own is held to the frontier's widest shortfall."""
    shortfall = rise = None
    if limits := run.comfort_limits:
        shortfall, rise = limits.max_shortfall_k, limits.max_rise_k
    elif study.frontier and run.controller.is_programme:
        shortfall = max(study.frontier.max_shortfall_k)
    return Criteria(
        max_shortfall_k=shortfall,
        max_rise_k=rise,
        safety_k=study.report.safety_temperature_k,
        contract=contract_of(study),
        has_network=study.network is not None,
    )
