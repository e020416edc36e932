"""`schedule:` carries out a table of events, ours or the user's own."""

import numpy as np
import pandas as pd
import pytest

from gasdr.base.errors import GasdrError
from gasdr.control.prepared import plan_of
from gasdr.runner.inputs import prepared_study
from gasdr.study.load import study_from_keys
from solved import schedule_of, solve_study

DAY = {"design_day": {"mean_c": -12, "swing_k": 6}, "hours": 12}
# Clocks go back an hour at 02:00.
ZONED = DAY | {"start": "2025-11-02 00:00", "timezone": "America/Chicago"}
TOWN = {
    "houses": {"generate": {"count": 40, "stock": "lived-in"}},
    "weather": {"cold": ZONED},
    "control_step_s": 600,
    "deadband_k": 1,
    "warm_up_hours": 12,
}
HOURS = "group,start_hour,end_hour,offset_f\n"


def read(folder, events, groups=None, settings=None, **keys):
    """The plan, and the warnings."""
    settings = dict(settings or {})
    for key, text in (("schedule", events), ("schedule_groups", groups)):
        if text:
            (folder / f"{key}.csv").write_text(text, encoding="utf-8")
            settings[key] = str(folder / f"{key}.csv")
    with prepared_study(study_from_keys(TOWN | keys | {"set_points": settings}), "s") as prepared:
        (run,) = (run for run in prepared.runs.values() if run.plan_file)
        return plan_of(run, prepared.folder / "houses.parquet"), prepared.checked.warnings


@pytest.mark.parametrize("weather", [ZONED, DAY])
@pytest.mark.parametrize(
    "programme",
    [
        {"set_points": {"max_drop_k": 2, "max_preheat_k": 1, "groups": 5}},
        {
            "setback": {
                "drop_k": 2,
                "start_hour": 1,
                "event_hours": 3,
                "ramp_hours": 1,
                "stagger_hours": 2,
            }
        },
    ],
)
def test_our_own_file_gives_the_same_schedules_and_the_same_file(tmp_path, programme, weather):
    keys = TOWN | {"weather": {"cold": weather}, "participation": 0.8}
    first = solve_study(tmp_path / "first", **keys, **programme)
    events = pd.read_csv(first.folder / "dispatch.csv")
    events.drop(columns=["start_hour", "end_hour"]).to_csv(tmp_path / "times.csv")
    for number, given in enumerate(
        [
            {"schedule": first.folder / "dispatch.csv"},
            {"schedule": tmp_path / "times.csv", "schedule_groups": first.folder / "groups.csv"},
        ]
    ):
        again = solve_study(
            tmp_path / str(number), **keys, set_points={k: str(v) for k, v in given.items()}
        )
        ours, theirs = (schedule_of(each, each.summary["run"][1]) for each in (first, again))
        assert np.array_equal(ours, theirs)
        assert not np.array_equal(ours, schedule_of(first, first.summary["run"][0]))
        assert first.house_results["group"].equals(again.house_results["group"])
        written = pd.read_csv(again.folder / "dispatch.csv")
        pd.testing.assert_frame_equal(written.drop(columns="run"), events.drop(columns="run"))


def test_times_carry_their_offsets_across_a_change_of_clocks(tmp_path):
    solve_study(tmp_path, **TOWN, setback={"drop_k": 2, "start_hour": 1, "event_hours": 1})
    assert (tmp_path / "dispatch.csv").read_text().splitlines()[1].split(",")[1:] == [
        *("1", "1.0", "2.0", "2025-11-02T01:00:00-05:00", "2025-11-02T01:00:00-06:00"),
        *("-2.0", "-3.6"),
    ]


@pytest.mark.parametrize(
    "events",
    [
        "start_hour,end_hour,offset_k\n5,7,-2\n",
        "Start Time;End Time;Offset (°C)\n2025-11-02 04:00;2025-11-02 06:00;-2,0\n",
        "start,duration (min),offset_f\n2025-11-02T10:00Z,120,−3.6\n",
        "start,end,offset\n2 Nov 2025 4:00 AM,2 Nov 2025 6:00 AM,-3.6 °F\n",
        "run,start_hour,end_hour,offset_c\na,5,7,-2\nb,5,7,-2\n",
    ],
)
def test_an_event_may_be_written_in_many_ways(tmp_path, events):
    plan, warnings = read(tmp_path, events)
    assert plan.offsets_k == pytest.approx(np.repeat([[0] * 5 + [-2] * 2 + [0] * 5], 6, axis=1))
    assert warnings == []


