"""Calibration against meters whose homes are known, and against Prague's."""

import itertools
import re

import numpy as np
import pandas as pd
import pytest

import metered_town as towns
import simulated_bills as truth
from gasdr.calibration.adjustment import Adjustment
from gasdr.calibration.least_squares import normal_equations, solve_within
from gasdr.errors import InputError
from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics
from gasdr.notebook import run_study
from gasdr.physics.fleet import Fleet
from gasdr.presentation.answer import wordings
from gasdr.presentation.charts import make_charts
from gasdr.presentation.report import headline, report_html
from gasdr.presentation.selection import answered
from gasdr.presentation.view import View
from measured_meters import ochre_errors, prague_scores
from metered_town import record_of

THERMS_AN_HOUR = 3600 * 52.2e6 / truth.THERM_J  # in 1 kg/s
DAYS = 240


@pytest.fixture(scope="module")
def known():
    return towns.town(DAYS)


def calibrated(folder, known, meter=None, more=None, **calibrate):
    folder.mkdir(exist_ok=True)
    meter = towns.meter_table(known.therms) if meter is None else meter
    keys = towns.study_keys(folder, meter, known.outdoor_k, **calibrate)
    keys["houses"]["generate"]["count"] = 40
    return run_study(keys | (more or {}), folder / "out", audit=True)


def words_of(results):
    view = View(results.folder)
    return wordings(view, answered(view)[0])[0]


def test_bounded_least_squares_against_every_active_set():
    random = np.random.default_rng(0)
    for _ in range(30):
        columns, target = random.normal(size=(2, 40)), random.normal(size=40)
        slots, weights = np.arange(40) % 2, random.uniform(0, 2, 40)
        low, high = np.array([-0.1, 0.05, 0, 0]), np.array([0.1, 0.3, np.inf, np.inf])
        design = np.vstack([columns, slots == 0, slots == 1]).T * np.sqrt(weights)[:, None]
        wanted, candidates = target * np.sqrt(weights), []
        for fixed in itertools.product(*zip(low, high, [np.nan] * 4, strict=True)):
            x, free = np.array(fixed), np.isnan(fixed)
            if not np.isinf(x).any():
                x[free] = np.linalg.lstsq(design[:, free], wanted - design[:, ~free] @ x[~free])[0]
                candidates += [x] if ((low <= x) & (x <= high)).all() else []
        best = min(candidates, key=lambda x: np.square(design @ x - wanted).sum())
        found = solve_within(*normal_equations(columns, slots, target, weights), low, high)
        np.testing.assert_allclose(found, best, atol=1e-9)


def test_a_size_factor_changes_gas_and_no_temperature(known):
    houses = known.houses.assign(stack_w_k2=1.0, solar_aperture_m2=3.0, lagged_loss_6h_w_k=9.0)
    larger = Adjustment(size_factor=2).applied_to(houses)
    before, after = Fleet.of(houses, 60), Fleet.of(larger, 60)
    for name, values in before._asdict().items():
        factor = 2 if name == "burn_rate" else 1
        np.testing.assert_allclose(getattr(after, name), factor * values, err_msg=name)
    again = complete(larger.drop(columns="house"), Physics())
    np.testing.assert_allclose(larger[["alpha", "beta"]], again[["alpha", "beta"]])


def test_known_figures_are_recovered_and_a_colder_snap_is_predicted(known, tmp_path):
    record, peak_error = towns.recovered(tmp_path, known, noise=0.05)
    found, true = towns.found_figures(record), towns.known_figures(known)
    assert found["ua_w_k"] == pytest.approx(true["ua_w_k"], rel=0.04)
    assert found["base_load_kg_s"] == pytest.approx(true["base_load_kg_s"], rel=0.05)
    assert found["balance_point_k"] == pytest.approx(true["balance_point_k"], abs=0.4)
    assert found["lag_48h_share"] + found["lag_6h_share"] == pytest.approx(0.4, abs=0.05)
    assert found["night_drop_k"] == pytest.approx(true["night_drop_k"], abs=0.2)
    shape = truth._OTHER_GAS / truth._OTHER_GAS.mean()
    assert np.abs(record["other_gas_shape"] - shape).mean() < 0.12
    assert abs(peak_error) < 0.06


def test_prague_is_predicted_a_year_ahead(reference, monkeypatch, tmp_path):
    monkeypatch.setenv("GASDR_MIRROR", str(reference("mirror")))
    monkeypatch.chdir(tmp_path)
    errors = prague_scores().loc["all 40 days", "predicted"]
    assert errors["cv_rmse"] <= 9.3 and abs(errors["peak"]) <= 3


