"""Who gets cold, by how much and for how long."""

import numpy as np

from gasdr.base.units import FAHRENHEIT_PER_KELVIN, SECONDS_PER_HOUR, from_kelvin
from gasdr.control.controllers.decentralized import Decentralized
from gasdr.results.metrics.outcome import Outcome, Values


def discomfort(outcome: Outcome, baseline: Outcome) -> Values:
    deviation = outcome.by_house["deviation_f"]
    below, usual = (each.by_house["degree_hours_k"].mean() for each in (outcome, baseline))
    return {
        "deviation_mean_f": deviation.mean(),
        "deviation_max_f": deviation.max(),
        "deviation_min_f": deviation.min(),
        "deviation_std_f": deviation.std(ddof=1),
        "deviation_median_f": deviation.median(),
        "deviation_mean_added_f": deviation.mean() - baseline.by_house["deviation_f"].mean(),
        "degree_hours_f": below * FAHRENHEIT_PER_KELVIN,
        "degree_hours_added_f": (below - usual) * FAHRENHEIT_PER_KELVIN,
    }


def comfort_band(outcome: Outcome, baseline: Outcome) -> Values:
    controller, by_house = outcome.run.controller, outcome.by_house
    if not isinstance(controller, Decentralized) or controller.comfort_band_k is None:
        return {"homes_outside_band": np.nan}
    outside = by_house["deviation_f"] > controller.comfort_band_k * FAHRENHEIT_PER_KELVIN + 1e-6
    return {"homes_outside_band": int((outside & by_house["taking_part"]).sum())}


def _first_unsafe_hour(outcome: Outcome) -> float:
    """The end of the first control step at which some home is below the safety temperature."""
    coldest = outcome.by_step["indoor_coldest_k"].to_numpy()
    unsafe = np.flatnonzero(coldest < outcome.study.report.safety_temperature_k)
    return (
        (unsafe[0] + 1) * outcome.run.control_step_s / SECONDS_PER_HOUR if unsafe.size else np.nan
    )


def safety(outcome: Outcome, baseline: Outcome) -> Values:
    coldest, usual = (each.by_house["coldest_k"].to_numpy() for each in (outcome, baseline))
    limit = outcome.study.report.safety_temperature_k
    below, cold_anyway = coldest < limit, usual < limit
    made_unsafe = outcome.judge(baseline).made_unsafe(outcome.evidence.homes)
    return {
        "coldest_indoor_f": from_kelvin(coldest.min(), "F"),
        "coldest_indoor_change_f": (coldest.min() - usual.min()) * FAHRENHEIT_PER_KELVIN,
        "homes_below_safety": int(below.sum()),
        "first_unsafe_hour": _first_unsafe_hour(outcome),
        "homes_below_safety_added": int(below.sum() - cold_anyway.sum()),
        "homes_made_unsafe": int(made_unsafe.sum()),
        "homes_cold_anyway": int(cold_anyway.sum()),
    }


def shortfall(outcome: Outcome, baseline: Outcome) -> Values:
    by_house, run = outcome.by_house, outcome.run
    short, rise, taking_part = (by_house[key] for key in ("shortfall_k", "rise_k", "taking_part"))
    broken = outcome.judge(baseline).violations(outcome.evidence, ["comfort", "cap"])
    return {
        "homes_taking_part": int(taking_part.sum()) if run.controller.is_programme else 0,
        "shortfall_mean_f": short.mean() * FAHRENHEIT_PER_KELVIN,
        "shortfall_max_f": short.max() * FAHRENHEIT_PER_KELVIN,
        "shortfall_taking_part_max_f": short[taking_part].max() * FAHRENHEIT_PER_KELVIN,
        "rise_max_f": rise.max() * FAHRENHEIT_PER_KELVIN,
        "within_limits": not broken if run.comfort_limits else np.nan,
    }


def recovery(outcome: Outcome, baseline: Outcome) -> Values:
    """From the moment of the largest mean shortfall until the mean and the worst are back."""
    behind = outcome.judge(baseline).still_behind(outcome.evidence)
    back = np.flatnonzero(~behind[outcome.by_step["shortfall_mean_k"].argmax() :])
    hours = back[0] * outcome.run.control_step_s / SECONDS_PER_HOUR if back.size else np.nan
    return {"recovery_hours": hours, "recovered": not behind[-1]}


def overrides(outcome: Outcome, baseline: Outcome) -> Values:
    hours = outcome.by_house["override_hours"]
    return {"homes_overriding": int((hours > 0).sum()), "override_hours_total": hours.sum()}
