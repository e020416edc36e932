"""Tiny studies give the release's columns and answers, but for two things.

- The release used one heating value where ratings and therms are on the higher one.
- Type 2 may choose another of its near-ties, so it is held to its cap and its proven bounds.
"""

import os
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from gasdr.houses.constants import Physics
from gasdr.results.store import Results
from projects import CHECKOUT, execute
from solved import solve_study

TABLES = ["houses", "summary", "schedules", "windows", "house_results", "flow", "trace"]
GIVEN_AS_POWER = {"light": False, "table-kg-s": False, "realistic": True, "table-kw": True}
LOWER, HIGHER = Physics().heating_value_j_kg, Physics().higher_heating_value_j_kg
TIMES = ["seconds", "window_seconds_mean"]
IN_KG = [
    *("furnace_burn_rate", "gas_kg", "gas_saved_kg", "gas_deferred_kg", "gas_saved_net_kg"),
    *("gas_kg_s", "peak_kg_s", "peak_hourly_kg_s", "cap_kg_s", "rebound_peak_kg_s"),
]
BY_THE_THERM = [
    *("gas_therms", "cost", "co2_kg"),
    *("gas_saved_net_therms", "cost_saved_net", "co2_saved_net_kg"),
]
# What Type 2's choice among near-ties cannot change, beside the summary's settings.
KEYS = ["run", "house", "window", "hour", "taking_part", "start_k", "cap_kg_s", "windows"]


def corrected(name, table, as_power, ratio):
    """A table of the release, with its one heating value replaced where the higher one applies."""
    table = table.copy()
    if not as_power:
        table[table.columns.intersection(BY_THE_THERM)] /= ratio
        return table
    table[table.columns.intersection(IN_KG)] *= ratio
    if name == "houses":
        table["beta"] /= ratio  # K for each kg
    if name == "windows":  # a comfort band's objective is gas in kg
        table.loc[table["run"].str.contains("_band"), ["objective_value", "bound"]] *= ratio
    return table


def is_type_2(table):
    return table["run"].str.contains("_centralized_")


def assert_equal(now, then):
    """Schedules, counts and text exactly, and other numbers to rounding."""
    for column in then:
        flow = column.endswith("_kg_s") or column in ("furnace_burn_rate", "alpha")
        close = {"rtol": 1e-10, "atol": 1e-16 if flow else 1e-9}
        pd.testing.assert_series_equal(now[column], then[column], obj=column, **close)


def assert_same_answers(now, then):
    for name in TABLES:
        ours, theirs = now[name], then[name]
        assert ours.dtypes[theirs.columns].to_dict() == theirs.dtypes.to_dict(), name
        assert len(ours) == len(theirs), name
        theirs = theirs.drop(columns=TIMES, errors="ignore")
        if name == "houses":
            assert_equal(ours, theirs)
            continue
        fixed = theirs.loc[:, :"baseline_run"].columns if name == "summary" else []
        assert_equal(ours, theirs[theirs.columns.intersection([*KEYS, *fixed])])
        assert_equal(ours[~is_type_2(ours)], theirs[~is_type_2(theirs)])

    capped = now["summary"][is_type_2(now["summary"])].query("participation == 1")
    assert (capped["peak_kg_s"] <= capped["cap_kg_s"] * (1 + 1e-9)).all()
    # Only the first window starts from the same temperatures in both.
    ours, theirs = (t["windows"][is_type_2(t["windows"])].query("window == 0") for t in (now, then))
    assert (ours["bound"] <= theirs["objective_value"] + 1e-6).all()
    assert (theirs["bound"] <= ours["objective_value"] + 1e-6).all()
    gave_up = now["windows"][is_type_2(now["windows"])]["status"] == "time_limit"
    assert not gave_up.any()


@pytest.mark.parametrize("higher", [LOWER, HIGHER], ids=["one heating value", "two"])
@pytest.mark.parametrize("name", GIVEN_AS_POWER)
def test_study_gives_the_same_answers(name, higher, made, old_project):
    settings = yaml.safe_load(Path(f"config/studies/{name}.yaml").read_text())
    as_power, ratio = GIVEN_AS_POWER[name], LOWER / higher
    if higher != HIGHER:
        settings.setdefault("physics", {})["higher_heating_value_j_kg"] = higher
    if as_power and "gas_scale" in settings["decentralized"]:
        settings["decentralized"]["gas_scale"] /= ratio  # it is for each kg/h
    solved = solve_study(old_project / "solved", **settings)

    then = {table: pd.read_parquet(made / name / table) for table in TABLES}
    # A home that starts a plan outside its band is treated better now, so there must be none.
    assert then["summary"]["homes_outside_band"].sum() == 0
    assert_same_answers(
        {table: getattr(solved, table) for table in TABLES},
        {table: corrected(table, then[table], as_power, ratio) for table in TABLES},
    )


def test_folder_of_the_released_init_still_runs(made, old_project):
    def snakemake(*arguments):
        env = os.environ | {"PYTHONPATH": str(CHECKOUT / "workflow")}
        outcome = execute([sys.executable, "-m", "snakemake", *arguments], old_project, env)
        assert outcome.status == 0, outcome.text

    with Path("Snakefile").open("a") as snakefile:  # users were told to add their rules here
        snakefile.write(
            '\nrule mine:\n    input: "results/stored/summary.csv"\n    output: "mine.csv"\n'
            '    shell: "cp {input} {output}"\n'
        )
    snakemake("--cores", "1", "stored", "mine")
    generic = ["--profile", "profiles/generic", "--profile", "profiles/generic/pbs.yaml"]
    snakemake(*generic, "--dry-run")

    now, then = Results("results/stored"), Results(made / "stored")
    files = [path.relative_to(then.folder) for path in then.folder.rglob("*")]
    files += ["report.html", "headline.txt"]
    assert [name for name in files if not (now.folder / name).exists()] == []
    assert now.study.keys() >= then.study.keys()
    assert set(now.read("audit")) >= set(then.read("audit"))
    assert set(pd.read_csv("mine.csv")) >= set(then.summary)
    assert_equal(now.weather("cold"), then.weather("cold"))
    assert_same_answers(
        {table: now.read(table) for table in TABLES},
        {table: corrected(table, then.read(table), False, LOWER / HIGHER) for table in TABLES},
    )
