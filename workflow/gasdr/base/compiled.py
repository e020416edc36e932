"""The decorator that compiles inner loops, and the folder where compiled code is kept."""

import hashlib
import inspect
import logging
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, update_wrapper
from operator import attrgetter
from pathlib import Path
from typing import Any, TypeVar, cast
from uuid import uuid4

import numpy as np

from gasdr import PACKAGE
from gasdr.base.checksums import code_checksum

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


@cache
def cache_folder(module: str) -> Path | None:
    """In the first writable place, so that a read-only install works too.

    Numba notices a change to a kernel's own file but not to a kernel that it calls, so the folder
    is named after all the source that the module imports.
    """
    places = (os.environ.get("NUMBA_CACHE_DIR"), str(PACKAGE / "__pycache__"), ".snakemake")
    for place in filter(None, places):
        folder = Path(place).absolute() / "kernels" / f"{module}-{code_checksum(module)}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


class _KernelFiles:
    """One file for each compiled form of a function, in place of Numba's numbered files and index.

    With those, jobs that compile at once, for other types or processors, can take the same number
    and so load each other's code. A file named after its content needs no lock.
    """

    def __init__(
        self, folder: Path, function: Callable[..., Any], dumps: Callable[[Any], bytes]
    ) -> None:
        self._folder, self._name, self._dumps = folder, function.__qualname__, dumps
        # Read afresh, since a notebook may reload an edited module into the same folder.
        self._source = Path(function.__code__.co_filename).read_bytes()

    def _path(self, key: Any) -> Path:
        import numba

        versions = (numba.__version__, np.__version__, sys.implementation.cache_tag)
        digest = hashlib.sha256(repr((key, versions)).encode() + self._source).hexdigest()[:32]
        return self._folder / f"{self._name}-{digest}"

    def load(self, key: Any) -> Any:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            return pickle.loads(self._path(key).read_bytes())

    def save(self, key: Any, data: Any) -> None:
        draft = self._folder / f".{uuid4().hex}.partial"
        with suppress(OSError):  # the job can do without, and the next compiles again
            try:
                draft.write_bytes(self._dumps(data))
                draft.replace(self._path(key))
            finally:
                draft.unlink(missing_ok=True)


def _cache_in(folder: Path, dispatcher: Any) -> bool:
    """Have Numba use `_KernelFiles`. False if this version's private cache is of another form."""
    import numba

    config: Any = numba.config
    others, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        from numba.core.serialize import dumps

        dispatcher.enable_caching()
        theirs = dispatcher._cache._cache_file
        arguments = [
            list(inspect.signature(each).parameters) for each in (theirs.load, theirs.save)
        ]
        if arguments != [["key"], ["key", "data"]]:
            return False
        dispatcher._cache._cache_file = _KernelFiles(folder, dispatcher.py_func, dumps)
    except (AttributeError, ImportError):
        return False
    finally:
        config.CACHE_DIR = others
    return True


@cache
def _warn_of_no_cache(numba_version: str) -> None:
    logging.getLogger("gasdr").warning(
        "Compiled code cannot be kept with Numba %s, so every job compiles its own. Results are "
        "the same. For quicker runs, install the version in requirements.txt.",
        numba_version,
    )


class _Kernel:
    """Numba is imported at the first call, so that reading a study's settings stays quick."""

    def __init__(self, function: Callable[..., Any], inline: bool = False) -> None:
        self._function, self._inline = function, inline
        update_wrapper(self, function)

    def _dispatcher(self, for_python: bool) -> Any:
        import numba

        from gasdr.base.kernel_compilers import CompilerForKernels, CompilerForPython

        jit: Any = numba.njit(  # type: ignore[call-overload]  # its stubs lack the last two
            nogil=True,
            error_model="numpy",
            forceinline=self._inline,
            no_cfunc_wrapper=True,
            pipeline_class=CompilerForPython if for_python else CompilerForKernels,
        )
        function, config = self._function, cast(Any, numba.config)
        if not config.DISABLE_JIT and (folder := cache_folder(function.__module__)):
            if _cache_in(folder if for_python else folder / "inner", cached := jit(function)):
                return cached
            # Numba's own files are unsafe for jobs that compile at once, so nothing is kept.
            _warn_of_no_cache(numba.__version__)
        return jit(function)

    @cached_property
    def compiled(self) -> Any:
        """The form that Python calls."""
        return self._dispatcher(for_python=True)

    @cached_property
    def _inner(self) -> Any:
        """The form that other kernels call."""
        return self._dispatcher(for_python=False)

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this when it meets the kernel's name in another."""
        return self._inner._numba_type_

    # A method would add a Python frame to each call, which takes longer than a small kernel does.
    __call__ = property(attrgetter("compiled"))


def kernel(function: Kernel) -> Kernel:
    """Compile on first use, with exact IEEE arithmetic, to run without the interpreter lock."""
    return cast(Kernel, _Kernel(function))


def inline_kernel(function: Kernel) -> Kernel:
    """A `kernel` that is copied into its callers, as passing its many arguments would cost more."""
    return cast(Kernel, _Kernel(function, inline=True))
