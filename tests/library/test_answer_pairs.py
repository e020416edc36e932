"""Every pair of features, in small seeded studies: each number of the headline, worked out anew."""

import json
import re
from itertools import combinations

import pytest

from feature_studies import FEATURES, covering_sets, study_keys
from gasdr.notebook import run_study
from gasdr.presentation.answer import wordings
from gasdr.presentation.report import headline
from gasdr.presentation.selection import answered
from gasdr.presentation.view import View
from headline_numbers import Checker
from recomputed import LIMITS, Recomputed


def test_every_pair_is_covered():
    pairs = {pair for each in covering_sets() for pair in combinations(each, 2)}
    assert len(pairs) == len(FEATURES) * (len(FEATURES) - 1) // 2


@pytest.mark.parametrize("features", covering_sets(), ids=", ".join)
def test_the_headline_is_true(features, tmp_path):
    results = run_study(study_keys(features, tmp_path), tmp_path / "out")
    again, said = Recomputed(results.folder), headline(View(results.folder))
    for run, violations in zip(results.summary["run"], results.summary["violations"], strict=True):
        assert violations == ",".join(again.violations(run)), run
    assert set(results.summary["scale"]) == {again.scale}

    answers = json.loads((results.folder / "answer.json").read_text())
    kinds = 2 if {"setback", "set points"} & set(features) else 1
    assert len(answers) == kinds * len(again.keys["deadband_k"])
    variants = 2 ** sum(name in features for name in ("winters", "draws", "overrides"))
    for answer in answers:
        broken = {limit for run in answer["runs"] for limit in again.violations(run)}
        assert answer["violations"] == [limit for limit in LIMITS if limit in broken]
        if broken:
            assert broken == {"pressure"} and "No programme that was tried keeps both the" in said
        if answer["runs"]:
            controller = again.runs.loc[answer["runs"][0], "controller"]
            assert (answer["kind"] == "set_points") == (controller in ("setback", "set_points"))
            plans = controller in ("days_ahead", "decentralized", "set_points")
            assert len(answer["runs"]) == variants * (2 if plans and "forecasts" in features else 1)

    if kinds == 2:
        first, second = answers[:2]
        assert first["kind"] == "set_points" or (first["runs"] and not second["runs"])
        assert first["kind"] != second["kind"] and (first["runs"] or not second["runs"])

    view = View(results.folder)
    blocks = re.findall(r"(?:^  .*\n)+", said, re.MULTILINE)
    for block, answer, words in zip(
        blocks, answers, wordings(view, answered(view)[0]), strict=False
    ):
        if answer is answers[0] or answer["runs"]:
            block = re.sub(r"  Setting: .*", "", block).replace("as above.", words.caveat)
            Checker(again, answer).all_numbers(block)
            Checker(again, answer).flattening(words.flattening)
            assert words.flattening not in said
    assert len(blocks) == kinds
