"""Results kept on disk, so that a job which is redone repeats only the parts that have changed."""

import hashlib
import io
import mmap
import multiprocessing
import os
import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from gasdr.base.atomic import atomic
from gasdr.base.logbook import FORCED_VARIABLE

Result = TypeVar("Result")
Call = tuple[Any, ...]  # a function's arguments


class _ContentPickler(pickle.Pickler):
    """Writes settings as JSON, since they hold a set, whose order differs between processes."""

    def persistent_id(self, value: Any) -> str | None:
        return value.model_dump_json() if isinstance(value, BaseModel) else None


@dataclass(frozen=True)
class Memo:
    """The results of one function's latest calls, each named after a checksum of its arguments."""

    folder: Path
    code: str  # a checksum of the function's source, and of all that it imports
    processes: int = 1

    def _file(self, call: Call) -> Path:
        described = io.BytesIO()
        _ContentPickler(described).dump((self.code, call))
        return self.folder / hashlib.sha256(described.getvalue()).hexdigest()[:32]

    def results(self, function: Callable[..., Result], calls: Sequence[Call]) -> Iterator[Result]:
        """Those of any other calls are deleted, and all of them in a forced run."""
        files = [self._file(call) for call in calls]
        for file in self.folder.glob("*"):
            if FORCED_VARIABLE in os.environ or file not in files:
                file.unlink(missing_ok=True)
        missing = {file: call for file, call in zip(files, calls, strict=True) if not file.exists()}

        def fill(file: Path) -> None:
            if not file.exists():
                with atomic(file) as draft:
                    draft.write_bytes(pickle.dumps(function(*missing[file])))

        _share_out(fill, list(missing), min(self.processes, len(missing)))
        return (pickle.loads(file.read_bytes()) for file in files)


def _fill_unclaimed(fill: Callable[[Path], None], files: list[Path], claimed: mmap.mmap) -> None:
    """`claimed` has a byte for each file. It needs no lock, since filling twice does no harm."""
    for number, file in enumerate(files):
        if not claimed[number]:
            claimed[number] = 1
            fill(file)


def _share_out(fill: Callable[[Path], None], files: list[Path], processes: int) -> None:
    """Each process fills the next file when it is free, as some take far longer than others.

    This one then does whatever its forks left, so that a fault shows here.
    """

    def assist(claimed: mmap.mmap) -> None:
        with suppress(Exception, KeyboardInterrupt):
            _fill_unclaimed(fill, files, claimed)

    if processes > 1 and sys.platform == "linux":
        fork, claimed = multiprocessing.get_context("fork"), mmap.mmap(-1, len(files))
        others = [
            fork.Process(target=assist, args=[claimed], daemon=True) for _ in range(processes - 1)
        ]
        for other in others:
            other.start()
        _fill_unclaimed(fill, files, claimed)
        for other in others:
            other.join()
    for file in files:
        fill(file)


def results_of(
    function: Callable[..., Result], calls: Sequence[Call], memo: Memo | None
) -> Iterator[Result]:
    """`function` must depend on nothing but its arguments."""
    return memo.results(function, calls) if memo else (function(*call) for call in calls)
