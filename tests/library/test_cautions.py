from gasdr.results.cautions import run_warnings
from solved import solve_study


def warnings(folder, mean_c, **settings):
    houses = {"generate": {"count": 10, "stock": "realistic"}}
    weather = {"day": {"design_day": {"mean_c": mean_c}, "hours": 12}}
    return run_warnings(solve_study(folder, houses=houses, weather=weather, **settings).summary)


def test_a_rebound_that_falls_after_the_run_is_warned_of(tmp_path):
    setback = {"drop_k": 2, "start_hour": 0, "event_hours": [4, 12]}
    (warning,) = warnings(tmp_path, 0, setback=setback, warm_up_hours=6)
    assert warning.startswith("Lowering thermostats for a set period (for 12 h): homes end the")


def test_a_comfort_weight_that_never_heats_points_to_the_band(tmp_path):
    (warning,) = warnings(tmp_path, -5, decentralized={"comfort_weight": 0.8}, warm_up_hours=6)
    assert warning.endswith("use comfort_band_k.")


def test_a_peak_made_by_the_start_is_warned_of_until_houses_are_warmed_up(tmp_path):
    (warning,) = warnings(tmp_path, 30, warm_up_hours=[0, 6])
    assert warning.startswith("The plain thermostat (warm-up 0 h): the peak falls in the first")
