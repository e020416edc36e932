"""Kept results are used only for the same arguments and code, and faults are not lost in a fork."""

import os
import sys

import numpy as np
import pytest

from gasdr.base.logbook import FORCED_VARIABLE
from gasdr.base.memo import Memo, results_of


def test_only_new_arguments_new_code_or_force_repeat_a_call(tmp_path, monkeypatch):
    called = []

    def total(values):
        called.append(int(values.sum()))
        return values.sum()

    def repeated(*ends, code="a"):
        called.clear()
        calls = [(np.arange(end + 1),) for end in ends]
        totals = [end * (end + 1) // 2 for end in ends]
        assert list(results_of(total, calls, Memo(tmp_path, code))) == totals
        return called

    assert repeated(2, 3, 2) == [3, 6]
    assert repeated(4, 3) == [10]
    assert len(list(tmp_path.iterdir())) == 2
    assert repeated(4, 3, code="b") == [10, 6]
    monkeypatch.setenv(FORCED_VARIABLE, "1")
    assert repeated(4, 3, code="b") == [10, 6]


@pytest.mark.skipif(sys.platform != "linux", reason="only there is work shared out")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_forks_share_the_calls_and_what_fails_in_one_is_raised_here(tmp_path):
    def inverse(number):
        return 1 / number, os.getpid()

    memo = Memo(tmp_path, "a", processes=2)
    inverses, processes = zip(*results_of(inverse, [(1,), (2,), (4,)], memo), strict=True)
    assert inverses == (1, 0.5, 0.25)
    assert processes[0] == processes[2] == os.getpid() != processes[1]
    with pytest.raises(ZeroDivisionError):
        results_of(inverse, [(5,), (0,)], memo)
