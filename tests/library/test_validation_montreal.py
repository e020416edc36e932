"""docs/validation.md holds the figures of Montréal's event, as measured and as we replay it."""

import hashlib
import importlib

import pandas as pd
import pytest

from projects import CHECKOUT

PAGE = (CHECKOUT / "docs/validation.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def script():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(CHECKOUT / "benchmarks")
        return importlib.import_module("montreal_event")


@pytest.fixture(scope="module")
def hours(script, reference):
    data_set = reference("mirror/lcpr_dataset_english.csv.zip")
    assert hashlib.sha256(data_set.read_bytes()).hexdigest() == script.DATA_SET.sha256
    return script.with_references(script.hourly_means(data_set))


def test_the_table_is_the_one_that_the_command_makes(script, hours):
    table = script.table_of(script.mean_event(hours))
    assert f"<!-- table: montreal -->\n\n{table}\n" in PAGE, "run benchmarks/montreal_event.py"


def test_the_event_agrees_with_one_derived_apart(script, hours, reference):
    theirs = pd.read_csv(reference("meters/montreal-morning-event.csv"), index_col="hour")
    ours = script.mean_event(hours).loc[theirs.index]
    for our_name, their_name, within in [
        ("outdoor_c", "outdoor_c", {"abs": 0.01}),
        ("kw", "kw_a_home", {"rel": 0.05}),
        ("usual_kw", "reference_kw", {"rel": 0.05}),
        ("offset_k", "set_point_change_k", {"abs": 0.1}),
        ("indoor_change_k", "indoor_change_k", {"abs": 0.25}),
    ]:
        assert list(ours[our_name]) == pytest.approx(list(theirs[their_name]), **within), our_name


def test_the_words_fit_the_data(script, hours):
    event = script.mean_event(hours)
    during, sent = event.loc[script.EVENT_HOURS], script.on_the_hour(event["offset_k"])
    summer = hours.loc[hours.index.month.isin([6, 7, 8]), "kw"]
    for words in (
        f"mean of {len(script.event_days(hours))} ",
        f"at about −{-during['outdoor_c'].mean():.0f} °C",
        f"rose by {sent[[4, 5]].mean():.1f} K",
        f"{-sent[script.EVENT_HOURS].mean():.1f} K below",
        f"{summer.median():.1f} kW in summer",
        f"{during['usual_kw'].mean():.1f} kW in the event's hours",
        f"is {(during['usual_indoor_c'] - during['usual_set_point_c']).mean():.1f} K above",
    ):
        assert words in PAGE
