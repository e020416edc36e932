import pandas as pd
import pytest

from gasdr.base.errors import InputError
from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics
from gasdr.runner.inputs import prepared_study
from gasdr.study.checks import check_houses, light_houses, undersized_furnaces
from gasdr.study.input_requirements import InputRequirements
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs


def runs(hours=24, **settings):
    weather = {"cold": {"design_day": {"mean_c": -10}, "hours": hours}}
    study = Study.model_validate({"houses": {"generate": {}}, "weather": weather} | settings)
    return expand_runs(study, "my.yaml")


def test_names_come_from_settings_and_survive_a_longer_sweep():
    short = runs(decentralized={"look_ahead_hours": 0.25, "comfort_weight": 0.8})
    longer = runs(
        decentralized={"look_ahead_hours": [3, 0.25], "comfort_weight": [0.65, 0.8]},
        participation=[0.5, 1],
        forecast_error=["low", "none"],
    )
    assert list(short) == ["cold_baseline", "cold_decentralized_0.25h_lambda0.8"]
    assert all(longer[name] == run for name, run in short.items())
    assert "cold_decentralized_3h_lambda0.65_share0.5_error-low_seed0" in longer


def test_settings_that_change_nothing_make_no_extra_runs():
    made = runs(
        setback={
            "drop_k": 2,
            "start_hour": 5,
            "event_hours": 2,
            "preheat_k": [0, 1],
            "preheat_hours": [1, 2],
        },
        decentralized={"comfort_weight": 1, "comfort_band_k": [1, 2]},
        forecast_error=["none", "low"],
        forecast_seed=[1, 2],
        participation_seed=[1, 2],
    )
    controllers = pd.Series([run.controller.name() for run in made.values()]).value_counts()
    assert controllers.to_dict() == {"baseline": 1, "setback": 3, "decentralized": 9}


def test_a_look_ahead_that_does_not_divide_the_run_ends_with_a_shorter_window():
    section = {"look_ahead_hours": 5, "replan_hours": [5, 3], "comfort_weight": 1}
    _, plain, replanned = runs(12, decentralized=section).values()
    assert plain.controller.spans(240, 180) == [(0, 100, 100), (100, 200, 200), (200, 240, 240)]
    assert replanned.controller.spans(240, 180) == [
        (0, 100, 60),
        (60, 160, 120),
        (120, 220, 180),
        (180, 240, 240),
    ]


def test_a_third_of_an_hour_may_be_rounded():
    _, run = runs(
        control_step_s=600, decentralized={"look_ahead_hours": 0.3333, "comfort_weight": 1}
    ).values()
    assert run.controller.spans(4, 600) == [(0, 2, 2), (2, 4, 4)]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"control_step_s": 90}, "control_step_s: 90 s is not a whole number of 60 s"),
        ({"hours": 1.01}, "weather.cold.hours: 1.01 h .* Use 1 or 1.05"),
        ({"warm_up_hours": 0.01}, "warm_up_hours: 0.01 h .* Use 0.05,"),
        ({"decentralized": {"look_ahead_hours": 0.33}}, "decentralized.look_ahead_hours: 0.33 h"),
        ({"decentralized": {"replan_hours": 2}}, "replan_hours: 2 h is longer than the look-ahead"),
        ({"decentralized": {"weather": "warm"}}, "no scenario 'warm'. Use cold"),
        ({"coldest_first": {}}, "coldest_first: the key peak_fraction is missing"),
        ({"frontier": {"max_shortfall_k": 2}}, "frontier: the study has no controller with a cap"),
        (
            {"setback": {"drop_k": 1, "start_hour": 1, "event_hours": 2, "preheat_k": 1}},
            "before the run",
        ),
        (
            {"setback": {"drop_k": 1, "start_hour": 20, "event_hours": 2, "stagger_hours": 3}},
            "hour 25",
        ),
        (
            {
                "decentralized": {"tariff": {"t": {"prices_of": "cold_centralized_1h_gamma0.7"}}},
                "centralized": {"peak_fraction": 0.7},
            },
            "not a Type 2 run .* The nearest is cold_centralized_1h_gamma0.7_fair",
        ),
        ({"setback": {"drop_k": 1, "start_hour": 23, "event_hours": 2}}, "ends at hour 25"),
        (
            {"deadband_k": [k / 100 for k in range(1000)], "warm_up_hours": list(range(1000))},
            "more than 10,000 runs",
        ),
    ],
)
def test_settings_that_do_not_fit_are_refused(settings, message):
    with pytest.raises(InputError, match=f"^my.yaml.*{message}"):
        runs(**settings)


