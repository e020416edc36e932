"""Results kept on disk, so that a job which is redone repeats only the parts that have changed."""

import hashlib
import io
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

        def fill(share: slice) -> None:
            for file, call in list(missing.items())[share]:
                if not file.exists():
                    with atomic(file) as draft:
                        draft.write_bytes(pickle.dumps(function(*call)))

        _share_out(fill, min(self.processes, len(missing)))
        return (pickle.loads(file.read_bytes()) for file in files)


def _share_out(fill: Callable[[slice], None], processes: int) -> None:
    """Forks take a share each. This process then does whatever they left, so a fault shows here."""

    def assist(number: int) -> None:
        with suppress(Exception, KeyboardInterrupt):
            fill(slice(number, None, processes))

    if processes > 1 and sys.platform == "linux":
        fork = multiprocessing.get_context("fork")
        others = [fork.Process(target=assist, args=[n], daemon=True) for n in range(1, processes)]
        for other in others:
            other.start()
        fill(slice(0, None, processes))
        for other in others:
            other.join()
    fill(slice(None))


def results_of(
    function: Callable[..., Result], calls: Sequence[Call], memo: Memo | None
) -> Iterator[Result]:
    """`function` must depend on nothing but its arguments."""
    return memo.results(function, calls) if memo else (function(*call) for call in calls)
