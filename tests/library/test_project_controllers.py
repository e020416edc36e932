"""A project's own controllers, starting from the examples on their page."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from gasdr.base.logbook import cause_of
from gasdr.base.project_code import files_imported_by
from gasdr.cli import check
from gasdr.errors import GasdrError
from gasdr.notebook import Results, run_study, solve_house
from gasdr.presentation.charts.chart import colour_of
from gasdr.presentation.report import report_html
from gasdr.presentation.view import View
from gasdr.study.load import study_from_keys
from gasdr.study.schema import study_from_json
from projects import examples_of_controllers, write_examples_of_controllers

INPUTS = {
    "houses": {"generate": {"count": 4, "stock": "realistic"}},
    "weather": {"cold": {"design_day": {"mean_c": -15}, "hours": 4}},
}
STUDY = INPUTS | {"outage": {"from_hour": 1}}
OUTAGE = Path("controllers/outage.py")
CUT_OFF = "on[case.taking_part, case.conditions.steps(self.from_hour) :] = False"
SETTING = 'from_hour: Annotated[HoursOrZero, Swept("from{}h", "from hour {:g}")]'


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    write_examples_of_controllers(tmp_path)
    monkeypatch.chdir(tmp_path)


def edit(old, new, file=OUTAGE):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def line_with(text):
    return next(n for n, line in enumerate(OUTAGE.read_text().split("\n"), 1) if text in line)


def refusal(study=STUDY):
    with pytest.raises(GasdrError) as caught:
        run_study(study)
    assert "Traceback" not in str(caught.value) and len(str(caught.value)) < 600
    return str(caught.value)


def hours_lit(study=STUDY):
    """The end of the last step in which any furnace burns, in the outage."""
    flow = run_study(study).read("flow", ["cold_outage_from1h"])
    return flow.loc[flow["gas_kg_s"] > 0, "hour"].max() + 0.05


def test_the_pages_outage_runs_as_it_is_written():
    (code,) = (text for file, text in examples_of_controllers() if not file)
    exec(code, names := {})
    summary = names["summary"]
    assert summary["run"].tolist() == ["cold_outage_from2h", "cold_outage_from6h"]
    assert (summary["hours_until_unsafe"] > 0).all() and (summary["homes_below_safety"] > 0).all()
    assert summary["violations"].str.contains("safety").all()
    assert "Controller outage: controllers/outage.py" in check("outage")


def test_first_unsafe_hour_is_that_of_exponential_cooling():
    Path("homes.csv").write_text(
        "ua_w_k,capacitance_j_k,set_point_c,initial_temperature_c,furnace_kw\n"
        "200,14400000,20,20,20\n200,28800000,20,20,20\n"
    )
    weather = {"cold": {"design_day": {"mean_c": -15, "swing_k": 0}, "hours": 8}}
    study = {"houses": {"file": "homes.csv"}, "weather": weather, "outage": {"from_hour": 0}}
    hours = run_study(study | {"report": {"safety_temperature_c": 12}}).summary["first_unsafe_hour"]
    exact = 20 * np.log((20 + 15) / (12 + 15))  # the lighter home has a time constant of 20 h
    assert np.isnan(hours[0]) and exact <= hours[1] < exact + 0.05


def test_the_pages_capped_controller_gets_a_frontier_and_a_report_without_its_file():
    results = run_study("config/studies/rotation.yaml", "out", audit=True)
    frontier = results.read("frontier").set_index("controller")
    cuts = frontier["peak_hourly_cut_pct"]
    assert frontier["within_limits"].all() and cuts["rotation"] <= cuts["ceiling"]
    run = frontier.at["rotation", "run"]
    assert results.read("house_results", [run])["shortfall_k"].max() <= 2 + 1e-9
    cap = frontier.at["rotation", "cap_kg_s"]
    assert results.read("flow", [run])["gas_kg_s"].max() <= cap * (1 + 1e-9)

    shutil.rmtree("controllers")
    view = View("out")
    assert "Capping the gas and heating homes in turn (turns of 0.1" in report_html(view)
    assert len({colour_of(view, name) for name in view.words.controllers}) == len(
        view.words.controllers
    )
    assert Results("out").summary.set_index("run").at[run, "turn_hours"] == 0.1


def test_a_key_shared_with_setback_keeps_each_controllers_words():
    edit("from_hour", "start_hour")
    edit("from hour", "cut at hour")
    setback = {"drop_k": 1, "start_hour": 1, "event_hours": 1}
    run_study(INPUTS | {"outage": {"start_hour": [1, 2]}, "setback": setback}, "out")
    _, lowered, *outages = View("out").settings["programme"]
    assert "from hour 1" in lowered
    assert outages == [f"Cutting off the gas (cut at hour {hour})" for hour in (1, 2)]


def test_studies_that_do_not_use_it_are_untouched_even_if_it_is_faulty():
    assert "from_hour" in run_study(STUDY).summary
    OUTAGE.write_text("raise SystemExit")
    results = run_study(INPUTS)
    assert "from_hour" not in results.summary and "outage" not in results.study["settings"]
    assert "outage" not in run_study(STUDY | {"outage": None}).study["settings"]


def test_a_study_with_it_survives_the_way_to_a_job():
    study = study_from_keys(STUDY | {"rotation": {}, "frontier": {"max_shortfall_k": 1}})
    assert study_from_json(study.model_dump_json()).model_dump() == study.model_dump()


@pytest.mark.parametrize(
    "statement",
    [
        "import late",
        "from . import late",
        "from controllers import late",
        "import controllers.late as late",
        "from parts import inner as late",
        "import parts.inner; late = parts.inner",
    ],
)
def test_an_edit_to_a_module_beside_it_is_seen_by_the_next_call(statement):
    helper = Path("controllers/parts/inner.py" if "parts" in statement else "controllers/late.py")
    helper.parent.mkdir(exist_ok=True)
    helper.write_text("HOURS = 1\n")
    edit(CUT_OFF, f"{statement}\n        on[:] = True\n        {CUT_OFF}")
    edit("self.from_hour)", "self.from_hour + late.HOURS)")
    assert files_imported_by("outage") == sorted([OUTAGE, helper])
    assert hours_lit() == pytest.approx(2)
    helper.write_text("HOURS = 2\n")
    assert hours_lit() == pytest.approx(3)


def test_another_folder_has_its_own_code(tmp_path, monkeypatch):
    assert hours_lit() <= 1
    write_examples_of_controllers(tmp_path / "other")
    monkeypatch.chdir(tmp_path / "other")
    edit(CUT_OFF, "on[:] = True")
    assert hours_lit() == pytest.approx(4)
    assert solve_house(STUDY).query("run == 'cold_outage_from1h'")["furnace_on"].all()
    monkeypatch.chdir(tmp_path / "other" / "config")
    assert "outage: this key is unknown" in refusal()


def test_a_file_named_like_a_standard_module_replaces_nothing():
    Path("controllers/random.py").write_text("raise RuntimeError")
    edit(CUT_OFF, f"import random; random.Random(0)\n        {CUT_OFF}")
    assert hours_lit() <= 1


@pytest.mark.parametrize(
    ("section", "said"),
    [
        ({"outage": {"from_huor": 1}}, "outage.from_huor: this key is unknown. The nearest valid"),
        ({"outage": {"from_hour": -1}}, "outage.from_hour: '-1' is not allowed"),
        ({"outage": {}}, "outage: the key from_hour is missing"),
        ({"outage": {"from_hour": 0.01}}, "outage.from_hour: 0.01 h is not a whole number"),
        ({"outgae": {"from_hour": 1}}, "The nearest valid key here is outage"),
        ({"rotation": {}}, "rotation: the key peak_fraction is missing"),
    ],
)
def test_its_section_has_the_usual_errors(section, said):
    assert said in refusal(INPUTS | section)


@pytest.mark.parametrize(
    ("old", "new", "at", "said"),
    [
        ("Outage(Controller):", "Outage(Controller)", "class", "SyntaxError: expected ':'"),
        ("from typing", "from typo", "typo", "No module named 'typo'"),
        (CUT_OFF, "1 / 0", "1 / 0", "ZeroDivisionError: division by zero"),
        (CUT_OFF, "raise SystemExit(0)", "SystemExit", "SystemExit"),
        (CUT_OFF, "open('absent.csv')", "absent", "FileNotFoundError"),
        (CUT_OFF, "case.conditions.steps('two')", "'two'", "TypeError"),
        ("Proposal(on)", "on", "def propose", "returned ndarray, not a Proposal"),
        ("Proposal(on)", "Proposal(on.T)", "def propose", "the shape (80, 4)"),
        ("Proposal(on)", "Proposal(on * 0.5)", "def propose", "values other than 0 and 1"),
        ("on[case.taking_part,", "on[:,", "def propose", "homes that do not take part"),
        ("self, case: Case", "self", "def propose", "Write (self, case)"),
        (
            "    title",
            "    @property\n    def event_end_hours(self):\n        return 9\n\n    title",
            "def event_end_hours",
            "Return (first, last)",
        ),
        ("def propose", "def suggest", "class", "has no method propose"),
        ('title = "Outage"', "", "class", "Outage has no title"),
        ("title =", "title: str =", "title", "with a type, title would be a key"),
        (SETTING, f"{SETTING} = -1", SETTING[:12], "-1 is not allowed as the default"),
        (SETTING, 'from_hour: float = Swept("{}", "{}")', "Swept(", "given as the value"),
        ('"from{}h"', '"from/{}"', SETTING[:12], "'from/1' in a run's name"),
        ('"from{}h"', '"from"', "class", "two runs would have the name cold_outage_from"),
        ("{:g}", "{hour}", SETTING[:12], "cannot be filled in"),
        ("[HoursOrZero,", "[str,", SETTING[:12], 'column="str"'),
        ("    title", "    weather: int = 1\n    title", "weather", "already uses the name"),
        (
            "    title",
            '    gas_kg: Annotated[float, Swept("g{}", "{}")] = 1\n    title',
            "gas_kg",
            "gas_kg is the name of a result",
        ),
    ],
)
def test_a_faulty_file_is_named_with_its_line(old, new, at, said):
    edit(old, new)
    message = refusal(INPUTS | {"outage": {"from_hour": [1, 2]}, "participation": 0.5})
    assert message.startswith(f"controllers/outage.py, line {line_with(at)}: ") and said in message


def test_a_jobs_log_blames_the_file_and_not_gasdr():
    edit(CUT_OFF, "case.take('all')")
    with pytest.raises(GasdrError) as caught:
        run_study(STUDY)
    assert cause_of(caught.value.__cause__) == str(caught.value)


def test_a_file_cannot_replace_one_of_gasdrs_controllers():
    OUTAGE.rename("controllers/coldest_first.py")
    message = refusal(INPUTS | {"coldest_first": {"peak_fraction": 0.5}})
    assert message.startswith("controllers/coldest_first.py: gasdr already uses the name")


def test_a_method_inherited_from_another_file_is_checked_too():
    edit("Proposal(on)", "Proposal(on[:1])")
    OUTAGE.rename("controllers/_base.py")
    OUTAGE.write_text("import _base\n\nclass Mine(_base.Outage):\n    pass\n")
    assert refusal().startswith("controllers/_base.py, line 14: propose gave the shape (1, 80)")


def test_a_request_may_be_in_ones_and_zeros():
    study = INPUTS | {"rotation": {"peak_fraction": 0.6}}
    gas = run_study(study).summary["gas_kg"].tolist()
    edit("outlook.calls", "outlook.calls * 1", Path("controllers/rotation.py"))
    assert run_study(study).summary["gas_kg"].tolist() == gas


def test_a_request_for_too_few_houses_is_refused():
    edit("outlook.calls, need", "outlook.calls, need[:1]", Path("controllers/rotation.py"))
    message = refusal(INPUTS | {"rotation": {"peak_fraction": 0.6}})
    assert message.startswith("controllers/rotation.py, line ")
    assert "one value for each of the" in message


def test_its_own_validator_and_data_files():
    validator = """
    @pydantic.model_validator(mode="after")
    def early(self):
        if self.from_hour > 2:
            raise ValueError("the outage is too late")
        return self
    """
    edit(SETTING, SETTING + validator.rstrip())
    edit("from typing", 'import pydantic\nDATA_FILES = ["weights.csv"]\nfrom typing')
    assert "there is no file controllers/weights.csv" in refusal()
    Path("controllers/weights.csv").touch()
    assert "controllers/weights.csv" in run_study(STUDY).study["controllers"]["outage"]["sha256"]
    assert "outage: the outage is too late" in refusal(INPUTS | {"outage": {"from_hour": 3}})
