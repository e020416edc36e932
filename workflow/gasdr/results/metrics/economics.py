"""What a programme costs the utility for the relief that it gives, and what it does to bills."""

import numpy as np

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.results.metrics.outcome import Outcome, Values
from gasdr.results.metrics.peaks import peak_gas_day_kg


def bill_changes(outcome: Outcome, baseline: Outcome) -> np.ndarray:
    """For each home: its gas at its tariff, deferred gas included, less the incentive."""
    report, by_house = outcome.study.report, outcome.by_house
    more = by_house["billed_gas_kg"].to_numpy() - baseline.by_house["billed_gas_kg"].to_numpy()
    therms = (more + outcome.deferred_kg(baseline)) * outcome.therms_per_kg
    paid = by_house["taking_part"].to_numpy() * (report.incentive_per_home or 0)
    return therms * report.price_per_therm - (paid if outcome.run.controller.is_programme else 0)


def programme_cost(outcome: Outcome, baseline: Outcome) -> Values:
    report = outcome.study.report
    if report.incentive_per_home is None or not outcome.run.controller.is_programme:
        return {}
    homes, bills = outcome.by_house["taking_part"].sum(), bill_changes(outcome, baseline)
    hour = (baseline.hourly_peak - outcome.hourly_peak) * SECONDS_PER_HOUR * outcome.therms_per_kg
    day_kg = peak_gas_day_kg(baseline, baseline) - peak_gas_day_kg(outcome, baseline)
    day = day_kg * outcome.therms_per_kg
    value = hour * report.peak_hour_value_per_therm
    if report.peak_day_value_per_therm:  # else a run with no whole gas day would have no value
        value += day * report.peak_day_value_per_therm
    cost = homes * report.incentive_per_home
    return {
        "programme_cost": cost,
        "peak_hour_relief_therms": hour,
        "peak_day_relief_therms": day,
        "cost_per_peak_hour_therm": cost / hour if hour > 0 else np.nan,
        "cost_per_peak_day_therm": cost / day if day > 0 else np.nan,
        "relief_value": value,
        "break_even_incentive": value / homes if homes else np.nan,
        "bill_change_mean": bills.mean(),
        "bill_change_min": bills.min(),
        "bill_change_max": bills.max(),
    }
