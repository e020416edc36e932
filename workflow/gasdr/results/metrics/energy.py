"""The gas that is burnt, saved and only deferred, and where its heat went."""

from gasdr.results.metrics.outcome import Outcome, Values, share_pct


def gas(outcome: Outcome, baseline: Outcome) -> Values:
    used, usual = (each.by_house["gas_kg"].sum() for each in (outcome, baseline))
    deferred = outcome.deferred_kg(baseline).sum()
    net = usual - used - deferred
    therms_per_kg, report = outcome.therms_per_kg, outcome.study.report
    return {
        "gas_kg": used,
        "gas_therms": used * therms_per_kg,
        "cost": used * therms_per_kg * report.price_per_therm,
        "co2_kg": used * therms_per_kg * report.co2_kg_per_therm,
        "gas_burnt_change_pct": share_pct(used - usual, usual),
        "gas_saved_kg": usual - used,
        "gas_deferred_kg": deferred,
        "gas_deferred_pct": share_pct(deferred, usual),
        "gas_saved_net_kg": net,
        "gas_saved_net_pct": share_pct(net, usual),
        "gas_saved_net_therms": net * therms_per_kg,
        "cost_saved_net": net * therms_per_kg * report.price_per_therm,
        "co2_saved_net_kg": net * therms_per_kg * report.co2_kg_per_therm,
        "other_gas_kg": outcome.by_house["other_gas_kg"].sum(),
    }


def energy_balance(outcome: Outcome, baseline: Outcome) -> Values:
    """Heat from furnaces and gains, less heat lost and heat stored, as a share of the largest."""
    by_house, houses = outcome.by_house, outcome.houses
    heat_j_kg = houses["efficiency"] * houses["heating_value_j_kg"]
    gained = ((by_house["gas_kg"] - by_house["other_gas_kg"]) * heat_j_kg).sum()
    gained += by_house["free_heat_j"].sum()
    warmer = outcome.whole_house_k("end") - outcome.whole_house_k("start")
    stored = (warmer * houses["capacitance_j_k"]).sum() * outcome.run.homes.mass_factor
    lost = by_house["heat_lost_j"].sum()
    return {"energy_imbalance": (gained - lost - stored) / max(gained, abs(lost), abs(stored), 1.0)}
