"""What a calibration found. It is stored with `calibration.parquet`, and in the houses' facts."""

from pydantic import BaseModel

from gasdr.calibration.adjustment import Adjustment


class Score(BaseModel):
    """A prediction's errors on the judged days, in % of what was measured."""

    cv_rmse_pct: float  # the root mean square error of the intervals, over their mean
    bias_pct: float
    peak_pct: float  # of the sum of each day's highest interval
    peak_ratio: float  # that sum over the sum of the days' means


class HomeFigures(BaseModel):
    """The mean home, in terms that a meter can show. Shares are of the homes' UA."""

    ua_w_k: float
    balance_point_k: float
    lag_6h_share: float
    lag_48h_share: float
    wind_share_m_s: float
    sun_k: float
    lagged_sun_share: float
    night_drop_k: float
    base_load_kg_s: float


class Calibration(BaseModel):
    adjustment: Adjustment
    dwellings: float
    other_gas_shape: list[float] | None  # None where the study's own is kept
    homes_share: float | None

    is_hourly: bool
    shows_base_load: bool  # whether enough fitted days were too warm for heating
    searched: list[str]  # the fields of `adjustment` that this meter can show
    before: HomeFigures
    after: HomeFigures

    fitted_days: int
    judged_days: int
    coldest_hour_k: float
    coldest_day_k: float  # the lowest daily mean, of the days that were fitted or judged
    coldest_fitted_day_k: float  # the same, of the fitted days alone
    measured_peak_ratio: float
    score: Score
    regression_score: Score

    @property
    def errors_in_words(self) -> str:
        ours, other = self.score, self.regression_score
        days = f"{self.judged_days} cold days" if self.judged_days > 1 else "cold day"
        interval, peak = ("hourly", "peak hour") if self.is_hourly else ("daily", "gas")
        return (
            f"On the {days} kept from the fit, the homes' {interval} error is "
            f"{ours.cv_rmse_pct:.1f} % and their {peak} is off by {ours.peak_pct:+z.1f} %; a plain "
            f"regression has {other.cv_rmse_pct:.1f} % and {other.peak_pct:+z.1f} %."
        )
