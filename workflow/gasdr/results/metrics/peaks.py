"""The peak over a control step, an hour and a gas day, the rebound, and the cap."""

import numpy as np

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.control.gas_day import DayInRun
from gasdr.results.metrics.outcome import Outcome, Values, share_pct
from gasdr.results.verdict import FLOW_ROUNDING, hourly_peak

# The whole of a day that the run cuts short is only estimated, so it must win by a margin: a small
# one to be the peak day, and a wide one to show that the run misses the peak day.
_CLEARLY_HEAVIER, _FAR_HEAVIER = 1.01, 1.05


def peaks(outcome: Outcome, baseline: Outcome) -> Values:
    peak, usual = outcome.flow.max(), baseline.flow.max()
    hourly, usual_hourly = outcome.hourly_peak, baseline.hourly_peak
    hour = outcome.flow.argmax() * outcome.run.control_step_s / SECONDS_PER_HOUR
    return {
        "peak_kg_s": peak,
        "peak_hour": hour if peak else np.nan,
        "peak_cut_pct": share_pct(usual - peak, usual),
        "peak_hourly_kg_s": hourly,
        "peak_hourly_cut_pct": share_pct(usual_hourly - hourly, usual_hourly),
        "cap_kg_s": np.nan if outcome.cap is None else outcome.cap.max(),
    }


def flattening(outcome: Outcome, baseline: Outcome) -> Values:
    """How far the baseline's peak hour stands above its heaviest 24 hours, and what that yields."""
    step_s, usual = outcome.run.control_step_s, baseline.hourly_peak
    day = ratio = flattened = np.nan
    if usual and baseline.flow.size >= outcome.run.steps(24):
        day = hourly_peak(baseline.flow, step_s, hours=24)
        ratio, flattened = usual / day, flattening_pct(outcome.hourly_peak, usual, day)
    return {
        "baseline_day_mean_kg_s": day,
        "baseline_peak_ratio": ratio,
        "flattening_cut_pct": flattened,
    }


def flattening_pct(peak: float, baseline_peak: float, baseline_day_mean: float) -> float:
    """The points of the hourly peak's cut that lie above the baseline's heaviest day's mean."""
    return share_pct(max(baseline_peak - max(peak, baseline_day_mean), 0), baseline_peak)


def _whole_day_kg(day: DayInRun, baseline: Outcome) -> float:
    return day.gas_kg(baseline.flow, baseline.run.control_step_s) / day.share


def _peak_day(baseline: Outcome) -> DayInRun | None:
    """The baseline's heaviest gas day that is at least half in the run. A short run has none."""
    if baseline.flow.size < baseline.run.steps(23):
        return None

    def weight(day: DayInRun) -> float:
        return _whole_day_kg(day, baseline) / (1 if day.share == 1 else _CLEARLY_HEAVIER)

    known = (day for day in baseline.gas_days if len(day.steps) >= baseline.run.steps(12))
    return max(known, key=weight, default=None)


def peak_gas_day_kg(outcome: Outcome, baseline: Outcome) -> float:
    """The gas of the baseline's peak day or, if the run burns more on a whole day, of that one.

    Where the run cuts the peak day short, another day is scaled down to the same share.
    """
    if not (peak := _peak_day(baseline)):
        return np.nan
    days = [peak, *(day for day in baseline.gas_days if day.share == 1)]
    step_s = outcome.run.control_step_s
    return max(day.gas_kg(outcome.flow, step_s) * (peak.share / day.share) for day in days)


def gas_day(outcome: Outcome, baseline: Outcome) -> Values:
    peak, usual = peak_gas_day_kg(outcome, baseline), peak_gas_day_kg(baseline, baseline)
    day, step_h = _peak_day(baseline), outcome.run.control_step_s / SECONDS_PER_HOUR
    heaviest = max(_whole_day_kg(each, baseline) for each in baseline.gas_days)
    return {
        "peak_gas_day_kg": peak,
        "peak_gas_day_cut_pct": share_pct(usual - peak, usual),
        "peak_gas_day_part_hours": len(day.steps) * step_h if day and day.share < 1 else np.nan,
        "peak_gas_day_missed": not day or heaviest > _FAR_HEAVIER * _whole_day_kg(day, baseline),
    }


def relief_per_home(outcome: Outcome, baseline: Outcome) -> Values:
    """The gas that is not burnt in the peak hour and on the peak gas day, for each participant."""
    homes = outcome.by_house["taking_part"].sum() or np.nan
    hour_kg = (baseline.hourly_peak - outcome.hourly_peak) * SECONDS_PER_HOUR
    day_kg = peak_gas_day_kg(baseline, baseline) - peak_gas_day_kg(outcome, baseline)
    return {
        "peak_hour_relief_per_home_kg": hour_kg / homes,
        "peak_day_relief_per_home_kg": day_kg / homes,
    }


def rebound(outcome: Outcome, baseline: Outcome) -> Values:
    """The peak just after the event, and how far it is above the baseline's in the same hours."""
    run, peak, usual = outcome.run, np.nan, np.nan
    if outcome.event_end_hours is not None:
        first, last = map(run.steps, outcome.event_end_hours)
        after = slice(first, last + max(run.steps(outcome.study.report.rebound_hours), 1))
        if first < outcome.flow.size:
            peak, usual = outcome.flow[after].max(), baseline.flow[after].max()
    return {"rebound_peak_kg_s": peak, "rebound_pct": share_pct(peak - usual, usual)}


def cap_passed(outcome: Outcome, baseline: Outcome) -> Values:
    """Only other gas, and homes that are released or on their own thermostats, can pass a cap."""
    keys = (
        "cap_passed_hours",
        "cap_passed_first_hour",
        "cap_passed_pct",
        "other_gas_over_cap_hours",
    )
    if outcome.cap is None:
        return dict.fromkeys(keys, np.nan)
    step_h, allowed = outcome.run.control_step_s / SECONDS_PER_HOUR, outcome.cap * FLOW_ROUNDING
    over = np.flatnonzero(outcome.flow > allowed)
    most = 100 * (outcome.flow[over] / outcome.cap[over] - 1).max(initial=0)
    by_other_gas = (outcome.by_step["other_gas_kg_s"] > allowed).sum() * step_h
    values = (
        over.size * step_h,
        outcome.by_step["hour"][over[0]] if over.size else np.nan,
        most,
        by_other_gas,
    )
    return dict(zip(keys, values, strict=True))


def supply(outcome: Outcome, baseline: Outcome) -> Values:
    """The most that is used of each limit of the contract. Over 100 %, it is passed."""
    if not outcome.study.supply:
        return {}
    hourly, daily = outcome.judge(baseline).supply_used(outcome.flow)
    return {"hourly_limit_used_pct": 100 * hourly, "gas_day_limit_used_pct": 100 * daily}
