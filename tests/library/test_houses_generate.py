import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

from gasdr.houses.constants import Physics
from gasdr.houses.generated.settings import Generate
from gasdr.houses.settings import HouseSource
from gasdr.houses.sources import build_houses

HIGHER = 52_200_000


def generate(**settings):
    houses, warnings, *_ = build_houses(HouseSource(generate=settings), Physics(), None)
    assert not warnings
    return houses


def output_w(houses):
    return houses.furnace_burn_rate * houses.beta * houses.capacitance_j_k


@pytest.mark.parametrize("stock", ["light", "realistic", "lived-in"])
def test_the_seed_alone_fixes_each_house(stock):
    houses = generate(count=140, stock=stock)
    pd.testing.assert_frame_equal(generate(count=30, stock=stock), houses[:30])
    assert (generate(count=140, seed=2, stock=stock).alpha != houses.alpha).all()
    assert houses.type.value_counts().tolist() == [10] * 14
    assert stock == "lived-in" or houses.set_point.between(292, 295).all()


def test_light_houses_behave_like_the_papers():
    houses = generate(count=5000)
    hours = 718 * 1.2754 * houses.volume / (0.11 * houses.area) / 3600
    assert 0.6 < hours.min() < 0.7 and 1.8 < hours.max() < 1.9
    assert set(np.round(houses.furnace_burn_rate / 1.5e-5, 9)) == set(range(2, 9))
    too_small = output_w(houses) < houses.ua_w_k * (houses.set_point - 251.15)
    assert too_small.mean() == pytest.approx(0.25, abs=0.03)


@pytest.mark.parametrize("stock", ["realistic", "lived-in"])
@pytest.mark.parametrize("design_c", [-35, -20, -5])
def test_a_rated_furnace_is_the_smallest_size_with_a_margin(stock, design_c):
    houses = generate(count=5000, stock=stock, design_temperature_c=design_c)
    needed_w = 1.2 * houses.ua_w_k * (houses.set_point - 273.15 - design_c)
    sizes = houses.furnace_burn_rate * HIGHER * 3.412142 / 20_000
    assert np.allclose(sizes, sizes.round())
    assert (output_w(houses) >= needed_w).all()
    assert (output_w(houses) * (sizes - 1) / sizes < needed_w).all()


def test_realistic_time_constants_are_tens_of_hours():
    hours = 1 / generate(count=5000, stock="realistic").alpha / 3600
    assert hours.between(8.5, 100).all()
    assert hours.median() == pytest.approx(35, abs=1)


@pytest.fixture(scope="module")
def lived_in():
    return generate(count=7000, stock="lived-in")


def rates(houses):
    """The matrix of each house's air and mass, above the outdoor temperature, in 1/s."""
    air, mass = (houses.capacitance_j_k * s for s in (houses.air_share, 1 - houses.air_share))
    ua, coupling = houses.ua_w_k, houses.coupling_w_k
    rows = [[-(ua + coupling) / air, coupling / air], [coupling / mass, -coupling / mass]]
    return np.moveaxis(np.array(rows), -1, 0)


def test_lived_in_air_cools_as_fast_as_in_the_logged_homes(lived_in):
    loss_k = 40 * (1 - expm(3600 * rates(lived_in[:1400]))[:, 0].sum(axis=1))
    assert np.median(loss_k) == pytest.approx(2.0, abs=0.25)
    assert lived_in.air_share.corr(1 / lived_in.alpha) < -0.5


def test_lived_in_homes_do_not_oscillate_at_a_state_step_of_300_s(lived_in):
    assert -300 * np.linalg.eigvals(rates(lived_in)).real.min() < 0.25


def test_lived_in_habits(lived_in):
    night = lived_in.dropna(subset="night_drop_k")
    assert len(night) / len(lived_in) == pytest.approx(0.406, abs=0.02)
    depths = (night.night_drop_k * 1.8).round(9).value_counts(normalize=True).to_dict()
    assert depths == pytest.approx({3: 25.8 / 42, 6: 11.6 / 42, 12: 4.6 / 42}, abs=0.03)
    assert ((night.night_until_hour - night.night_from_hour) % 24 == 9).all()
    assert night.night_from_hour.between(0, 23.5).all() and night.night_until_hour.median() == 7
    assert lived_in.night_from_hour.count() == len(night)
    set_point_f = (lived_in.set_point * 1.8 - 459.67).round(9)
    assert set_point_f.isin([68, 70, 72]).mean() == pytest.approx(53 / 67, abs=0.02)
    assert (lived_in.gain_w / lived_in.ua_w_k).median() == pytest.approx(3.7, abs=0.1)
    therms = lived_in.other_gas_kg_s * HIGHER * 31_536_000 / 105_505_585
    assert therms.mean() == pytest.approx(155, abs=3)


def test_only_lived_in_homes_shape_their_other_gas():
    shape = np.array(Generate(stock="lived-in").other_gas_shape)
    assert shape.size == 24 and shape.mean() == pytest.approx(1)
    assert shape.argmax() == 7 and shape[14] < 1 < shape[18]
    assert Generate(stock="realistic").other_gas_shape is Generate().other_gas_shape is None
