"""Homes from bills, against homes whose figures are known."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import nnls

import simulated_bills as truth
from billed import PHYSICS, fit_table, known_figures, lived_in, massachusetts, snap_errors
from gasdr.base.errors import InputError
from gasdr.base.units import CONDUCTANCE
from gasdr.houses.bills.regression import BALANCE_POINTS_K, regress
from gasdr.physics.fleet import Fleet, flow_of
from gasdr.physics.house import HeatBalance
from gasdr.physics.thermostat import regulate, warm_up
from gasdr.physics.timeline import Timeline
from projects import CHECKOUT

OUTDOOR_K = truth.climate(2 * 365 + 20, seed=11)
DAYS = truth.daily_table(OUTDOOR_K)
DAILY_K = truth.by_day(OUTDOOR_K)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    homes = lived_in(280)
    gas_w, indoor_k = truth.burn(homes, OUTDOOR_K)
    bills = truth.bills_of(truth.by_day(gas_w), noise=0.05)
    found = fit_table(tmp_path_factory.mktemp("town"), bills, truth.hourly_table(OUTDOOR_K))
    found.homes, found.gas_w = homes, gas_w
    found.known = known_figures(homes, OUTDOOR_K, indoor_k)
    return found


def lines(*homes):
    """Bills of homes that follow the regression exactly, each as (slope, balance point, base)."""
    slope, balance, base = np.array(homes, float).T
    return truth.bills_of(base + slope * np.maximum(balance - DAILY_K[:, None], 0))


def test_exact_bills_give_their_line(tmp_path):
    fits = fit_table(tmp_path, lines((400, 288.15, 500), (150, 284.65, 0)), DAYS).fits
    np.testing.assert_allclose(fits["slope_w_k"], [400, 150], rtol=1e-3)
    np.testing.assert_allclose(fits["balance_point_k"], [288.15, 284.65])
    np.testing.assert_allclose(fits["base_load_w"], [500, 0], atol=1)
    np.testing.assert_allclose(fits["ua_w_k"], [320, 120], rtol=1e-3)
    assert (fits["held_out_error_pct"] < 0.1).all()


def test_the_estimate_and_held_out_bills_are_those_of_a_plain_search():
    edges = np.arange(13) * 30
    cold = np.maximum(BALANCE_POINTS_K - DAILY_K[:360, None], 0).reshape(12, 30, -1).mean(axis=1)
    gas = (300 * cold[:, 130] + 20) * np.random.default_rng(3).normal(1, 0.15, 12)
    root_weights = 1 / (cold[:, 115] / cold[:, 115].mean() + 0.6)

    def search(used):
        fits = [
            nnls(np.c_[x, np.ones(12)][used] * root_weights[used, None], (gas * root_weights)[used])
            for x in cold.T
        ]
        prior = 1 + ((BALANCE_POINTS_K - 288.65) / 3.5) ** 2 / (used.sum() - 2)
        best = np.argmin([error**2 for _, error in fits] * prior)
        return best, *fits[best][0]

    found = regress(np.array([0, 12]), edges[:-1], edges[1:], gas, DAILY_K)
    best, slope, base = search(np.ones(12, bool))
    np.testing.assert_allclose(found.estimate[0], [slope, BALANCE_POINTS_K[best], base], atol=0.1)
    for bill in range(12):
        best, slope, base = search(np.arange(12) != bill)
        assert found.held_out_w[bill] == pytest.approx(base + slope * cold[bill, best], abs=0.1)


def test_known_figures_are_recovered_and_their_intervals_cover_them(town):
    assert town.fits["accepted"].all()
    for name, true in town.known.items():
        stem, unit = name.split("|")
        best, low, high = (town.fits[f"{stem}{part}_{unit}"] for part in ("", "_low", "_high"))
        error, allowed = (best - true, 0.5) if unit == "k" else (best / true - 1, 0.03)
        assert abs(error.median()) < allowed, name
        assert 0.84 < true.between(low, high).mean() < 0.97, name


def test_a_snap_colder_than_any_day_fitted_has_its_peak_within_6_percent(town):
    assert DAILY_K.min() > 273.15 - 19
    assert np.abs(snap_errors(town.homes, town.houses)).max() < 0.06


def test_houses_burn_their_bills_in_the_simulator_of_studies(town):
    year = OUTDOOR_K[: 365 * 24]
    timeline = Timeline.of(np.repeat(year, 12)[:, None], 300)
    fleet = Fleet.of(town.houses, 300)
    on, _ = regulate(fleet, warm_up(fleet, timeline, 288, 0.5), timeline, 0.5)
    burnt_w = (
        fleet.burn_rate * on.mean(axis=1) + fleet.other_gas
    ) * PHYSICS.higher_heating_value_j_kg
    billed_w = town.gas_w[: len(year)].mean(axis=0)
    assert flow_of(fleet, timeline, on).mean() * PHYSICS.higher_heating_value_j_kg == pytest.approx(
        billed_w.sum(), rel=0.02
    )
    assert np.quantile(np.abs(burnt_w / billed_w - 1), 0.95) < 0.06


@pytest.mark.parametrize(
    "given",
    [
        {"set_point_f": 72, "night_drop_f": 12, "night_from": 21, "night_until": 8, "afue": 95},
        {"set_point_c": 15, "night_drop_k": 0},  # below the balance point
    ],
)
def test_what_is_known_of_a_home_is_kept_and_it_still_burns_its_gas(tmp_path, given):
    bills = lines(*[(400, 289.15, 500)] * 14).assign(node="n7", type="villa", **given)
    houses = fit_table(tmp_path, bills, DAYS).houses
    assert set(houses["node"]) == {"n7"} and set(houses["type"]) == {"villa"}
    np.testing.assert_allclose(
        houses["set_point"], 295.372 if "afue" in given else 288.15, atol=1e-3
    )
    np.testing.assert_allclose(houses["efficiency"], 0.95 if "afue" in given else 0.8)
    winter = slice(150, 240)
    burnt_w = truth.by_day(truth.burn(houses, OUTDOOR_K[: 240 * 24])[0])[winter].mean(axis=0)
    np.testing.assert_allclose(burnt_w, 500 + 400 * (289.15 - DAILY_K[winter].mean()), rtol=0.05)


def test_every_furnace_carries_its_home(town, tmp_path):
    for houses in (town.houses, town.draw(2)):
        need_w = houses["ua_w_k"] * (houses["set_point"] - 253.15)
        assert (HeatBalance.of(houses).furnace_w >= 1.2 * need_w - 1e-6).all()
    bills = lines((900, 289, 500), (900, 289, 500))
    bills["furnace_input_kw"] = np.where(bills["id"] == bills["id"][0], 35, 10)
    found = fit_table(tmp_path, bills, DAYS)
    rating_kw = found.houses["furnace_burn_rate"] * PHYSICS.higher_heating_value_j_kg / 1e3
    assert rating_kw[0] == pytest.approx(35) and rating_kw[1] > 35
    assert "for 1 of the homes, from row 26, the furnace is too small" in found.stock.notes[0]


def test_seed_1_is_the_best_estimate_and_other_seeds_are_whole_truths(town):
    np.testing.assert_allclose(town.houses["ua_w_k"], town.fits["ua_w_k"], rtol=1e-6)
    draws = [town.draw(seed) for seed in range(1, 11)]
    loss = pd.DataFrame([each["ua_w_k"] / town.houses["ua_w_k"] for each in draws])
    hours = pd.Series([(1 / each["alpha"]).median() for each in draws])
    assert 0.025 < loss.mean(axis=1).std() < 0.08  # so errors do not average away
    assert 0.2 < np.log(hours).std() < 0.6
    own = (town.fits["ua_high_w_k"] / town.fits["ua_w_k"] - 1).mean() / 1.645
    assert loss.iloc[1].std() == pytest.approx(own, rel=0.25)
    winter = OUTDOOR_K[100 * 24 : 300 * 24]
    best, other = (truth.burn(each, winter)[0].sum() for each in (draws[0], draws[5]))
    assert other == pytest.approx(best, rel=0.025)


def test_a_count_of_houses_stands_for_all_homes(tmp_path):
    found = fit_table(tmp_path, lines(*[(100 + k, 288, 500) for k in range(20)]), DAYS, count=5)
    assert found.houses["id"].nunique() == 5 and found.stock.facts["dwellings"] == 20
    assert found.draw(3)["id"].equals(found.houses["id"])
    assert "5 houses stand for the 20 homes" in found.stock.understood


def test_what_bills_cannot_show_is_said(town):
    assert "lived-in stock, not measured: mass, air shares, set points" in town.stock.understood
    assert "how fast homes cool" in town.stock.facts["caveats"][0]
    monthly_k = pd.Series(DAILY_K).rolling(30).mean().min()
    assert town.stock.facts["coldest_measured_k"] == pytest.approx(monthly_k, abs=2)


def test_customers_who_cannot_be_fitted_are_counted_in_one_warning(tmp_path):
    heated = (400, 288, 500)
    bills = lines(heated, (0, 288, 600), (0, 288, 0), heated, heated, heated, (9000, 288, 0))
    who, month = bills["id"] - bills["id"][0], bills["start"].str[5:7]
    bills.loc[who == 5, "therms"] *= np.resize([0.1, 1.9, 1], (who == 5).sum())
    bills = bills[
        ((who != 3) | (bills["start"] < "2021-11")) & ((who != 4) | month.between("05", "08"))
    ]
    found = fit_table(tmp_path, bills, DAYS)
    assert found.fits["accepted"].tolist() == [True] + [False] * 6 and len(found.houses) == 1
    (warning,) = found.stock.notes
    assert "6 of 7 customers are left out" in warning
    for words in ("2 with no sign of heating", "1 with fewer than 6", "1 with bills that do not"):
        assert words in warning
    assert "1 with gas that follows the weather too loosely" in warning
    assert "1 with too much gas" in warning
    with pytest.raises(InputError, match="no customer's bills can be fitted: 1 with no sign"):
        fit_table(tmp_path, lines((0, 288, 600)))


def test_bills_beyond_the_weather_are_counted(tmp_path):
    bills = lines((400, 288.15, 500))
    last_day = bills["end"][9]
    found = fit_table(tmp_path, bills, DAYS[DAYS["date"] <= last_day].drop(200))
    assert found.fits["slope_w_k"][0] == pytest.approx(400, rel=0.02)
    assert found.fits["bills"][0] == 10
    assert f"the weather does not cover {len(bills) - 10} of the bills" in found.stock.notes[0]
    with pytest.raises(InputError, match=r"no whole day from 2021-07.*covers the bills"):
        fit_table(tmp_path, days=DAYS.assign(date=DAYS["date"] - pd.Timedelta(days=2000)))


def test_ten_homes_in_massachusetts_agree_with_the_tool_that_they_come_from(tmp_path, reference):
    fits, theirs = massachusetts(tmp_path, reference("meters"))
    apart = CONDUCTANCE[-1].from_si(fits["ua_w_k"]) / theirs["their_ua_btu_h_f"] - 1
    assert fits["accepted"].all() and apart.abs().max() < 0.13
    low, best, high = (CONDUCTANCE[-1].from_si(fits[f"ua{p}_w_k"]) for p in ("_low", "", "_high"))
    assert theirs["their_ua_btu_h_f"].between(low, high).sum() == 9

    page = (CHECKOUT / "docs/validation.md").read_text("utf-8").partition("## Bills")[2]
    rows = re.findall(r"^\| \d+ (\|.*)", page.partition("\n## ")[0].replace("−", "-"), re.M)
    shown = [list(map(float, re.findall(r"-?\d+", row))) for row in rows]
    errors = fits["held_out_error_pct"], fits["coldest_bill_error_pct"]
    made = np.c_[fits["bills"], theirs["their_ua_btu_h_f"], best, low, high, *errors]
    np.testing.assert_array_equal(shown, made.round())
