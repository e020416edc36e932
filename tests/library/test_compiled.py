"""Kernels run whatever Numba's private cache looks like, and the one Cholesky routine is right."""

import resource

import numba
import numpy as np
import pytest
from numba.core import caching

from gasdr.base import compiled
from gasdr.base.cholesky import decompose, lower_factor, substitute
from gasdr.base.frame_stack import with_room_for_calls


def double(x):
    return 2 * x


def without_its_files(self, *arguments):
    self._enabled = True


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
@pytest.mark.parametrize(
    "change",
    [
        None,
        (caching.Cache, "__init__", without_its_files),
        (caching.IndexDataCacheFile, "load", lambda self, key, other: None),
    ],
    ids=["as it is", "an attribute is gone", "a method has changed"],
)
def test_a_changed_numba_costs_only_the_cache(change, monkeypatch, tmp_path, caplog):
    monkeypatch.setattr(compiled, "cache_folder", lambda module: tmp_path)
    compiled._warn_of_no_cache.cache_clear()
    if change:
        monkeypatch.setattr(*change)
    assert [compiled.kernel(double)(3) for _ in range(2)] == [6, 6]
    kept = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert (len(kept), caplog.text.count("cannot be kept")) == ((0, 1) if change else (1, 0))


@compiled.kernel
def checked_root(x):
    if x < 0:
        raise ValueError("no root of", x)
    return np.full(2, x**0.5)


@compiled.kernel
def sum_of_roots(x):
    return checked_root(x).sum()


@compiled.kernel
def mean_of_roots(x):
    return sum_of_roots(x) / 2


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
def test_callees_run_and_raise_with_no_machine_code_of_their_own(monkeypatch, tmp_path):
    monkeypatch.setattr(compiled, "cache_folder", lambda module: tmp_path)
    assert mean_of_roots(9.0) == 3
    with pytest.raises(ValueError, match=r"no root of.*-1"):
        mean_of_roots(-1.0)
    (callee,) = sum_of_roots._inner.overloads.values()
    (caller,) = mean_of_roots.compiled.overloads.values()
    assert f"{caller.fndesc.llvm_func_name}:" in caller.library.get_asm_str()
    for_callers = str(callee.library._get_module_for_linking())
    assert callee.fndesc.llvm_func_name in for_callers
    assert callee.fndesc.llvm_cpython_wrapper_name not in for_callers
    assert f"{callee.fndesc.llvm_func_name}:" not in callee.library.get_asm_str()


def test_deep_calls_take_no_new_memory_once_they_have_room():
    def descend(depth):
        return depth and descend(depth - 1)

    def page_faults():
        before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
        for _ in range(1000):
            descend(700)
        return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before

    assert with_room_for_calls(page_faults)() < 1000  # otherwise, 16 for each descent


def test_cholesky_agrees_with_lapack():
    rows = np.random.default_rng(0).normal(size=(7, 20))
    matrix, right = rows @ rows.T, rows[:, 0].copy()
    np.testing.assert_allclose(lower_factor(matrix), np.linalg.cholesky(matrix))
    decompose(upper := matrix.copy())
    np.testing.assert_allclose(substitute(upper, right), np.linalg.solve(matrix, right))
