"""The choice of the answer, and the small study that the presentation's tests share."""

from functools import cache
from pathlib import Path
from tempfile import mkdtemp

import pytest

from gasdr.presentation import tables
from gasdr.presentation.answer import wordings
from gasdr.presentation.measures import gas_unit
from gasdr.presentation.report import headline
from gasdr.presentation.selection import PEAK_CUT, SAVING, evenly, featured
from gasdr.presentation.view import View
from gasdr.results.answer.choice import choose_answers
from gasdr.study.reporting import Reporting
from gasdr.study.schema import Study
from gasdr.study.scopes import runs_to_make
from gasdr.study.sweeps import expand_runs
from reports import finish_study

ODD_TYPE = "=1+1 <b>&$x_$|\\end{ 住 é 100%"
ODD_CURRENCY = "@$<i>"
COLD = {"design_day": {"mean_c": -10, "swing_k": 4}, "hours": 2}
SETBACK = "polar-vortex_setback_drop2K_from0.5h_for0.5h"
TYPE_1 = "polar-vortex_decentralized_1h_lambda0.8"
TYPE_2 = "polar-vortex_centralized_1h_gamma0.85_mean"
UNSAFE = {"violations": "safety", "homes_made_unsafe": 2}


def run_study(root, count=3, **settings):
    houses, types = {"generate": {"count": count, "seed": 1}}, [ODD_TYPE, "flat", "flat"][:count]
    return finish_study(root / "results", types, houses=houses, **settings)


@cache
def trial(root):
    return run_study(
        Path(mkdtemp(dir=root)),  # this module may be imported under two names
        weather={"polar-vortex": COLD},
        setback={"drop_k": 2, "start_hour": 0.5, "event_hours": 0.5},
        decentralized={"comfort_weight": [0.65, 0.8]},
        centralized={"peak_fraction": 0.85, "objective": "mean", "engine": "milp", "gap": 0.9},
        forecast_error=["none", "medium"],
        forecast_seed=[1, 2],
        report={"temperature_unit": "C", "currency": ODD_CURRENCY, "compare_with_paper": True},
    )


def restage(view, summary):
    """The view with another summary, and the answer chosen again from that."""
    study = Study.model_validate(view.study["settings"])
    runs = runs_to_make(study, expand_runs(study, "trial"))
    view.results.summary = summary
    view.answers = choose_answers(study, runs.values(), summary)
    return view


def staged(folder, changes):
    """A view in which every run is safe, optimal and gains nothing, but for the given changes."""
    view = View(folder)
    plain = {PEAK_CUT: 0.0, SAVING: 0.0, "homes_made_unsafe": 0, "coldest_indoor_f": 68.0}
    plain |= {"windows_unproven": 0, "windows_timed_out": 0, "gas_deferred_pct": 0.0}
    plain |= {"violations": "", "homes_cold_anyway": 0}
    summary = view.results.summary.assign(**plain)
    for pattern, values in changes.items():
        matching = summary["run"].str.fullmatch(pattern)
        assert matching.any()
        for key, value in values.items():
            summary.loc[matching, key] = value
    summary["peak_hourly_kg_s"] = 0.01 * (1 - summary[PEAK_CUT] / 100)
    return restage(view, summary)


@pytest.fixture
def folder(tmp_path_factory):
    return trial(tmp_path_factory.getbasetemp())


def findings(view):
    return wordings(view, view.comparisons[0])[0].findings


def test_the_findings_are_the_deepest_safe_cut_and_the_largest_real_saving(folder):
    view = staged(
        folder,
        {
            ".*lambda0.65.*": {PEAK_CUT: 50, SAVING: 40} | UNSAFE,
            f"{TYPE_1}.*": {PEAK_CUT: 12, "peak_cut_pct": -5, SAVING: 2, "gas_saved_kg": 99},
            f"{TYPE_2}.*": {PEAK_CUT: 9, "peak_cut_pct": 15},
            SETBACK: {SAVING: 3, "gas_deferred_kg": 1.5},
        },
    )
    peak, _ = findings(view)
    _, saving = wordings(view, view.comparisons[0])[1].findings  # of set points
    assert peak.claim.endswith("12.0 % (the least over 3 runs), by Type 1, 1 h ahead, λ 0.8.")
    assert peak.detail.startswith("The 3-minute peak rises by 5.0 %.")
    assert "coldest home reaches 20.0 °C" in peak.detail
    assert not peak.caveat
    assert "3.0 %, by Setback, down 2 °C, from hour 0.5, for 0.5 h" in saving.claim
    assert "0.742 therms is only deferred" in saving.detail


@pytest.mark.parametrize("worse", [TYPE_2, f"{TYPE_2}_.*seed2"])
def test_the_headline_rests_on_whichever_forecast_gives_the_least_cut(folder, worse):
    comfort = {PEAK_CUT: 30, "shortfall_taking_part_max_f": 3.6, "recovery_hours": 2}
    view = staged(folder, {f"{TYPE_2}.*": comfort, worse: {PEAK_CUT: 20}})
    kind, peak, _, cold = headline(view).splitlines()[1:5]
    assert kind == "With direct control of furnaces:"
    # 36 kg of gas at 52.2 MJ/kg are 17.8 therms.
    assert peak == (
        "  Planning all homes together under a cap cuts the gas burnt in the peak hour by 20.0 % "
        "at worst (a cut of 30.0 % at best, over the assumptions that the study lists), from 17.8 "
        "to 14.2 therms an hour."
    )
    assert cold == (
        "  No home falls more than 2.0 °C below what an ideal thermostat would give it. The "
        "coldest home reaches 20.0 °C, and homes recover in 2.0 h."
    )
    assert "medium error" in " ".join(wordings(view, view.comparisons[0])[0].other_caveats)


