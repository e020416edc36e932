"""Several seeds of the houses in one study, against one study a seed."""

import pandas as pd
import pytest

from gasdr.base.errors import InputError
from gasdr.control.records import SCHEMAS
from gasdr.houses.sources import build_houses
from gasdr.jobs.pool import solve_pool
from gasdr.notebook import run_study, solve_house
from gasdr.presentation.charts import make_charts
from gasdr.presentation.report import headline
from gasdr.presentation.selection import PEAK_CUT, answered
from gasdr.presentation.tables import make_tables
from gasdr.presentation.view import View
from gasdr.results.description import remove_former_files
from gasdr.study.checks import check_inputs
from gasdr.study.input_requirements import InputRequirements
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs
from library.test_presentation import restage
from reports import SMALL, SNAP, finish_study
from solved import solve_study

SEEDS = [7, 2, 5]
BASELINE = "snap_baseline_warmup6h"
PROGRAMME = {"coldest_first": {}, "frontier": {"max_shortfall_k": 1}}


def settings(seed):
    houses = {"generate": {"count": 12, "stock": "realistic", "seed": seed}}
    return SMALL | {"houses": houses, "weather": {"snap": {"design_day": SNAP, "hours": 48}}}


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    return finish_study(tmp_path_factory.mktemp("drawn"), **settings(SEEDS), **PROGRAMME)


def test_a_draw_gives_what_a_study_of_that_seed_does(drawn, tmp_path):
    alone = solve_study(tmp_path, **settings(2), **PROGRAMME)
    assert not (tmp_path / "draws").exists() and alone.summary["house_seed"].isna().all()
    own = (
        View(drawn)
        .results.summary.query("house_seed == 2 & common_cap.isna()")
        .reset_index(drop=True)
    )
    assert own["run"].tolist() == [f"{name}_houses2" for name in alone.runs]
    names = ["run", "baseline_run", "house_seed"]
    pd.testing.assert_frame_equal(
        own.drop(columns=names), alone.summary.drop(columns=names), check_exact=True
    )
    traces = solve_house(settings(SEEDS)).set_index("run").loc[f"{BASELINE}_houses2"]
    usual = alone.trace.set_index("run").loc[BASELINE]
    assert traces["temperature_k"].tolist() == usual["temperature_k"].tolist()


def test_one_answer_has_the_range_and_one_cap_that_holds_on_every_draw(drawn):
    view = View(drawn)
    capped = view.results.summary.query("controller == 'coldest_first'")
    own, common = capped[capped["common_cap"].isna()], capped[capped["common_cap"].notna()]
    assert own["cap_kg_s"].nunique() == 3 and (common["violations"] == "").all()
    assert set(common["cap_kg_s"]) == {view.answers[0].named.cap_kg_s}
    assert 1 <= common["cap_kg_s"].max() / own["cap_kg_s"].max() < 1.03
    (only,), cuts = answered(view), common[PEAK_CUT]
    spread = f"by {cuts.min():.1f} % at worst (a cut of {cuts.max():.1f} % at best, over 3 draws"
    assert spread in headline(view)
    (table,) = (each for each in make_tables(view) if each.name == "draws")
    assert table.rows[PEAK_CUT].tolist() == cuts.tolist()
    ceilings = view.frontier.query("controller == 'ceiling'")[PEAK_CUT]
    assert list(make_charts(view, only)[0].marks[0].y) == pytest.approx([ceilings.max()])

    summary = view.results.summary.copy()
    summary.loc[cuts.index[-1], "violations"] = "safety"
    assert restage(View(drawn), summary).answers[0].runs == []


def test_a_listed_fraction_is_one_cap_too(tmp_path):
    results = solve_study(tmp_path, **settings(SEEDS), coldest_first={"peak_fraction": 0.8})
    highest = results.summary.query("controller == 'baseline'")["peak_kg_s"].max()
    assert results.summary.dropna(subset="common_cap")["cap_kg_s"].tolist() == [0.8 * highest] * 3


def test_a_cap_may_fail_on_a_stated_share_of_draws_and_the_answer_says_what_happens_there(tmp_path):
    keys = settings([5, 6, 7, 8]) | PROGRAMME
    strict, lenient = (
        View(run_study(keys | {"safe_share_of_draws": share}, tmp_path / str(share)).folder)
        for share in (1, 0.5)
    )
    named = lenient.answers[0].named
    assert named.cap_kg_s < strict.answers[0].named.cap_kg_s
    broken = lenient.results.summary.set_index("run").loc[named.runs, "violations"]
    assert (broken != "").sum() == 2 and named.violations == broken.max().split(",")
    said = "It keeps every limit on 2 of the 4 draws; on the other 2, homes fall up to "
    assert f"{said}{1.8 * named.shortfall_max_k:.1f} °F short" in headline(lenient)


def test_every_draw_is_checked(drawn):
    study, weather = (
        Study.model_validate(settings(1)),
        {"snap": View(drawn).results.weather("snap")},
    )
    houses, demands = (
        build_houses(study.houses, study.physics, None).table,
        InputRequirements(state_step_s=600),
    )
    weak = houses.assign(furnace_burn_rate=1e-6)
    (warning,) = check_inputs([(1, houses), (2, weak)], weather, demands, "my.yaml")
    assert warning.startswith("With houses' seed 2: snap: 12 of 12 furnaces")
    (warning,) = check_inputs([(1, weak), (2, weak)], weather, demands, "my.yaml")
    assert warning.startswith("snap: ")
    with pytest.raises(InputError, match="stable"):
        check_inputs([(1, houses), (2, houses.assign(alpha=1.0))], weather, demands, "my.yaml")


def test_a_changed_draw_is_solved_again_and_a_dropped_one_is_removed(tmp_path):
    solved = solve_study(tmp_path, **settings(SEEDS))
    runs = list(expand_runs(solved.study, "my.yaml").values())
    outputs, kept = {kind: tmp_path / f"pool.{kind}" for kind in SCHEMAS}, tmp_path / "kept"

    def solve():
        solve_pool(runs, [""] * 3, tmp_path / "houses.parquet", solved.weather, outputs, kept)
        return set(kept.glob("*/*"))

    before = solve()
    (tmp_path / "draws/2.parquet").write_bytes((tmp_path / "draws/5.parquet").read_bytes())
    assert {path.parent.name for path in solve() - before} == {f"{BASELINE}_houses2"}
    remove_former_files(tmp_path, Study.model_validate(settings([7, 5])), runs)
    assert {path.stem for path in tmp_path.glob("draws/*")} == {"7", "5"}
