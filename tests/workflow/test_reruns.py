"""A change redoes what depends on it, and nothing else."""

import os
import re
import shutil

import pandas as pd
import pytest

from projects import BASELINE, HOUSES, POOL, SMALL, SMALL_RUNS, SUMMARY, TYPE_1, TYPE_2, WEATHER

SCHEDULES = "results/small/schedules"


def replace_keeping_date(project, name, text):
    before = (project.root / name).stat()
    project.write(name, text)
    os.utime(project.root / name, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_second_run_does_nothing_even_if_every_source_has_a_new_date(finished):
    for folder in ("scripts", "workflow/rules", "config", "my data"):
        for path in (finished.root / folder).rglob("*"):
            os.utime(path)
    outcome = finished.run("small")
    assert "Nothing to be done" in outcome.text
    assert not outcome.rules


def test_added_runs_are_solved_alone_and_removed_ones_leave_no_trace(finished, undisturbed):
    finished.study(
        weather=SMALL["weather"] | {"thaw": {"design_day": {"mean_c": 2}, "hours": 1}},
        decentralized=SMALL["decentralized"] | {"comfort_weight": [0.8, 0.937]},
    )
    added = {"thaw_baseline", "thaw_decentralized_0.5h_lambda0.8"}
    added |= {f"{weather}_decentralized_0.5h_lambda0.937" for weather in ("cold", "thaw")}
    assert finished.run("small").solved == added
    assert set(finished.table("summary.parquet")["run"]) == added | set(SMALL_RUNS)

    finished.study()
    assert not finished.run("small").solved
    finished.assert_same_results(undisturbed)
    ours, theirs = (
        {path.relative_to(project.root) for path in (project.root / "results").rglob("*")}
        for project in (finished, undisturbed)
    )
    assert ours == theirs
    for path in (finished.root / name for name in ours):
        if path.suffix == ".parquet":
            assert set(pd.read_parquet(path).get("run", ())) <= set(SMALL_RUNS), path
        elif path.suffix in (".csv", ".md", ".tex", ".json", ".txt", ".html"):
            text = re.sub(r"base64,[\w+/=]+", "", path.read_text(encoding="utf-8"))
            assert not re.search(r"thaw|(lambda|λ\W*)0\.937", text), path


def test_physical_setting_redoes_every_run(finished, undisturbed):
    finished.study(physics={"heat_transfer_w_m2_k": 0.09})
    assert finished.run(SUMMARY).solved == set(SMALL_RUNS)
    gas, before = (p.table("summary.parquet")["gas_kg"] for p in (finished, undisturbed))
    assert (gas < before).all()


def test_weather_content_redoes_every_run_even_after_a_faulty_edit(finished):
    file = SMALL["weather"]["cold"]["file"]
    replace_keeping_date(finished, file, "nonsense")
    finished.attempt(SCHEDULES).explains(file)
    replace_keeping_date(finished, file, WEATHER.replace("-12", "-14"))
    outcome = finished.run(SCHEDULES)
    assert outcome.solved == set(SMALL_RUNS)
    assert "prepare_houses" not in outcome.rules
    coldest = finished.table("weather/cold.parquet")["temperature_k"].min()
    assert coldest == pytest.approx(273.15 - 14)


def test_house_content_redoes_every_run_even_with_the_old_date(finished):
    replace_keeping_date(finished, SMALL["houses"]["file"], HOUSES.replace("310", "330"))
    outcome = finished.run(SCHEDULES)
    assert outcome.solved == set(SMALL_RUNS)
    assert "prepare_weather" not in outcome.rules


@pytest.mark.parametrize(
    ("module", "redone"),
    [
        ("solvers/decomposition/packing.py", {TYPE_2}),
        ("jobs/batch.py", {POOL, TYPE_2}),
    ],
)
def test_code_redoes_the_runs_that_use_it(finished, module, redone):
    finished.append(f"workflow/gasdr/{module}", "\nEDITED = True\n")
    assert finished.run("--dry-run", "small").solving_jobs == redone


def test_one_controllers_code_redoes_only_its_runs_of_a_pool(finished):
    finished.append("workflow/gasdr/control/controllers/decentralized.py", "\nEDITED = True\n")
    outcome = finished.run(SCHEDULES)
    assert outcome.solving_jobs == {POOL}
    assert outcome.solved == {TYPE_1}


def test_forced_pool_solves_what_is_up_to_date(finished):
    target = f"work/small/runs/{POOL}/0-3.caps.parquet"
    assert finished.run(target, "--forcerun", "solve_batch").solved == {BASELINE, TYPE_1}


def test_only_what_changed_is_audited_and_drawn_again_unless_that_is_forced(finished, undisturbed):
    def kept(folder):
        files = finished.root.glob(f"work/small/{folder}/*")
        return {(path.name, path.stat().st_mtime_ns) for path in files}

    def pictures():
        return {path: path.read_bytes() for path in finished.root.glob("results/*/figures/*.png")}

    audited, drawn = kept("audited"), kept("drawn")
    finished.study(setback={"drop_k": 1, "start_hour": 0, "event_hours": 1})
    assert {"audit_windows", "draw_figures"} <= finished.run("small").rules
    assert kept("audited") == audited != set()
    assert finished.table("audit.parquet").equals(undisturbed.table("audit.parquet"))
    assert kept("drawn") & drawn and kept("drawn") - drawn

    in_part, drawn = pictures(), kept("drawn")
    finished.run("results/small/figures", "--forcerun", "draw_figures", cores=1)
    assert not kept("drawn") & drawn
    assert pictures() == in_part


def test_figure_code_redoes_only_what_shows_figures(finished):
    finished.append("workflow/gasdr/presentation/figures/__init__.py", "\nEDITED = True\n")
    assert finished.run("--dry-run", "small").rules == {"draw_figures", "small"}


def test_price_solves_nothing(finished):
    finished.study(report={"price_per_therm": 3})
    rules = finished.run("--dry-run", "small").rules
    assert "summarise_runs" in rules
    assert not rules & {"check_inputs", "solve_batch", "replay_schedules"}


def test_memory_and_thread_requests_redo_nothing(finished):
    finished.append("workflow/gasdr/jobs/resources.py", "\n_START_MB = 9000\n")
    more = ("--set-resources", "solve_batch:mem_mb=9999", "--set-threads", "solve_batch=2")
    assert "Nothing to be done" in finished.run("--dry-run", "small", *more).text


def test_solver_change_is_noticed_after_the_work_folder_is_deleted(finished):
    shutil.rmtree(finished.root / "work")
    finished.append("workflow/gasdr/solvers/exact/band_search.py", "\nEDITED = True\n")
    assert POOL in finished.run("--dry-run", "small").solving_jobs


def test_one_house_a_job_on_one_core_gives_the_same_results(project, undisturbed):
    project.study(houses_per_job=1)
    project.run(SUMMARY, cores=1)
    assert len(list(project.root.glob(f"work/small/runs/{TYPE_1}/*.schedules.parquet"))) == 4
    project.assert_same_results(undisturbed)
