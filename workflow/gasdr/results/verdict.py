"""The one test of an acceptable run: which limits it breaks.

The search for a cap, the summary's `violations` and the answer all come from `Judge.violations`.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.control.conditions import Criteria
from gasdr.control.gas_day import DayInRun

LIMITS = ("comfort", "safety", "cap", "supply", "pressure", "recovery")
# A flow this many times its limit, or a temperature this far past one, is the rounding of a sum.
FLOW_ROUNDING = 1 + 1e-9
_ROUNDING_K = 1e-9
# Where in its cycle a thermostat happens to be moves a home's coldest moment by about this much.
CYCLING_K = 0.5
# Homes have recovered once their shortfall is within this of the baseline's worst.
RECOVERED_K = 0.25


@dataclass(frozen=True)
class Extremes:
    """How far each home went, in K, over a run or a part of one. Arrays are [house]."""

    taking_part: np.ndarray
    shortfall: np.ndarray
    rise: np.ndarray
    coldest: np.ndarray


@dataclass(frozen=True)
class Evidence:
    """What a replay showed of one run."""

    homes: Extremes
    flow: np.ndarray  # kg/s, [control step]
    cap: np.ndarray | None  # likewise
    shortfall_by_step: np.ndarray  # K, [control step, (mean, largest) over homes]
    loses_pressure: Callable[[], bool]  # slow to work out, so done only when asked


def hourly_peak(flow: np.ndarray, step_s: float, hours: float = 1) -> float:
    """The largest mean over so many hours on end, or over the whole run if that is shorter."""
    times = np.arange(flow.size + 1) * step_s
    burnt = np.append(0, np.cumsum(flow)) * step_s
    span = min(hours * SECONDS_PER_HOUR, times[-1])
    starts = np.clip(np.append(times, times - span), 0, times[-1] - span)
    return (np.interp(starts + span, times, burnt) - np.interp(starts, times, burnt)).max() / span


@dataclass(frozen=True)
class Judge:
    """The criteria, with the baseline against which a run is held to them."""

    criteria: Criteria
    baseline: Evidence
    times: list[datetime]  # when each control step starts
    step_s: int
    scale: float  # the dwellings that a simulated home stands for

    def violations(self, run: Evidence, among: Collection[str] | None = None) -> list[str]:
        """The limits that a run breaks, of all or of those in `among`."""
        by_homes = self.broken_by(run.homes)
        breaks = {
            "comfort": lambda: "comfort" in by_homes,
            "safety": lambda: "safety" in by_homes,
            "cap": lambda: run.cap is not None and (run.flow > run.cap * FLOW_ROUNDING).any(),
            "supply": lambda: any(used > FLOW_ROUNDING for used in self.supply_used(run.flow)),
            "pressure": lambda: self.criteria.has_network and run.loses_pressure(),
            "recovery": lambda: self.still_behind(run)[-1],
        }
        return [limit for limit in LIMITS if (among is None or limit in among) and breaks[limit]()]

    def broken_by(self, homes: Extremes) -> list[str]:
        """The limits that homes' extremes alone can break, so that a part of a run can show it."""
        breaks = {
            "comfort": self.leaves_comfort_limits(homes),
            "safety": self.made_unsafe(homes).any(),
        }
        return [limit for limit, is_broken in breaks.items() if is_broken]

    def leaves_comfort_limits(self, homes: Extremes) -> bool:
        """Whether any participant falls too far below its reference course, or rises too far."""
        limits = self.criteria
        reached = (homes.shortfall, limits.max_shortfall_k), (homes.rise, limits.max_rise_k)
        return any(
            limit is not None and np.count_nonzero(homes.taking_part & (far > limit + _ROUNDING_K))
            for far, limit in reached
        )

    def made_unsafe(self, homes: Extremes) -> np.ndarray:
        """[house]. A programme answers for a cold home only if its thermostat would do better."""
        return homes.coldest < self._coldest_allowed

    def supply_used(self, flow: np.ndarray) -> tuple[float, float]:
        """The most that a flow takes of the hourly and the gas day's limit. NaN for no limit."""
        hourly = daily = np.nan
        if not self.criteria.contract:
            return hourly, daily
        contract = self.criteria.contract.for_simulated_homes(self.scale)
        if contract.hourly_kg:
            hourly = hourly_peak(flow, self.step_s) * SECONDS_PER_HOUR / contract.hourly_kg
        if contract.gas_day_kg:
            heaviest = max(day.gas_kg(flow, self.step_s) / day.share for day in self._gas_days)
            daily = heaviest / contract.gas_day_kg
        return hourly, daily

    def still_behind(self, run: Evidence) -> np.ndarray:
        """[control step]: whether the mean or largest shortfall is above the baseline's worst."""
        usual = self.baseline.shortfall_by_step.max(axis=0)
        return (run.shortfall_by_step > usual + RECOVERED_K).any(axis=1)

    @cached_property
    def _coldest_allowed(self) -> np.ndarray:
        usual, limit = self.baseline.homes.coldest, self.criteria.safety_k
        return np.where(usual < limit, usual - CYCLING_K, limit)

    @cached_property
    def _gas_days(self) -> list[DayInRun]:
        assert self.criteria.contract
        gas_day = self.criteria.contract.gas_day
        return gas_day.days_in_run(self.times, self.step_s, self.baseline.flow)


def limits_in(texts: Iterable[str]) -> list[str]:
    """Those named in any of these cells of the summary's `violations`."""
    named = {limit for text in texts for limit in text.split(",")}
    return [limit for limit in LIMITS if limit in named]