@pytest.mark.parametrize(
    ("start", "first_hour", "said"),
    [
        ("2025-11-02 04:00", 1, "its times were used"),
        ("2026-01-05 00:00", 5, "its hours were used"),
    ],
)
def test_in_another_scenario_times_hold_if_they_fall_within_it(tmp_path, start, first_hour, said):
    events = "start_hour,end_hour,start,end,offset_k\n5,7,2025-11-02 05:00,2025-11-02 07:00,-2\n"
    plan, (warning,) = read(tmp_path, events, weather={"cold": ZONED | {"start": start}})
    assert plan.offsets_k[0].nonzero()[0][0] == 6 * first_hour and said in warning


def test_named_groups_go_to_the_listed_homes_alone(tmp_path):
    (tmp_path / "e.csv").write_text(f"{HOURS}south,9,11,-4\nnorth,8,10,-4\n")
    (tmp_path / "g.csv").write_text("Home ID,Group\n7,south\n2,north\n3,control\n")
    given = {"schedule": str(tmp_path / "e.csv"), "schedule_groups": str(tmp_path / "g.csv")}
    found = solve_study(tmp_path / "out", **TOWN, set_points=given)
    usual, ours = (schedule_of(found, run) for run in found.summary["run"])
    assert (usual != ours).any(axis=1).nonzero()[0].tolist() == [2, 7]
    grouped = found.house_results.dropna(subset="group")
    assert grouped[["house", "group"]].to_numpy().tolist() == [[2, 2], [3, 1], [7, 3]]
    assert found.summary["homes_taking_part"][1] == 3


def test_what_has_no_effect_is_said(tmp_path):
    events, groups = f"{HOURS}1,10,14,-2\n2,1,2,-2\n", "id,group\n0,1\n"
    _, warnings = read(tmp_path, events, groups, {"groups": [2, 3]}, forecast_error="low")
    for words in ("set_points.groups has", "forecast_error has", "in group '2'", "1 of 2 events"):
        assert sum(words in warning for warning in warnings) == 1, words


@pytest.mark.parametrize(
    ("events", "groups", "words"),
    [
        (f"{HOURS}1,1,3,-2\n2,1,3,-2\n1,2,4,-1\n", None, "row 4.*overlaps .* in row 2"),
        (f"{HOURS}North,1,3,-2\nNORTH,4,5,-2\n", None, "row 3.*'NORTH' is also written 'North'"),
        (f"{HOURS}1,3,3,-2\n", None, "row 2.*does not end after it starts"),
        (f"{HOURS}1,1,3,cold\n1,4,5,\n", None, "(?s)row 2.*'cold'.*row 3.*empty"),
        (f"{HOURS}1,1,3,-2\n1,4,,-2\n", None, "row 3.*it has no end"),
        (f"{HOURS}1,1,3,62\n", None, "row 2.*62"),
        (f"{HOURS}1,1.05,3,-2\n", None, "row 2.*within a control step of 600 s"),
        (f"{HOURS}1,13,15,-2\n", None, "no event falls within cold"),
        ("start_hour,end_hour,offset\n1,3,-2\n", None, "offset_f"),
        (
            "start_hour,end_hour,offset_k,offset_f\n1,3,-1,-3\n",
            None,
            "row 2.*not agree with 'offset_k'",
        ),
        (
            "start,end,offset_k\n2025-11-02 04:00,2025-11-02 06:00,-1\nsoon,2025-11-02 08:00,-1\n",
            None,
            "3",
        ),
        (
            "start_hour,end_hour,start,end,offset_k\n5,6,2025-11-02 04:00,2025-11-02 07:00,-1\n",
            None,
            "row 2.*hours and its times do not agree",
        ),
        (f"run,{HOURS}a,1,1,3,-2\nb,1,1,3,-1\n", None, "Set schedule_run to one of 'a', 'b'"),
        (f"{HOURS}1,1,3,-2\n", "id,group\n0,1\n007,1\n", "row 3.*no home has the id '007'"),
        (f"{HOURS}1,1,3,-2\n", "id,group\n0,1\n0,2\n", "row 3.*also in row 2"),
        (f"{HOURS}1,1,3,-2\n", "id,group\n0,A\n", "no home is in group '1'"),
    ],
)
def test_bad_rows_are_refused_with_their_place(tmp_path, events, groups, words):
    with pytest.raises(GasdrError, match=words):
        read(tmp_path, events, groups)
