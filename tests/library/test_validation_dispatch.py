"""The parts of the benchmark in OCHRE that need no OCHRE: what is sent, and how it is scored."""

import importlib
import re

import numpy as np
import pandas as pd
import pytest

from gasdr.notebook import run_study
from projects import CHECKOUT


@pytest.fixture(scope="module")
def script():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(CHECKOUT / "benchmarks")
        return importlib.import_module("dispatch_in_ochre")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two groups' events, in a study whose clock is two hours ahead of the homes' in OCHRE."""
    folder = tmp_path_factory.mktemp("dispatch")
    times = pd.date_range("2018-02-12", periods=31, freq="h", name="time")
    pd.Series(-10.0, times, name="temperature_c").to_csv(folder / "weather.csv")
    (folder / "events.csv").write_text(
        "group,start_hour,end_hour,offset_f\n1,3,4,2\n1,4,6,-4\n2,5,7,-1\n"
    )
    keys = {
        "houses": {"generate": {"count": 12, "stock": "lived-in"}},
        "weather": {"cold": {"file": folder / "weather.csv", "hours": 30, "timezone": "UTC-5"}},
        "state_step_s": 300,
        "control_step_s": 300,
        "set_points": {"schedule": folder / "events.csv"},
    }
    return folder / "out", run_study(keys, folder=folder / "out")


def test_each_group_gets_its_rows_of_the_dispatch_file_at_their_times(script, study):
    events = pd.read_csv(study[0] / "dispatch.csv")
    hours = pd.date_range("2018-02-12", periods=6, freq="h", tz=script.CLOCK)
    sent = [list(script.ochre_homes.offsets_f(events, group, hours)) for group in (1, 2, 3)]
    assert sent == [[0, 2, -4, -4, 0, 0], [0, 0, 0, -1, -1, 0], [0] * 6]


def test_runs_are_scored_as_the_summary_scores_them(script, study):
    results = study[1]
    summary = results.summary.set_index("controller").loc[["baseline", "set_points"]]
    usual, planned = (script.Outcome.promised(results, run) for run in summary["run"])
    figures, ours = script.figures(usual, planned), summary.loc["set_points"]
    assert figures["Cut of the peak hour"] == f"{ours['peak_hourly_cut_pct']:.1f} %"
    assert figures["Change in the snap's gas"] == f"{ours['gas_burnt_change_pct']:+.1f} %"
    assert figures["Worst shortfall, K"] == f"{ours['shortfall_max_f'] / 1.8:.1f}"


def test_the_noise_is_the_scatter_of_the_peak_between_fleets(script):
    random, steps = np.random.default_rng(1), 24
    ids = [f"{home} #{copy}" for home in ("small", "large") for copy in range(8)]
    courses = pd.MultiIndex.from_product([ids, range(steps)], names=["id", "time"]).to_frame(False)
    usual_w = np.where(courses["id"].str.startswith("large"), 30e3, 10e3) * (courses["time"] >= 12)
    peaks, noises = [], []
    for _ in range(100):
        gas_w = usual_w * random.uniform(0.5, 1.5, len(courses))
        fleet = courses.assign(gas_w=gas_w, shortfall_k=0.0)
        peaks.append(script.Outcome.in_ochre(fleet).peak_kw)
        noises.append(script.peak_noise_kw(fleet))
    assert np.mean(noises) == pytest.approx(np.std(peaks), rel=0.2)


def test_the_words_fit_the_table():
    page = (CHECKOUT / "docs/validation.md").read_text(encoding="utf-8")
    table = page.split("<!-- table: dispatch -->\n\n")[1].partition("\n\n")[0]
    rows = {
        name.strip(): np.array(re.findall(r"[\d.]+", cells), float)
        for name, _, cells in (line[1:].partition("|") for line in table.splitlines()[2:])
    }
    promised, real = rows["Cut of the peak hour"]
    ours, theirs = rows["The coldest night with no programme, kW"]
    noise = (
        rows["Standard error of a peak hour, kW"][0] / rows["Peak hour with no programme, kW"][1]
    )
    cut_noise = 100 * noise * np.hypot(1, 1 - real / 100)
    assert promised - real > 2 * np.sqrt(2) * cut_noise
    assert round(5 * real / promised) == 4
    for words in (
        "give four fifths of the promised cut",
        f"unlikely to explain the gap of {promised - real:.1f} points",
        f"falls {np.diff(rows['Worst shortfall, K'])[0]:.1f} K further than promised",
        f"need {100 * (1 - ours / theirs):.0f} % less gas",
        f"about {cut_noise:.1f} points",
    ):
        assert words in page
