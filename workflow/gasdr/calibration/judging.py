"""Which days are fitted and which judge the fit, and the errors on those."""

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import ZERO_CELSIUS_K
from gasdr.calibration.measurements import LEAST_DAYS, Measurements
from gasdr.calibration.record import Score
from gasdr.calibration.settings import Calibrate

_MOST_JUDGED_SHARE = 0.2
# A day's weight is 1, plus the square of how many spans it is colder than this.
_MILD_K, _SPAN_K = ZERO_CELSIUS_K + 15, 5


def split_days(measured: Measurements, settings: Calibrate) -> tuple[np.ndarray, np.ndarray]:
    """Whether each interval is fitted, and whether it is judged. No interval is both."""
    days, dates, label = measured.days, measured.dates, settings.meter.label
    count = min(settings.judged_days, int(_MOST_JUDGED_SHARE * len(days)))
    candidates, may_be_fitted = days[days["is_whole"]], np.ones(len(dates), bool)
    if settings.judge_from:
        first = pd.Timestamp(settings.judge_from)
        candidates, may_be_fitted = candidates.loc[first:], (dates < first).to_numpy()
        if (before := (days.index < first).sum()) < LEAST_DAYS or candidates.empty:
            cause = (
                f"judge_from leaves {before:,} days to fit and {len(candidates):,} to judge, and "
                f"calibration needs {LEAST_DAYS} and 1"
            )
            within = f"{days.index[0]:%Y-%m-%d} and {days.index[-1]:%Y-%m-%d}"
            raise InputError(label, "", cause, f"Give a date well between {within}")
    coldest = candidates["outdoor_k"].round(6).sort_values(kind="stable").index[:count]
    is_judged = dates.isin(coldest).to_numpy()
    if not measured.flow[is_judged].any():
        cause = "it has no whole cold day with gas, on which to judge a fit"
        raise InputError(label, "", cause, "Give readings of a winter, with fewer gaps")
    return may_be_fitted & ~is_judged, is_judged


def weights_of(measured: Measurements, is_fitted: np.ndarray) -> np.ndarray:
    """Each interval's weight in the fit. Cold days count for more, as a study is about them."""
    day_k = measured.dates.map(measured.days["outdoor_k"]).to_numpy()
    return is_fitted * (1 + np.square(np.maximum(_MILD_K - day_k, 0) / _SPAN_K))


def score_of(measured: Measurements, predicted: np.ndarray, is_judged: np.ndarray) -> Score:
    flows = pd.DataFrame({"measured": measured.flow, "predicted": predicted})[is_judged]
    errors, by_day = (
        flows["predicted"] - flows["measured"],
        flows.groupby(measured.dates[is_judged]),
    )
    peaks, means, mean = by_day.max().sum(), by_day.mean().sum(), flows["measured"].mean()
    return Score(
        cv_rmse_pct=100 * np.sqrt(np.square(errors).mean()) / mean,
        bias_pct=100 * errors.mean() / mean,
        peak_pct=100 * (peaks["predicted"] / peaks["measured"] - 1),
        peak_ratio=peaks["predicted"] / means["predicted"] if means["predicted"] else 1,
    )
