"""Arithmetic on eight numbers at once (SIMD), for kernels whose loops Numba would leave scalar.

In a kernel, `in_lanes` turns the last axis of arrays into blocks of `LANES` numbers. An element is
then a whole block, on which `+`, `-`, `*` and `/` work lane by lane. Each lane is rounded as a
single number would be, so results are the same on every processor.

The functions here say what is computed. `lanes_compiled.py` has the forms that kernels use.
"""

from collections.abc import Callable, Sequence
from functools import reduce, update_wrapper
from typing import Any

import numpy as np

LANES = 8


class _ForKernels:
    """A function with a compiled form of the same name, which is imported when Numba needs it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        return self._function(*arguments)

    @property
    def _numba_type_(self) -> Any:
        from gasdr.base.lanes_compiled import numba_type_of

        return numba_type_of(self._function.__name__)


@_ForKernels
def in_lanes(arrays: Sequence[np.ndarray]) -> tuple[np.ndarray, ...]:
    """Views of a tuple of contiguous arrays, whose last axes must be whole blocks: see `padded`."""
    return tuple(each.reshape(*each.shape[:-1], each.shape[-1] // LANES, LANES) for each in arrays)


@_ForKernels
def lane_max(one: Any, other: Any) -> Any:
    """Lane by lane. Where `other` is NaN, `one` stays."""
    return np.where(other > one, other, one)


@_ForKernels
def max_across(block: Any) -> float:
    return reduce(max, np.broadcast_to(block, LANES))


@_ForKernels
def sum_across(block: Any) -> float:
    """From the first lane to the last."""
    return reduce(np.add, np.broadcast_to(block, LANES))


def padded(array: np.ndarray, fill: float | None = None) -> np.ndarray:
    """With its last axis filled up to whole blocks, by default with copies of its last entry."""
    if not (missing := -array.shape[-1] % LANES):
        return np.ascontiguousarray(array)
    last = array[..., -1:] if fill is None else fill
    filling = np.broadcast_to(last, (*array.shape[:-1], missing))
    return np.ascontiguousarray(np.concatenate([array, filling], axis=-1))