# Time constants of 100 s and 1000 s; the furnaces hold 50 K and 20 K above outdoors.
HOUSES = complete(
    pd.DataFrame(
        {
            "id": ["007", "008"],
            "ua_w_k": [1000, 2500],
            "capacitance_j_k": [1e5, 2.5e6],
            "heating_value_j_kg": 5e7,
            "initial_temperature": 293.0,
            "furnace_burn_rate": 1e-3,
            "set_point": 293.0,
            "comfort_weight": float("nan"),
        }
    ),
    Physics(),
)


def test_an_unstable_state_step_is_refused():
    assert check_houses(HOUSES, InputRequirements(state_step_s=99), "my.yaml") == []
    with pytest.raises(
        InputError, match=r"state_step_s: 100 s .* house 007 has a time constant of 100 s"
    ):
        check_houses(HOUSES, InputRequirements(state_step_s=100), "my.yaml")


@pytest.mark.parametrize(
    ("share", "factor", "message"),
    [
        (0.1, 1, "the air of house 008 has a time constant of 50 s"),
        (0.95, 1, "the mass of house 008 has a time constant of 50 s"),
        (0.9, 0.5, "the mass of house 008 has a time constant of 50 s at a mass_factor of 0.5"),
    ],
)
def test_the_state_step_must_suit_both_nodes_at_the_least_mass(share, factor, message):
    houses = HOUSES.iloc[1:].assign(air_share=share, coupling_w_k=2500)
    assert (
        check_houses(
            houses, InputRequirements(state_step_s=49, least_mass_factor=factor), "my.yaml"
        )
        == []
    )
    with pytest.raises(InputError, match=message):
        check_houses(
            houses, InputRequirements(state_step_s=51, least_mass_factor=factor), "my.yaml"
        )


def test_comfort_weights_are_neither_missed_nor_ignored_silently():
    with pytest.raises(InputError, match="no comfort_weight column"):
        check_houses(HOUSES, InputRequirements(state_step_s=60, own_weights=True), "my.yaml")
    assert (
        "not used"
        in check_houses(
            HOUSES.assign(comfort_weight=1.0), InputRequirements(state_step_s=60), "my.yaml"
        )[0]
    )


def test_furnaces_too_small_for_a_scenario_are_a_warning():
    weather = {
        name: pd.DataFrame({"temperature_k": [280, low]})
        for name, low in [("a", 273.1), ("b", 272.9)]
    }
    _, warning = undersized_furnaces(HOUSES, weather)
    assert warning.startswith("b: 1 of 2 furnaces") and warning.endswith("ids: 008.")


def test_houses_of_air_alone_are_pointed_out():
    assert "time constant of 0.051 h" in light_houses(HOUSES)[0]
    assert light_houses(HOUSES.assign(alpha=1e-5)) == []


def test_lived_in_homes_on_utc_and_keys_with_no_effect_are_warned_of(tmp_path):
    (tmp_path / "w.csv").write_text("time,outdoor_c\n2019-01-30T00:00Z,-9\n2019-01-30T01:00Z,-9\n")

    def warnings(stock, **keys):
        weather = {"cold": {"file": str(tmp_path / "w.csv"), "hours": 1} | keys.pop("cold", {})}
        study = Study.model_validate(
            {"houses": {"generate": {"stock": stock}}, "weather": weather} | keys
        )
        with prepared_study(study, "my.yaml") as prepared:
            return prepared.checked.warnings

    assert warnings("lived-in")[0].startswith("cold: set `timezone`")
    assert warnings("realistic") == warnings("lived-in", cold={"timezone": "UTC"}) == []
    assert "forecast_confidence has no effect" in warnings("realistic", forecast_confidence=0.9)[0]
