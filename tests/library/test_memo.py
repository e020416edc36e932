"""Kept results are used only for the same arguments and code, and faults are not lost in a fork."""

import multiprocessing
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
def test_a_process_that_is_free_takes_the_next_call(tmp_path):
    last_is_done = multiprocessing.Event()

    def process_of(number):
        if number == 0:
            assert last_is_done.wait(timeout=60)
        if number == 3:
            last_is_done.set()
        return os.getpid()

    calls = [(number,) for number in range(4)]
    slow, *quick = results_of(process_of, calls, Memo(tmp_path, "a", processes=2))
    assert slow not in quick and len(set(quick)) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only there is work shared out")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_what_fails_in_a_fork_is_raised_here(tmp_path):
    parent, fork_has_failed = os.getpid(), multiprocessing.Event()
    failed = multiprocessing.Value("i", -1)

    def fails_where_the_fork_began(number):
        if os.getpid() != parent:
            failed.value = number
            fork_has_failed.set()
        assert fork_has_failed.wait(timeout=60)
        return 1 / (number - failed.value)

    with pytest.raises(ZeroDivisionError):
        results_of(fails_where_the_fork_began, [(0,), (1,)], Memo(tmp_path, "a", processes=2))
