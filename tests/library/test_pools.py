"""Short runs that share a job give the same files, and each is solved only when it has to be."""

import logging

import pandas as pd
import pyarrow.parquet as pq
import pytest

from gasdr.base.errors import GasdrError
from gasdr.base.storage import write_parquet
from gasdr.control import records
from gasdr.control.controllers.setback import Setback
from gasdr.control.records import SCHEMAS
from gasdr.jobs.batching import pools_of
from gasdr.jobs.pool import solve_pool
from gasdr.results.gather import gather
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs
from solved import solve_study

SETTINGS = {
    "houses": {"generate": {"count": 5}},
    "weather": {name: {"design_day": {"mean_c": -len(name)}, "hours": 2} for name in ("a", "bb")},
    "setback": {"start_hour": 0.5, "event_hours": 1, "drop_k": 2},
    "decentralized": {"comfort_weight": [0.7, 0.9]},
    "coldest_first": {"peak_fraction": 0.8},
}


@pytest.fixture
def alone(tmp_path):
    return solve_study(tmp_path, **SETTINGS)


@pytest.fixture
def pool(alone, caplog):
    """Solves runs together, and returns the job's files and the runs that it did not skip."""

    def solve(runs, name="pool", code=lambda run: ""):
        folder, runs = alone.folder, list(runs)
        outputs = {kind: folder / name / kind for kind in SCHEMAS}
        caplog.clear()
        with caplog.at_level(logging.DEBUG, "gasdr"):
            houses, codes = folder / "houses.parquet", list(map(code, runs))
            solve_pool(runs, codes, houses, alone.weather, outputs, folder / "kept")
        return outputs, {r.args[0] for r in caplog.records if r.msg.startswith("solving")}

    return solve


def test_pools_in_any_order_gather_to_the_same_tables(alone, pool):
    runs = list(alone.runs.values())[::-1]
    jobs = [pool(runs[n::3], f"pool{n}")[0] for n in range(3)]
    for kind, schema in SCHEMAS.items():
        gather([job[kind] for job in jobs], alone.runs, schema, alone.folder / "joined")
        tables = pd.read_parquet(alone.folder / "joined"), getattr(alone, kind)
        ours, theirs = (table.drop(columns="seconds", errors="ignore") for table in tables)
        pd.testing.assert_frame_equal(ours, theirs, check_exact=True)


def test_only_runs_whose_settings_code_or_inputs_changed_are_solved(alone, pool):
    runs = list(alone.runs.values())
    assert pool(runs[1:])[1] == set(alone.runs) - {runs[0].name}
    assert pool(runs, "another pool")[1] == {runs[0].name}
    assert not pool(runs[:3])[1]

    same_name = runs[-1].but(
        controller=runs[-1].controller.model_copy(update={"reference_peak_kg_s": 1e-4})
    )
    assert pool([*runs[:-1], same_name])[1] == {same_name.name}
    assert pool(runs[:2], code=lambda run: "edited" * (run is runs[1]))[1] == {runs[1].name}

    write_parquet(alone.folder / "other.parquet", pq.read_table(alone.weather["bb"]))
    alone.weather["a"] = alone.folder / "other.parquet"
    assert pool(runs[2:-1])[1] == {run.name for run in runs[2:-1] if run.weather == "a"}


def test_failure_names_its_runs_and_the_others_are_kept(alone, pool, monkeypatch):
    def fail(self, case):
        raise GasdrError("no good")

    failing = [name for name in alone.runs if "setback" in name]
    with monkeypatch.context() as patch:
        patch.setattr(Setback, "propose", fail)
        with pytest.raises(GasdrError, match=f"^{failing[0]} and 1 more: no good$"):
            pool(alone.runs.values())
    assert not (alone.folder / "pool").exists()
    assert pool(alone.runs.values())[1] == set(failing)


def test_schedules_in_pieces_give_the_same_results(alone, tmp_path, monkeypatch):
    monkeypatch.setattr(records, "_DECISIONS_A_PIECE", 80)
    monkeypatch.setattr("gasdr.results.gather._GROUP_BYTES", 0)
    cut = solve_study(tmp_path / "cut", **SETTINGS)
    assert pq.ParquetFile(cut.folder / "schedules").num_row_groups == 3 * len(cut.runs)
    for name in ("schedules", "house_results", "flow"):
        pd.testing.assert_frame_equal(getattr(cut, name), getattr(alone, name), check_exact=True)


def pooled(houses, **changes):
    study = Study.model_validate(SETTINGS | changes)
    pools = pools_of(study, expand_runs(study, "a test").values(), houses).values()
    return [[job.run.controller.name() for job in jobs] for jobs in pools]


def test_only_short_whole_runs_are_pooled_and_evenly():
    sweep = {"comfort_weight": [n / 200 for n in range(200)]}
    sizes = list(map(len, pooled(5, decentralized=sweep)))
    assert sum(sizes) == 406
    assert len(sizes) == 2
    assert max(sizes) - min(sizes) <= 1

    (others,) = pooled(5, houses_per_job=1, centralized={"peak_fraction": 0.8})
    assert set(others) == {"baseline", "setback", "coldest_first"}
    assert not pooled(2_000_000)