@pytest.mark.parametrize(
    ("fault", "why"),
    [
        (UNSAFE, "it takes 2 homes below 12.8 °C"),
        ({"violations": "cap", "cap_passed_pct": 4}, "the cap is passed by up to 4.0 %"),
        ({"violations": "recovery"}, "homes have not recovered by the end of the run"),
    ],
)
def test_a_cut_that_fails_on_one_seed_is_passed_over_and_said(folder, fault, why):
    changes = {f"{TYPE_2}.*": {PEAK_CUT: 30}, f"{TYPE_2}_.*seed2": fault}
    alone = headline(staged(folder, changes))
    assert "No programme that was tried cuts the peak hour and keeps every limit." in alone
    assert f"A cut of 30.0 % was passed over, because {why}." in alone
    second = headline(staged(folder, changes | {SETBACK: {PEAK_CUT: 9}}))
    assert "for a set period cuts the gas burnt in the peak hour by 9.0 %" in second
    assert f"A cut of 30.0 % was passed over, because {why}." in second
    third = headline(staged(folder, changes | {f"{TYPE_1}.*": {PEAK_CUT: 9}}))
    assert f"A deeper cut of 30.0 % was passed over, because {why}." in third


def test_a_saving_says_what_it_does_to_the_peak_and_that_homes_have_not_recovered(folder):
    view = staged(folder, {SETBACK: {SAVING: 3, PEAK_CUT: -20, "violations": "recovery"}})
    assert (
        "does save 3.0 % of the gas, not counting what it only defers, and the peak hour rises by "
        "20.0 %; but homes have not recovered by the end of the run."
    ) in headline(view)


def test_a_cap_that_was_found_does_not_split_its_seeds(folder):
    found = {"max_shortfall_k": 2, "peak_fraction": 0.7}
    view = staged(folder, {f"{TYPE_2}_.*": found, f"{TYPE_2}_.*seed2": {"peak_fraction": 0.75}})
    last = view.settings.iloc[-1]
    assert last["seeds"] == 2
    assert last["setting"] == "Type 2 mean, 1 h ahead, within 2 °C, medium forecast error"


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("therms", "17.8 therms"),
        ("Mcf", "1.72 Mcf"),
        ("m3", "48.6 m³"),
        ("kWh", "522 kWh"),
        ("kg", "36.0 kg"),
    ],
)
def test_gas_is_shown_in_the_chosen_unit(unit, expected):
    assert gas_unit(Reporting(gas_unit=unit), 52.2e6).words(36) == expected


def test_a_peak_cut_that_leaves_its_recovery_outside_the_run_says_so(folder):
    view = staged(folder, {SETBACK: {PEAK_CUT: 9, "gas_deferred_pct": 30}})
    assert "reheating the homes afterwards takes another 30.0 %" in headline(view)
    assert "The peak of reheating the homes comes after the run" in headline(view)


def test_an_unsafe_baseline_and_no_safe_setting_are_both_said(folder):
    cold = {"homes_cold_anyway": 2, "coldest_indoor_f": 41}
    said = headline(staged(folder, {".*": cold, "(?!.*baseline).*": {PEAK_CUT: 10} | UNSAFE}))
    assert "no programme, 2 homes would fall below 12.8 °C, down to 5.0 °C" in said
    assert "A cut of 10.0 % was passed over, because it takes 2 homes below 12.8 °C." in said


def test_an_answer_that_is_not_optimal_says_so(folder):
    unproven = {"windows_unproven": 2, "windows_timed_out": 1, "gap_max_pct": 3.5}
    view = staged(folder, {f"{TYPE_2}.*": {PEAK_CUT: 9, "gap_max_pct": 0}, TYPE_2: unproven})
    caveat = "Not proven optimal in 2 of 6 windows (largest gap 3.50 %; 1 hit the time limit)."
    assert findings(view)[0].caveat == caveat
    solved = tables.utility.every_run(view).rows.set_index("run")["optimality"]
    assert (solved[TYPE_1], solved[TYPE_2]) == ("proven", "unproven: time limit")


@pytest.mark.parametrize(
    ("below", "coldest_f", "weight"), [(0, 60, 0.65), (1, 67, 0.65), (1, 66, 0.8)]
)
def test_figures_show_the_deepest_cut_that_is_safe_or_nearly_the_warmest(
    folder, below, coldest_f, weight
):
    deeper = {PEAK_CUT: 5, "coldest_indoor_f": coldest_f}
    view = staged(folder, {".*": UNSAFE if below else {}, ".*lambda0.65.*": deeper})
    shown = featured(view, view.comparisons[0])
    assert [each["family"] for each in shown] == ["Baseline", "Setback", "Type 1", "Type 2 mean"]
    assert shown[2]["comfort_weight"] == weight
    assert evenly(9, 3) == [0, 4, 8]
