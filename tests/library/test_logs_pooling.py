"""Pooling the fits and drawing houses from them, on evidence that is made up to be known."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy.linalg import block_diag, expm
from scipy.optimize import lsq_linear

from gasdr.houses.constants import Physics
from gasdr.houses.logs.fit import pooling
from gasdr.houses.logs.fit.algebra import inverse
from gasdr.houses.logs.fit.coefficients import (
    COOLING,
    HIGHEST,
    LOWEST,
    SIZE,
    SPREADS,
    limited_ratios,
    within_limits,
)
from gasdr.houses.logs.fit.table import BATCH, join_fits
from gasdr.houses.logs.reading.homes import LoggedHome
from gasdr.houses.logs.settings import Logs
from gasdr.houses.logs.simulated_house import for_simulation
from gasdr.houses.logs.stock import stock_of

PRIOR_HOURS = 30


def fitted(hours=None, **more):
    """A batch's row for a home with an exact log. It shows a time constant if one is given."""
    known, point = np.ones(SIZE) if hours else 1.0 * ~COOLING, np.zeros(SIZE)
    point[0] = np.log((hours or PRIOR_HOURS) / PRIOR_HOURS) / SPREADS[0]
    row = {"accepted": True, "reason": "", "caution": "", "shows_cooling": bool(hours)}
    row |= {"set_point_k": 293.0, "coldest_outdoor_k": 260.0}
    row |= {"usual_wind_m_s": 3.0, "usual_sun_w_m2": 400.0, "unmeasured": 0}
    return row | {"information": np.diag(1e4 * known).ravel(), "score": 1e4 * known * point} | more


def left_out(reason):
    return {"accepted": False, "reason": reason, "caution": ""}


def joined(rows, order=None):
    order = range(len(rows)) if order is None else order
    homes = [LoggedHome("t.csv", at, f"h{at}", "x", "UTC", furnace_burn_rate=4e-4) for at in order]
    batches = [pa.Table.from_pylist([rows[at]], BATCH) for at in order]
    return join_fits(batches, homes, Physics()).to_pandas()


def stock(fits, **settings):
    return stock_of(fits, [], Logs(file="t.csv", **settings), Physics())


def random_covariances(rng, count):
    return np.array([np.cov(rng.normal(size=(SIZE, 20))) for _ in range(count)])


def test_pooling_is_the_posterior_of_one_large_normal_model():
    rng, count = np.random.default_rng(0), 4
    information, score = random_covariances(rng, count), rng.normal(size=(count, SIZE))
    information[0], score[0] = 0, 0
    scatter = random_covariances(rng, 1)[0]
    np.testing.assert_allclose(inverse(scatter), np.linalg.inv(scatter))
    prior = np.kron(np.eye(count), scatter) + np.kron(np.ones((count, count)), np.eye(SIZE) / 2)
    covariance = np.linalg.inv(np.linalg.inv(prior) + block_diag(*information))

    found = pooling._given_scatter(information, score, scatter)
    np.testing.assert_allclose(found.centre.ravel(), covariance @ score.ravel())
    reliance = found.reliance.reshape(-1, SIZE)
    shared = reliance @ found.mean_covariance @ reliance.T
    np.testing.assert_allclose(block_diag(*found.covariance) + shared, covariance, atol=1e-10)


def test_a_steady_home_cools_as_the_others_do_or_else_as_the_prior():
    alone, among_few, among_many = (
        joined([fitted(), *[fitted(12)] * count]) for count in (0, 2, 40)
    )
    hours = [fits["time_constant_h"][0] for fits in (alone, among_few, among_many)]
    assert hours[0] == pytest.approx(PRIOR_HOURS) and hours[2] == pytest.approx(12, rel=0.03)
    assert hours[0] > hours[1] > hours[2]
    assert among_many["time_constant_h"][1:].tolist() == pytest.approx([12] * 40, rel=1e-3)
    unlike = joined([fitted(), *[fitted(5), fitted(29)] * 20])
    widths = [
        fits["time_constant_high_h"][0] / fits["time_constant_low_h"][0]
        for fits in (unlike, among_many)
    ]
    assert widths[0] > 3 * widths[1]


def test_the_order_of_batches_changes_no_digit():
    rows = [fitted(15), left_out("it hardly heats"), fitted(), fitted(40), fitted(22)]
    fits = joined(rows)
    pd.testing.assert_frame_equal(fits, joined(rows, [3, 1, 4, 0, 2]), check_exact=True)
    assert fits["time_constant_h"].isna().tolist() == [False, True, False, False, False]
    assert np.exp(fits["draw_centre"][3][0]) == pytest.approx(fits["time_constant_h"][3])
    assert fits["draw_covariance"][3].shape == (49,)


def test_limits_are_met_at_the_likeliest_point():
    rng = np.random.default_rng(1)
    points, covariances = 2.5 * rng.normal(size=(5, SIZE)), random_covariances(rng, 5)
    found = within_limits(points, covariances)
    for point, covariance, ours in zip(points, covariances, found, strict=True):
        weights = np.linalg.cholesky(np.linalg.inv(covariance)).T
        best = lsq_linear(weights, weights @ point, (LOWEST, HIGHEST), method="bvls").x
        assert abs(best - point).max() > 0.1
        np.testing.assert_allclose(ours, best, atol=0.01)


