"""A study run by `run_study`, with its tables and inputs at hand for a test to look into."""

from types import SimpleNamespace

import numpy as np

from gasdr.base.layout import read_checked, weather_file
from gasdr.notebook import run_study
from gasdr.study.load import study_from_keys
from gasdr.study.scopes import runs_to_make
from gasdr.study.sweeps import expand_runs

# Half a cold day in long steps, for a study that only needs houses and controllers added.
COLD_HALF_DAY = {
    "weather": {"cold": {"design_day": {"mean_c": -12, "swing_k": 6}, "hours": 12}},
    "state_step_s": 300,
    "control_step_s": 600,
    "deadband_k": 1,
    "warm_up_hours": 12,
}


def solve_study(folder, **keys):
    results, study = run_study(keys, folder), study_from_keys(keys)
    tables = ["houses", "summary", "schedules", "windows", "caps", "house_results", "flow", "trace"]
    if study.network:
        tables += ["pressures", "house_pressures"]
    return SimpleNamespace(
        folder=folder,
        study=study,
        runs=runs_to_make(study, expand_runs(study, "study.yaml"), read_checked(folder).left_out),
        weather={name: weather_file(folder, name) for name in study.weather},
        **{name: results.read(name) for name in tables},
    )


def schedule_of(results, run):
    """[house, control step]."""
    return np.stack(results.schedules.loc[results.schedules["run"] == run, "furnace_on"])