def test_the_fit_never_sees_the_judged_days(known, tmp_path):
    first = calibrated(tmp_path / "a", known)
    rows = first.read("calibration")
    coldest = np.sort(truth.by_day(known.outdoor_k).argsort()[:10])
    assert np.array_equal(np.flatnonzero(truth.by_day(rows["judged"].to_numpy())), coldest)
    assert (rows["judged"] != rows["fitted"]).all()
    np.testing.assert_allclose(rows["measured_kg_s"] * THERMS_AN_HOUR, known.therms, atol=0.006)

    heavier = towns.meter_table(known.therms * np.where(rows["judged"], 1.3, 1))
    second = calibrated(tmp_path / "b", known, heavier)
    pd.testing.assert_frame_equal(first.houses, second.houses, check_exact=True)
    for key in ("predicted_kg_s", "regression_kg_s"):
        assert second.read("calibration")[key].equals(rows[key])

    judged = second.read("calibration").query("judged")
    error = judged["predicted_kg_s"] - judged["measured_kg_s"]
    cv = 100 * np.sqrt((error**2).mean()) / judged["measured_kg_s"].mean()
    peaks = judged.groupby(judged["time"].dt.date)[["predicted_kg_s", "measured_kg_s"]].max().sum()
    low = 100 * (1 - peaks.iloc[0] / peaks.iloc[1])
    said = f"poorly: on its coldest days their peak is {low:.1f} % too low, and hours are off by"
    assert f"{said} {cv:.1f} %" in headline(View(second.folder))
    assert f"error is {cv:.1f} % and their peak hour is off by {-low:.1f} %" in (
        words_of(second).calibration
    )
    ratios = peaks / (judged[peaks.index].sum() / 24)
    said = f"then {ratios.iloc[0]:.2f} times the day's mean, and the meter's {ratios.iloc[1]:.2f}."
    assert said in words_of(second).calibration
    assert "poorly" not in headline(View(first.folder))


def test_the_studys_baseline_is_what_was_judged(known, tmp_path):
    """Over a month of the meter's own weather, in the town's amounts, whatever the homes' share."""
    days = {"start": "2021-12-20 00:00", "hours": 30 * 24, "timezone": truth.ZONE}
    for share in (None, 0.4):
        folder = tmp_path / str(share)
        month = {"weather": {"month": {"file": str(folder / "weather.csv"), **days}}}
        results = calibrated(folder, known, more=month, homes_share=share)
        flow, scale = results.read("flow"), results.summary["scale"].item()
        hourly = flow["gas_kg_s"].to_numpy().reshape(-1, 6).mean(axis=1)[240:] * scale
        rows = results.read("calibration").set_index("time").loc["2021-12-30":"2022-01-18"]
        for over in (truth.by_day, lambda hours: hours.reshape(-1, 24).mean(axis=0)):
            expected = over(rows["predicted_kg_s"].to_numpy())
            np.testing.assert_allclose(over(hourly), expected, rtol=0.05)
        assert hourly.mean() == pytest.approx(rows["measured_kg_s"].mean(), rel=0.02)
        assert 40 * scale == pytest.approx(towns.DWELLINGS * (share or 1), rel=0.12)
        assert ("set homes_share" in words_of(results).caveat) == (share is None)
    assert flow["non_residential_kg_s"].sum() / flow["gas_kg_s"].sum() == pytest.approx(
        0.6, abs=0.01
    )


def test_load_that_is_not_homes_counts_in_caps_and_on_no_bill(known, tmp_path):
    tariff = {"dear": [3.0] * 12 + [1.0] * 12}
    more = {
        "coldest_first": {"peak_fraction": 0.9},
        "decentralized": {"comfort_band_k": 1, "look_ahead_hours": 1, "tariff": tariff},
        "report": {"incentive_per_home": 0},
        "mass_factor": [1, 2],
    }
    part = calibrated(tmp_path / "a", known, more=more, homes_share=0.25)
    whole = calibrated(tmp_path / "b", known, more=more | {"coldest_first": None})
    flows = part.read("flow")
    assert flows.groupby("hour")["non_residential_kg_s"].nunique().max() == 1
    for run in part.summary.query("controller == 'coldest_first'").itertuples():
        own = flows[flows["run"] == run.run]
        assert own["gas_kg_s"].max() <= run.cap_kg_s * (1 + 1e-9)
        assert (own["gas_kg_s"] >= own["other_gas_kg_s"] * (1 - 1e-9)).all()
        assert (own["other_gas_kg_s"] > own["non_residential_kg_s"]).all()
    runs = whole.summary["run"].tolist()
    billed = (each.read("house_results", runs)["billed_gas_kg"] for each in (part, whole))
    np.testing.assert_allclose(*billed, rtol=1e-3)
    assert "no programme touches the 75 % that is not homes'" in words_of(part).calibration


def test_a_daily_meter_leaves_the_days_shape_alone(known, tmp_path):
    results = calibrated(tmp_path, known, towns.daily(towns.meter_table(known.therms)))
    plain = calibrated(tmp_path / "plain", known, more={"calibrate": None})
    kept = ["night_drop_k", "sun_w", "capacitance_j_k", "coupling_w_k", "set_point"]
    pd.testing.assert_frame_equal(results.houses[kept], plain.houses[kept])
    ratio = results.read("flow")["other_gas_kg_s"] / plain.read("flow")["other_gas_kg_s"]
    assert ratio.std() < 1e-9 and ratio.mean() != pytest.approx(1, abs=0.05)
    assert len(results.read("calibration")) == DAYS
    assert record_of(results)["score"]["cv_rmse_pct"] < 2
    assert "A daily meter cannot show the peak hour" in words_of(results).caveat
    assert "Measured and predicted gas" in report_html(View(results.folder))
    assert "Against the meter" not in report_html(View(plain.folder))
    assert not (plain.folder / "calibration.parquet").exists()


