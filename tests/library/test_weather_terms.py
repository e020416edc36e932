"""The stack effect, wind, measured sun and late walls, against the equations as documented."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from gasdr.base.errors import GasdrError
from gasdr.control.conditions import ForecastSettings
from gasdr.control.forecast_error import forecast, safety_margin
from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics
from gasdr.houses.table.read import read_stock
from gasdr.physics.fleet import Fleet
from gasdr.physics.house import rates_of, trapezoid_rule
from gasdr.physics.simulator import State, trace
from gasdr.physics.timeline import Timeline
from gasdr.physics.weather_terms import ignored_weather, usual_weather
from gasdr.results.audit import audit
from gasdr.solvers.decomposition import search
from gasdr.solvers.exact import passes
from gasdr.solvers.milp import stages as milp
from gasdr.solvers.problems import CappedProblem, Effort, OwnProblem, Window
from gasdr.solvers.relaxed.aggregation import aggregate_fleet
from gasdr.study.checks import undersized_furnaces
from gasdr.study.schema import Audit
from oracle import all_fleet_deviations, banded_choices
from solved import solve_study

HOUSE = {
    "ua_w_k": 200.0,
    "capacitance_j_k": 1.5e7,
    "efficiency": 0.8,
    "initial_temperature": 294.15,
    "set_point": 294.15,
    "furnace_burn_rate": 5e-4,
    "gain_w": 500.0,
    "sun_w": 1500.0,
}
MASS = {"air_share": 0.3, "coupling_w_k": 900.0}
TERMS = {
    "stack_w_k2": 2.0,
    "wind_loss_w_k_m_s": 7.0,
    "usual_wind_m_s": 3.0,
    "solar_aperture_m2": 6.0,
    "lagged_sun_share": 0.7,
    "lagged_loss_6h_w_k": 60.0,
    "lagged_loss_48h_w_k": 40.0,
}
FURNACE_W = 5e-4 * 0.8 * Physics().heating_value_j_kg
FIRST_HOUR = 15


def table_of(*rows):
    return complete(pd.DataFrame([HOUSE | row for row in rows]), Physics())


def outdoor_at(hours):
    return 268 - 14 * np.sin(np.pi * hours / 30) ** 2


def wind_at(hours):
    return 6 + 5 * np.sin(hours / 2)


def usual_sun_at(hours):
    clock = (FIRST_HOUR + hours) % 24
    return np.cos(np.pi * (clock - 13) / 10) * (np.abs(clock - 13) < 5)


def ghi_at(hours):
    return usual_sun_at(hours) * (300 + 200 * np.cos(hours))


def timeline_of(hours, state_step_s, substeps=2, measured=("wind_m_s", "ghi_w_m2")):
    times = (
        np.arange(round(hours * 3600 / state_step_s)).reshape(-1, substeps) * state_step_s / 3600
    )
    series = {"wind_m_s": wind_at(times), "ghi_w_m2": ghi_at(times)}
    given = {name: series[name] for name in measured}
    return Timeline.of(outdoor_at(times), substeps * state_step_s, FIRST_HOUR, **given)


def documented_air(row, measured, hours):
    """docs/model.md in watts, with the furnace off and every lag a state of its own."""
    house = SimpleNamespace(**dict.fromkeys(TERMS, 0) | {"usual_wind_m_s": 4} | HOUSE | MASS | row)

    def sun_w(t):
        if house.solar_aperture_m2 and "ghi_w_m2" in measured and t >= 0:
            return house.solar_aperture_m2 * ghi_at(t)
        return house.sun_w * usual_sun_at(t)

    def change(t, state):
        air, mass, short, long, late_sun = state
        outdoor = outdoor_at(t)
        cold, wind = (
            293.15 - outdoor,
            wind_at(t) if "wind_m_s" in measured else house.usual_wind_m_s,
        )
        watts = house.ua_w_k * (outdoor - air) + house.coupling_w_k * (mass - air) + house.gain_w
        watts += (1 - house.lagged_sun_share) * sun_w(t) + house.lagged_sun_share * late_sun
        watts -= house.stack_w_k2 * cold * (cold - 20)
        watts -= house.wind_loss_w_k_m_s * (wind - house.usual_wind_m_s) * cold
        watts += house.lagged_loss_6h_w_k * (short - outdoor)
        watts += house.lagged_loss_48h_w_k * (long - outdoor)
        nodes = watts / 0.3, house.coupling_w_k * (air - mass) / 0.7
        lags = (outdoor - short) / 6, (outdoor - long) / 48, (sun_w(t) - late_sun) / 6
        return *(3600 * node / house.capacitance_j_k for node in nodes), *lags

    before = solve_ivp(lambda t, y: (sun_w(t) - y) / 6, (-72, -1e-9), [0], max_step=0.25)
    start = [294.15, 294.15, outdoor_at(0), outdoor_at(0), before.y[0, -1]]
    return solve_ivp(change, (0, hours[-1]), start, t_eval=hours, max_step=0.1).y[0]


@pytest.mark.parametrize(
    ("row", "measured"),
    [
        (TERMS, ("wind_m_s", "ghi_w_m2")),
        (TERMS, ()),
        ({"wind_loss_w_k_m_s": 7, "lagged_sun_share": 0.5}, ("wind_m_s", "ghi_w_m2")),
    ],
    ids=["measured", "usual", "default wind and no aperture"],
)
def test_the_simulator_follows_the_documented_equations(row, measured):
    fleet, timeline = Fleet.of(table_of(MASS | row), 5), timeline_of(30, 5, 720, measured)
    course = trace(fleet, State.at(fleet.initial), timeline, np.zeros((1, 30), bool))
    expected = documented_air(row, measured, np.arange(1, 31))
    assert 294.15 + course.air[0, :, -1] == pytest.approx(expected, abs=0.004)
    assert np.abs(expected - documented_air({}, measured, np.arange(1, 31))).max() > 0.3


def test_the_trapezoid_rule_steps_the_same_house():
    step = trapezoid_rule(rates_of(0.1, 1 / 20, 20, 0.3, 4.5))  # in hours, and over UA
    air, mass = 20.0, 19.0
    for _ in range(60):
        air, mass = step(air, mass, -10)
    rates = np.array([[-5.5, 4.5], [4.5, -4.5]]) / np.array([[0.3 * 20], [0.7 * 20]])
    assert [air, mass] == pytest.approx(-10 + expm(6 * rates) @ [30, 29], abs=1e-3)


@pytest.mark.parametrize("warm_up_steps", [5, 400])
def test_lags_run_on_from_the_warm_up_without_a_jump(warm_up_steps):
    fleet = Fleet.of(table_of(TERMS), 60)
    run = timeline_of(2, 60, 3, ["wind_m_s"])
    last, first = (
        fleet.term_heat[0] @ each.drivers[:, step, step] * 1.5e7 / 60
        for each, step in ((run.before(warm_up_steps), -1), (run, 0))
    )
    assert abs(first) > 100 and last == pytest.approx(first, abs=5)


def test_a_wrong_temperature_carries_into_every_term_that_follows_it():
    real = timeline_of(24, 300)
    error = np.zeros(real.outdoor.shape)
    error[50:] = np.linspace(0, 4, error[50:].size).reshape(-1, 2)
    weather = {name: getattr(real.outdoors, name) for name in ("wind_m_s", "ghi_w_m2")}
    wrong = Timeline.of(real.outdoor + error, 600, FIRST_HOUR, **weather).part(50, 144)
    ours = real.part(50, 144).warmer_by(error[50:])
    assert np.array_equal(ours.outdoor, wrong.outdoor)
    assert ours.drivers == pytest.approx(wrong.drivers, abs=1e-9)


@pytest.mark.parametrize("harshest", [True, False], ids=["in the harshest weather", "in milder"])
def test_the_margin_covers_what_the_error_does_through_the_terms(harshest):
    fleet = Fleet.of(table_of(MASS, MASS | TERMS, {"stack_w_k2": 3, "wind_loss_w_k_m_s": 20}), 300)
    outdoor, wind = np.full((48, 2), 250.0), np.full((48, 2), 10.0)
    if not harshest:
        outdoor[:30], wind[:30] = 270, 2
    timeline = Timeline.of(outdoor, 600, wind_m_s=wind)
    conditions = SimpleNamespace(control_step_s=600)
    case = SimpleNamespace(
        fleet=fleet, taking_part=np.ones(3, bool), timeline=timeline, conditions=conditions
    )

    def air(weather):
        return trace(fleet, State.at(fleet.initial), weather, np.zeros((3, 24), bool)).air[
            :, -1, -1
        ]

    colder = []
    for seed in range(1000):
        conditions.forecast = ForecastSettings(
            forecast_error="high", forecast_seed=seed, forecast_confidence=0.9
        )
        colder.append(air(forecast(case, 0, 24)) - air(timeline.part(0, 24)))
    share = np.quantile(colder, 0.9, axis=0) / safety_margin(case, 24)[:, -1, -1]
    # The first house has no terms, so it shows the chance in these draws.
    assert share[0] == pytest.approx(1, abs=0.08)
    if harshest:
        assert (share[1:] <= share[0]).all() and (share[1:] > 0.96 * share[0]).all()
    else:
        assert (share[1:] < 0.8 * share[0]).all()


def test_an_aggregate_loses_what_its_houses_lose_together():
    houses = table_of({"stack_w_k2": 2}, MASS | {"stack_w_k2": 5, "capacitance_j_k": 4e7})
    aggregate = aggregate_fleet(Fleet.of(houses, 60), np.zeros(2, int))
    watts_per_kelvin = 2 * FURNACE_W / aggregate.heat[0]
    assert aggregate.term_heat[0, -1] * watts_per_kelvin == pytest.approx(7)


def window_of(steps, *rows):
    fleet = Fleet.of(table_of(*rows), 300)
    timeline = timeline_of(24, 300).part(110, 110 + steps)  # a windy morning, with the sun rising
    return Window(fleet, State.at(fleet.initial), timeline)


@pytest.mark.parametrize("solve", [passes.solve, milp.solve], ids=["fast", "milp"])
def test_type_1_is_exact_with_the_terms(solve):
    window = window_of(10, TERMS | {"capacitance_j_k": 6e6})
    ours = solve(OwnProblem.weighted(window, np.ones(1), 100), Effort())
    assert ours.objective_value[0] == pytest.approx(banded_choices(window, np.inf)[1].min())
    assert ours.bound[0] == pytest.approx(ours.objective_value[0], abs=1e-6)


@pytest.mark.parametrize("solve", [search.solve, milp.solve], ids=["fast", "milp"])
def test_type_2_is_exact_with_the_terms(solve):
    window = window_of(6, TERMS, TERMS | {"stack_w_k2": 5, "capacitance_j_k": 8e6})
    problem = CappedProblem(window, np.full(6, 6e-4), "mean")
    optimum, ours = all_fleet_deviations(problem).mean(axis=1).min(), solve(problem, Effort())
    assert [ours.objective_value[0], ours.bound[0]] == pytest.approx([optimum] * 2, abs=1e-5)


def study(folder, rows, weather, **settings):
    folder.mkdir(exist_ok=True)
    pd.DataFrame([HOUSE | row for row in rows]).to_csv(folder / "houses.csv", index=False)
    times = pd.date_range("2024-01-15", periods=len(weather), freq="h")
    weather.assign(time=times).to_csv(folder / "weather.csv", index=False)
    scenario = {"file": str(folder / "weather.csv"), "hours": len(weather) - 1}
    keys = {"state_step_s": 300, "control_step_s": 600, "warm_up_hours": 6} | settings
    houses = {"file": str(folder / "houses.csv")}
    return solve_study(folder / "results", houses=houses, weather={"snap": scenario}, **keys)


def changing_weather(hours=14):
    t = np.arange(hours + 1.0)
    series = {"wind_m_s": wind_at(t), "ghi_w_m2": ghi_at(t - FIRST_HOUR)}
    return pd.DataFrame({"temperature_c": outdoor_at(t) - 273.15} | series).round(2)


CONTROLLERS = {
    "setback": {"drop_k": 2, "start_hour": 6, "event_hours": 4},
    "decentralized": {"comfort_band_k": 1.5},
    "centralized": {"peak_fraction": 0.7, "gap": 0.2, "look_ahead_hours": 0.5},
    "coldest_first": {"peak_fraction": 0.7},
    "days_ahead": {"peak_fraction": 0.7},
    "forecast_error": "medium",
}


def test_every_controller_balances_its_energy_and_passes_the_audit(tmp_path):
    rows = [TERMS, TERMS | {"stack_w_k2": 4}, {"wind_loss_w_k_m_s": 15}, {}]
    results = study(tmp_path, rows, changing_weather(), **CONTROLLERS)
    assert len(results.summary) == 6 and results.summary["energy_imbalance"].abs().max() < 1e-10
    outcomes = audit(results.runs, results.folder, Audit(windows=3))["outcome"]
    assert set(outcomes) <= {"confirmed optimal", "within our gap"} and len(outcomes) == 9


def test_steady_gas_is_the_closed_forms(tmp_path):
    day = changing_weather(240).assign(temperature_c=-20.0)
    day["wind_m_s"] = 9 + np.arange(241) % 2 * 2
    day["ghi_w_m2"] = ghi_at(np.arange(241) % 24 - FIRST_HOUR).round(2)
    results = study(tmp_path, [TERMS | {"initial_temperature": 294.4}], day)
    (house,) = results.house_results.itertuples()
    indoor = results.trace["temperature_k"].mean() - 273.15
    lost = 200 * (indoor + 20) + 2 * 40 * 20 + 7 * (10 - 3) * 40
    free = 500 + 6 * day["ghi_w_m2"][:240].mean()
    assert house.heat_lost_j == pytest.approx(lost * 240 * 3600, rel=1e-4)
    assert house.free_heat_j == pytest.approx(free * 240 * 3600, rel=5e-3)
    assert house.gas_kg * FURNACE_W / 5e-4 == pytest.approx((lost - free) * 240 * 3600, rel=3e-3)


def test_a_house_without_the_columns_keeps_its_digits_in_wind_and_sun(tmp_path):
    plain = {"gain_w": 0, "sun_w": 0}
    settings = {"decentralized": {"comfort_band_k": 1}, "forecast_error": "low"}
    settings["forecast_confidence"] = 0.9
    weather = changing_weather()
    before = study(tmp_path / "before", [plain, MASS], weather[["temperature_c"]], **settings)
    beside = study(tmp_path / "beside", [plain, MASS, TERMS], weather, **settings)
    theirs = beside.house_results.query("house < 2").reset_index(drop=True)
    pd.testing.assert_frame_equal(before.house_results, theirs, check_exact=True)
    assert not set(TERMS) & set(before.houses) and set(TERMS) <= set(beside.houses)


def test_a_furnace_can_be_too_small_for_the_wind_and_not_for_the_cold():
    # 18.4 kW of output. At the coldest it needs 7.7 kW, and in the gale 5.7 + 0.51 kW a W/K/(m/s).
    houses = table_of({}, {"wind_loss_w_k_m_s": 24}, {"wind_loss_w_k_m_s": 26})
    times = pd.date_range("2024-01-15", periods=4, freq="h")
    still = pd.DataFrame({"time": times, "temperature_k": [253.15, 258.15, 263.15, 263.15]})
    assert undersized_furnaces(houses, {"snap": still}) is None
    windy = {"snap": still.assign(wind_m_s=[4, 4, 21, 4])}
    assert [undersized_furnaces(houses, windy).warning] == [
        "snap: 1 of 3 furnaces are too small to hold the set point in the hardest weather, which "
        "falls to -4.0 °F (-20.0 °C). Their ids: 2."
    ]


def test_what_falls_back_on_usual_values_is_told():
    houses, plain = table_of(TERMS, {"wind_loss_w_k_m_s": 5}, {}), table_of({})
    weather = pd.DataFrame({"temperature_k": [260.0] * 4})
    windy = weather.assign(wind_m_s=[3, 4, np.nan, 5], ghi_w_m2=0.0)
    assert usual_weather(houses, weather) == [("wind", 2, 1), ("sun", 1, 1)]
    assert usual_weather(houses, windy) == [("wind", 2, 0.25)]
    assert usual_weather(plain, weather) == ignored_weather(houses, windy) == []
    assert ignored_weather(plain, windy) == ["wind", "sun"]


def read(tmp_path, **columns):
    pd.DataFrame([HOUSE | columns]).to_csv(tmp_path / "houses.csv", index=False)
    return read_stock(tmp_path / "houses.csv", "houses.csv", Physics())


def test_the_columns_take_other_units(tmp_path):
    typed = {"Solar aperture (ft²)": 100, "Usual wind (mph)": 10, "Lagged sun share (%)": 70}
    typed |= {"Lagged loss 6h (kW/K)": 0.05, "Stack (W/K²)": 2, "Wind loss (W/K per m/s)": 7}
    stock = read(tmp_path, **typed)
    expected = {"solar_aperture_m2": 9.290304, "usual_wind_m_s": 4.4704, "lagged_sun_share": 0.7}
    expected |= {"lagged_loss_6h_w_k": 50, "stack_w_k2": 2, "wind_loss_w_k_m_s": 7}
    assert stock.table.iloc[0][list(expected)].to_dict() == pytest.approx(expected)
    assert stock.notes == []


@pytest.mark.parametrize(
    "columns",
    [
        {"lagged_loss_6h_w_k": 120, "lagged_loss_48h_w_k": 90},
        {"wind_loss_w_k_m_s": 51},
        {"stack_w_k2": 11},
    ],
)
def test_a_part_of_ua_cannot_be_more_than_ua(tmp_path, columns):
    with pytest.raises(GasdrError, match=f"row 2.*{list(columns)[-1]}.* is more than UA"):
        read(tmp_path, **columns)
