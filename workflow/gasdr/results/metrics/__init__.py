"""The summary's measures. Each is a function of a run's outcome and its baseline's."""

from collections.abc import Callable

from gasdr.results.metrics import comfort, economics, energy, peaks
from gasdr.results.metrics.outcome import Outcome, Values


def verdict(outcome: Outcome, baseline: Outcome) -> Values:
    broken = outcome.judge(baseline).violations(outcome.evidence)
    return {"violations": ",".join(broken), "scale": outcome.scale}


METRICS: list[Callable[[Outcome, Outcome], Values]] = [
    verdict,
    comfort.discomfort,
    comfort.comfort_band,
    energy.gas,
    peaks.peaks,
    peaks.rebound,
    comfort.safety,
    energy.energy_balance,
    comfort.shortfall,
    comfort.recovery,
    comfort.overrides,
    peaks.gas_day,
    peaks.relief_per_home,
    peaks.cap_passed,
    peaks.supply,
    peaks.flattening,
    economics.programme_cost,
]
