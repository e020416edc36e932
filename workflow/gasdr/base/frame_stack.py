"""Keeps CPython from allocating and freeing memory at every call of deeply nested code.

CPython keeps its frames in chunks of 16 kB, and frees a chunk as soon as it is empty. A loop whose
calls cross the end of a chunk pays two system calls for each. That took up to a quarter of the time
of compiling, depending on nothing but the depth at which Numba happened to be called.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
_HALF_A_MEGABYTE = 2**16  # in words


def with_room_for_calls(function: Function) -> Function:
    """Enlarges its frame. Chunks double until one fits that, which leaves as much again free."""
    function.__code__ = function.__code__.replace(co_stacksize=_HALF_A_MEGABYTE)
    return function
