"""Each customer's fit, with its intervals and held-out errors, or why they are left out."""

from typing import Any

import numpy as np
import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR, ZERO_CELSIUS_K
from gasdr.files.times.clocks import DAY
from gasdr.houses.bills.regression import LEAST_BILLS, regress, running_sum
from gasdr.houses.constants import ASSUMED_EFFICIENCY

COVERAGE, _HALF_WIDTH_SD = 0.9, 1.645  # of an interval, and its half-width in standard deviations
# The regression's coefficients in its order, each as the stem and the unit of its columns.
COEFFICIENTS = (("slope", "_w_k"), ("balance_point", "_k"), ("base_load", "_w"))

_LEAST_WEATHER = 0.9  # share of a bill's days
_HEATING_BELOW_K = ZERO_CELSIUS_K + 15
_LEAST_RANGE_K = 6  # between the coldest bill and the mildest, within the heating range
_LEAST_SLOPE_W_K = 20  # a water heater alone has about 8, and a small flat 50
_LARGEST_SLOPE_W_K = 5000
_LOOSEST_SLOPE, _LARGEST_ERROR_PCT = 0.35, 50


def fit_customers(customers: pd.DataFrame, bills: pd.DataFrame, days: pd.DataFrame) -> pd.DataFrame:
    """One row a customer, from the tables of `CustomerBills` and `DailyWeather`."""
    codes, stations = customers["station"].factorize()
    parts = [
        _fit_at_station(own, days[days["station"] == stations[code]])
        for code, own in bills.groupby(codes[bills["customer"]])
    ]
    fits = customers.join(pd.concat([part for part, _ in parts]))
    fits["bills"] = fits["bills"].fillna(0).astype(int)
    fits["bills_without_weather"] = fits["bills_without_weather"].fillna(0).astype(int)
    roots = np.full((len(fits), 3, 3), np.nan)
    for part, own in parts:
        roots[part.index] = own
    spread = np.sqrt((roots * roots).sum(axis=1))
    for (stem, unit), sd in zip(COEFFICIENTS, spread.T, strict=True):
        fits[f"{stem}_low{unit}"] = (fits[stem + unit] - _HALF_WIDTH_SD * sd).clip(lower=0)
        fits[f"{stem}_high{unit}"] = fits[stem + unit] + _HALF_WIDTH_SD * sd
    efficiency = fits.reindex(columns=["efficiency"])["efficiency"].fillna(ASSUMED_EFFICIENCY)
    for part in ("", "_low", "_high"):
        fits[f"ua{part}_w_k"] = fits[f"slope{part}_w_k"] * efficiency
    fits["reason"] = _reasons(fits, spread[:, 0])
    return fits.assign(accepted=fits["reason"] == "", covariance_root=list(roots.reshape(-1, 9)))


def _fit_at_station(bills: pd.DataFrame, days: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """The fits of one weather station's customers, and their covariances' Cholesky roots."""
    calendar = pd.date_range(days["day"].min(), days["day"].max())
    outdoor_k = days.set_index("day")["temperature_k"].reindex(calendar).to_numpy()
    length = ((bills["end"] - bills["start"]) / DAY).to_numpy()
    first, end = (
        ((bills[name] - calendar[0]) // DAY).to_numpy().clip(0, len(calendar))
        for name in ("start", "end")
    )

    def over_each_bill(daily: np.ndarray) -> np.ndarray:
        sums = running_sum(daily)
        return np.asarray(sums[end] - sums[first])

    known = over_each_bill(np.isfinite(outdoor_k).astype(float))
    has_weather = pd.Series(known >= _LEAST_WEATHER * length, bills["customer"].to_numpy())
    kept = has_weather.to_numpy()
    used = pd.DataFrame(
        {
            "customer": has_weather.index,
            "days": length,
            "gas_w": bills["gas_j"].to_numpy() / (length * 24 * SECONDS_PER_HOUR),
            "outdoor_k": over_each_bill(np.nan_to_num(outdoor_k)) / known.clip(1),
        }
    )[kept].reset_index(drop=True)
    counts = has_weather.groupby(level=0).agg(["sum", "size"])
    starts = running_sum(counts["sum"].to_numpy())
    found = regress(starts, first[kept], end[kept], used["gas_w"].to_numpy(), outdoor_k)
    fits = pd.DataFrame(found.estimate, counts.index, [stem + unit for stem, unit in COEFFICIENTS])
    fits = fits.assign(bills=counts["sum"], bills_without_weather=counts["size"] - counts["sum"])
    return fits.join(_held_out(used, found.held_out_w)), found.covariance_root


def _held_out(bills: pd.DataFrame, predicted_w: np.ndarray) -> pd.DataFrame:
    """By customer: CV(RMSE) over all their bills, and the signed error on the coldest."""
    error_w, days = predicted_w - bills["gas_w"], bills["days"]
    sums = pd.DataFrame(
        {"days": days, "gas": days * bills["gas_w"], "square": days * error_w * error_w}
    )
    sums = sums.groupby(bills["customer"]).sum(min_count=1)
    outdoor_k = bills.groupby("customer")["outdoor_k"]
    coldest = outdoor_k.idxmin()
    on_coldest = 100 * error_w / bills["gas_w"].where(bills["gas_w"] > 0)
    return pd.DataFrame(
        {
            "days": sums["days"],
            "mean_gas_w": sums["gas"] / sums["days"],
            "coldest_bill_k": outdoor_k.min(),
            "mildest_bill_k": outdoor_k.max(),
            "held_out_error_pct": 100 * np.sqrt(sums["square"] * sums["days"]) / sums["gas"],
            "coldest_bill_error_pct": on_coldest[coldest].set_axis(coldest.index),
        }
    )


def _reasons(fits: pd.DataFrame, slope_sd: np.ndarray) -> np.ndarray:
    """Why each customer is left out, in words that follow "left out for". Empty if kept."""
    slope = fits["slope_w_k"]
    range_k = fits["mildest_bill_k"].clip(upper=_HEATING_BELOW_K) - fits["coldest_bill_k"]
    is_loose = (slope_sd > _LOOSEST_SLOPE * slope) | (
        fits["held_out_error_pct"] > _LARGEST_ERROR_PCT
    )
    reasons = {
        f"fewer than {LEAST_BILLS} usable bills": fits["bills"] < LEAST_BILLS,
        "bills that do not span both cold and mild weather": range_k < _LEAST_RANGE_K,
        "no sign of heating with gas": slope < _LEAST_SLOPE_W_K,
        "gas that follows the weather too loosely": is_loose,
        "too much gas for one home": slope > _LARGEST_SLOPE_W_K,
    }
    return np.select(list(reasons.values()), list(reasons), "")


def weather_facts(days: pd.DataFrame) -> dict[str, Any]:
    """The mean temperature of the days that need heat, and each station's coldest day, in K."""
    kelvin = days["temperature_k"]
    heating = kelvin[kelvin < _HEATING_BELOW_K]
    return {
        "heating_day_k": round(heating.mean(), 6) if len(heating) else _HEATING_BELOW_K,
        "coldest_day_k": kelvin.groupby(days["station"]).min().to_dict(),
    }