def test_each_draw_is_calibrated_to_the_stated_dwellings(known, tmp_path):
    houses = {"generate": {"count": 30, "stock": "realistic", "seed": [4, 5]}}
    more = {"houses": houses, "other_gas_shape": [1] * 12 + [2] * 12}
    results = calibrated(tmp_path, known, more=more, dwellings=towns.DWELLINGS)
    assert set(results.summary["scale"]) == {towns.DWELLINGS / 30}
    draws = [results.read(f"draws/{seed}") for seed in (4, 5)]
    pd.testing.assert_frame_equal(draws[0], results.houses)
    assert not draws[0]["ua_w_k"].equals(draws[1]["ua_w_k"])
    slope = "ua_w_k / efficiency / heating_value_j_kg"
    for draw in draws:
        assert draw.eval(slope).mean() == pytest.approx(known.houses.eval(slope).mean(), rel=0.06)
    other = results.read("flow").groupby("run")["other_gas_kg_s"]
    np.testing.assert_allclose(other.max() / other.min(), 2)


def test_an_hourly_meter_shows_what_bills_cannot(known, tmp_path):
    outdoor_k = truth.climate(400)
    daily_w = 500 + np.arange(200, 400, 20) * np.maximum(288 - truth.by_day(outdoor_k)[:, None], 0)
    truth.bills_of(daily_w).to_csv(tmp_path / "bills.csv", index=False)
    truth.daily_table(outdoor_k).to_csv(tmp_path / "days.csv", index=False)
    bills = {"file": str(tmp_path / "bills.csv"), "weather": str(tmp_path / "days.csv")}
    more = {"houses": {"bills": bills | {"timezone": truth.ZONE}}}
    hourly = towns.meter_table(known.therms)
    for meter in (hourly, towns.daily(hourly)):
        caveat = words_of(calibrated(tmp_path, known, meter, more)).caveat
        assert ("an hourly meter of these homes would show it" in caveat) == (meter is not hourly)
        assert "Bills do not show how fast homes cool" in caveat


def test_the_report_says_how_far_the_scenario_lies_beyond_the_meter(known, tmp_path):
    coldest = truth.by_day(known.outdoor_k).min()
    more = {"report": {"temperature_unit": "C"}}
    results = calibrated(tmp_path, known, more=more, coldest_day_k=coldest - 14, note="<b>Ours.")
    words, view = words_of(results), View(results.folder)
    said = re.search(r"average (\S+) °C, which is (\S+) °C below", words.calibration)
    assert list(map(float, said.groups())) == pytest.approx([coldest - 14 - 273.15, 14], abs=0.15)
    assert "data from colder days would help" in words.caveat and "<b>Ours." in words.caveat
    assert "<b>Ours." not in report_html(view)
    flow, judged, _ = make_charts(view, answered(view)[0])
    measured = results.read("calibration").query("judged")["measured_kg_s"] * THERMS_AN_HOUR
    np.testing.assert_allclose(pd.Series(judged.marks[0].y).dropna(), measured)
    peak = results.summary.eval("peak_hourly_kg_s * scale").item() * THERMS_AN_HOUR
    assert np.nanmax(flow.marks[1].y) == pytest.approx(peak, rel=1e-3)


def test_measured_sun_and_wind_are_fitted_and_a_far_colder_snap_is_flagged(reference, tmp_path):
    ochre_errors(tmp_path, reference("ochre"))
    view = View(tmp_path / "out")
    found = view.calibration
    assert found.score.cv_rmse_pct < found.regression_score.cv_rmse_pct
    assert abs(found.score.peak_pct) < 6
    assert (view.results.houses[["solar_aperture_m2", "wind_loss_w_k_m_s"]] > 0).all(axis=None)
    assert "data from colder days would help" in headline(view)
    assert any("cannot be told apart" in warning for warning in view.study["warnings"])


@pytest.mark.parametrize(
    ("change", "keys", "message"),
    [
        (lambda therms: therms[: 24 * 12], {}, "needs 21 days, and there are 12 in the file"),
        (lambda therms: therms, {"first_day": "2030-01-01"}, "0 between first_day and last_day"),
        (lambda therms: therms, {"judge_from": "2021-07-03"}, "leaves 2 days to fit"),
        (
            lambda therms: therms,
            {"dwellings": 30},
            "and not of 30 dwellings. Check the meter's unit",
        ),
        (lambda therms: therms.max() - therms, {}, "hardly rises in the cold"),
        (lambda therms: therms * 0, {}, "no whole cold day with gas"),
    ],
)
def test_what_cannot_be_calibrated_is_refused(known, tmp_path, change, keys, message):
    with pytest.raises(InputError, match=f"meter.csv.*{message}"):
        calibrated(tmp_path, known, towns.meter_table(change(known.therms)), **keys)