@pytest.fixture(scope="module")
def fits():
    return joined([fitted(25), fitted(), fitted(40), fitted()] * 10)


def test_the_first_seed_is_the_best_fit_and_the_others_follow_the_intervals(fits):
    def lifts(seed):
        houses = stock(fits, seed=seed).table
        return houses["efficiency"] * fits["furnace_w"] / houses["ua_w_k"]

    np.testing.assert_allclose(lifts(1), fits["lift_k"])
    inside = [lifts(seed).between(fits["lift_low_k"], fits["lift_high_k"]) for seed in range(2, 42)]
    assert np.mean(inside) == pytest.approx(0.9, abs=0.03)


@pytest.mark.parametrize("alike", [True, False])
def test_errors_do_not_average_away_over_homes_or_houses(fits, alike):
    draws = [stock(fits, count=800, seed=seed, copies_alike=alike).table for seed in range(1, 31)]
    assert all(each["id"].is_unique for each in draws)
    assert len(draws[1][["ua_w_k", "gain_w"]].drop_duplicates()) == (40 if alike else 800)
    # Each home's own 3 % is 0.5 % over 40 homes, and all share 1.5 %.
    assert np.std([np.log(each["ua_w_k"].sum()) for each in draws]) == pytest.approx(0.016, rel=0.3)


@pytest.mark.parametrize("first", [1, 1000])
def test_any_ten_seeds_in_a_row_span_the_range(fits, first):
    def need(seed):
        houses = stock(fits.head(4), seed=seed).table
        loss = 40 * houses["ua_w_k"] + 800 * houses["stack_w_k2"] - houses["gain_w"]
        return (loss - 3 * houses["capacitance_j_k"] / (12 * 3600)).sum()

    many = np.sort([need(seed) for seed in range(2000, 2040)])
    quantiles = np.sort(many.searchsorted([need(seed) for seed in range(first, first + 10)])) / 40
    assert abs(quantiles - np.arange(0.05, 1, 0.1)).max() <= 0.16


def test_a_larger_draw_starts_with_a_smaller_one(fits):
    small, large = (stock(fits, count=count, seed=2).table for count in (3, 100))
    pd.testing.assert_frame_equal(small, large.head(3))


def fall_k(ratios, hours):
    """By the matrix exponential, with no heat and 40 K to outdoors."""
    air, mass = (
        ratios.time_constant_h * share for share in (ratios.air_share, 1 - ratios.air_share)
    )
    exchange = ratios.coupling_ratio * np.array([[-1, 1], [1, -1]])
    return 40 * (1 - expm(hours * (exchange - np.diag([1, 0])) / [[air], [mass]]).sum(axis=1)[0])


def test_light_air_is_made_steady_and_the_house_falls_as_far():
    light = limited_ratios(np.zeros((1, SIZE)))._replace(
        time_constant_h=16, air_share=0.25, coupling_ratio=7, stack_per_k=0
    )
    light = light._replace(lagged_6h_share=0, lagged_48h_share=0)
    steady = for_simulation(light)
    assert steady.air_share * steady.time_constant_h == 8
    for hours in (4, 12):
        assert fall_k(steady, hours) == pytest.approx(fall_k(light, hours), rel=0.02)


def test_the_wildest_draw_is_stable_at_steps_of_300_s():
    ratios = for_simulation(limited_ratios(3 * np.random.default_rng(0).normal(size=(2000, SIZE))))
    air, mass = (ratios.time_constant_h * each for each in (ratios.air_share, 1 - ratios.air_share))
    assert ((1 + ratios.coupling_ratio) / air + ratios.coupling_ratio / mass < 12).all()


def test_logs_that_cannot_support_a_cap_say_so_and_say_what_would(fits):
    sound = stock(fits)
    assert sound.facts["caveats"] == [] and sound.notes == []
    assert "shows in 20 of the logs, and the other homes take it from those" in sound.understood
    (none,) = stock(joined([fitted()] * 3)).facts["caveats"]
    assert none.startswith("No log shows how its home cools") and "night setback" in none
    (few,) = stock(joined([fitted(20), *[fitted()] * 4])).facts["caveats"]
    assert "only 1 of the 5 logs" in few
    becalmed = joined([fitted(20, usual_wind_m_s=None, unmeasured=1, coldest_outdoor_k=270.0)])
    facts = stock(becalmed).facts
    assert facts["coldest_measured_k"] == 270 and "no measured wind" in facts["caveats"][0]
    assert becalmed["lift_high_k"][0] > joined([fitted(20)])["lift_high_k"][0] + 1


def test_warnings_with_one_cause_are_one():
    rows = [fitted(20, caution=f"its run time is off ({bias} %)") for bias in (31, 45)]
    rows += [left_out(f"it is loose (correlation {r}). Check it") for r in (0.1, 0.2)]
    assert stock(joined([*rows, left_out("it hardly heats")])).notes == [
        "t.csv: 3 of 5 homes are left out. Each of 'h2' (correlation 0.1), 'h3' (correlation 0.2): "
        "it is loose. Check it. Home 'h4': it hardly heats.",
        "t.csv: Each of 'h0' (31 %), 'h1' (45 %): its run time is off.",
    ]
