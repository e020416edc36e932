"""Which days of a log are fitted and judged, and whether the log can bear a fit at all."""

from datetime import date

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR, to_kelvin
from gasdr.houses.logs.reading.log_file import LeftOut
from gasdr.houses.logs.reading.series import Log
from gasdr.houses.logs.settings import Logs, Period
from gasdr.physics.low_pass import low_pass

COLD_BELOW_K = to_kelvin(12, "C")  # above this, windows are open and air conditioners run
_MASS_MEMORY_H = 10
_MAX_UNKNOWN_PAST = 0.15
_LEAST_DAYS = {"fit on": 7, "judge on": 2}
_LEAST_FIRING = 0.02
_LEAST_SPREAD_K = 0.03
_HEATING_DAY_BELOW_K = to_kelvin(15, "C")
_REFUSED_CORRELATION, _DOUBTED_CORRELATION = 0.6, 0.8
_EPOCH = date(1970, 1, 1)


def complete_steps(log: Log) -> np.ndarray:
    return np.isfinite(log.indoor_k + log.outdoor_k + log.firing)


def usable_steps(log: Log) -> np.ndarray:
    """Cold steps that are logged in full, with enough of a past to know the mass."""
    missing = np.isnan(log.filled(log.indoor_k, 2 * SECONDS_PER_HOUR))
    unknown = low_pass(missing.astype(float), _MASS_MEMORY_H * log.per_hour, start=1.0)
    return complete_steps(log) & (log.outdoor_k < COLD_BELOW_K) & (unknown < _MAX_UNKNOWN_PAST)


def split_days(log: Log, settings: Logs) -> tuple[np.ndarray, np.ndarray]:
    """The steps to fit on and those to judge on."""

    def within(period: Period) -> np.ndarray:
        return ((period[0] - _EPOCH).days <= log.day) & (log.day <= (period[1] - _EPOCH).days)

    fit, judge = settings.fit_period, settings.judge_period
    if judge:
        return within(fit) if fit else ~within(judge), within(judge)
    if fit:
        return within(fit), ~within(fit)
    days = np.unique(log.day[usable_steps(log)])
    judged = np.isin(log.day, days[np.arange(len(days)) // 3 % 4 == 2])  # 3 days in every 12
    return ~judged, judged


def daily_means(log: Log, chosen: np.ndarray, **more: np.ndarray) -> pd.DataFrame:
    """One row for each chosen day that is cool and logged nearly in full, with its means."""
    columns = {"indoor": log.indoor_k, "outdoor": log.outdoor_k, "firing": log.firing, **more}
    known = chosen & complete_steps(log)
    days = pd.DataFrame(columns)[known].groupby(log.day[known])
    means = days.mean()[days.size() >= 20 * log.per_hour]
    return means[means["outdoor"] < _HEATING_DAY_BELOW_K]


def screen(log: Log, chosen: np.ndarray, days_fitted: float, days_judged: float) -> list[str]:
    """Raises for a log that is of no use, and returns cautions."""
    for (purpose, least), held in zip(_LEAST_DAYS.items(), (days_fitted, days_judged), strict=True):
        if held < least:
            log.check_coverage()
            raise LeftOut(
                f"it is too short ({held:.1f} days): {least} days of readings under 12 °C are "
                f"needed to {purpose}"
            )
    cold = chosen & complete_steps(log) & (log.outdoor_k < COLD_BELOW_K)
    if log.indoor_k[cold].std() < _LEAST_SPREAD_K:
        raise LeftOut("its indoor temperature is constant, as from a stuck sensor or a set point")
    if (firing := log.firing[cold].mean()) < _LEAST_FIRING:
        raise LeftOut(f"it hardly heats ({100 * firing:.1f} % of the time under 12 °C)")
    if log.firing[cold].std() < 1e-3:
        raise LeftOut("its run time is constant")
    days = daily_means(log, chosen)
    if len(days) < 4:
        raise LeftOut(f"it is too short ({len(days)} days): few cool days are logged in full")
    correlation = _correlation(days["firing"], days["indoor"] - days["outdoor"])
    if correlation < _REFUSED_CORRELATION:
        raise LeftOut(
            f"it does not follow its weather (correlation {correlation:z.2f}). Check the weather, "
            "and for other heating"
        )
    return ["it follows its weather only loosely"] if correlation < _DOUBTED_CORRELATION else []


def _correlation(one: pd.Series, other: pd.Series) -> float:
    x, y = (each.to_numpy() - each.mean() for each in (one, other))
    return float((x * y).sum() / (np.sqrt((x * x).sum() * (y * y).sum()) + 1e-12))
