"""A user's folder for results, in which only our own files are ever replaced or removed."""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from gasdr.base.atomic import write_text
from gasdr.base.errors import InputError
from gasdr.base.layout import NOTEBOOK_RECORD

# Every study has these, so a clash is found before any time is spent on solving.
_ALWAYS_WRITTEN = ("study.json", "summary.csv", "summary.parquet", "houses.parquet", "weather/")
_MARKS_FINISHED = "study.json"


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class OutputFolder:
    """A file is ours if the folder's record lists it with the checksum that it still has."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = f"the folder for the results cannot be made ({error.strerror})"
            raise InputError(path, "", cause, "Choose another folder") from None
        if not os.access(path, os.W_OK):
            raise InputError(path, "", "this folder is read-only", "Choose another folder")
        self._refuse_clashes(_ALWAYS_WRITTEN, self._own_files())

    def replace_with(self, source: Path) -> None:
        """Moves in the files of `source`, in place of all that we wrote here before."""
        self._move_in(source, remove_others=True)

    def add(self, source: Path) -> None:
        """Moves in the files of `source`, beside those that we wrote here before."""
        self._move_in(source, remove_others=False)

    def _own_files(self) -> dict[str, str]:
        """The checksum of each, by its path within the folder."""
        try:
            recorded = dict(json.loads((self.path / NOTEBOOK_RECORD).read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}
        inside = self.path.resolve()
        return {
            name: checksum
            for name, checksum in recorded.items()
            if (path := self.path / name).is_file()
            and not path.is_symlink()
            and path.resolve().is_relative_to(inside)
            and _checksum(path) == checksum
        }

    def _refuse_clashes(self, names: Iterable[str], own: dict[str, str]) -> None:
        """A name that ends in a slash is that of a folder."""
        for name in names:
            subfolder, _, file = name.rpartition("/")
            parent, path = self.path / subfolder, self.path / name
            if subfolder and (parent.is_symlink() or parent.is_file()):
                path = parent
            elif not file or name in own or not os.path.lexists(path):
                continue
            cause = "the results would replace this, and run_study did not write it as it is now"
            raise InputError(path, "", cause, "Move it away, or choose another folder")

    def _move_in(self, source: Path, remove_others: bool) -> None:
        files = filter(Path.is_file, source.rglob("*"))
        new = {path.relative_to(source).as_posix(): _checksum(path) for path in files}
        own = self._own_files()
        self._refuse_clashes(new, own)
        # The description goes first and comes last, so that a mix of two studies never opens.
        for name in sorted(own, key=lambda name: name != _MARKS_FINISHED):
            if remove_others or name in new:
                self._remove(name)
                del own[name]
        write_text(self.path / NOTEBOOK_RECORD, json.dumps(own | new, indent=2, sort_keys=True))
        for name in sorted(new, key=lambda name: name == _MARKS_FINISHED):
            (self.path / name).parent.mkdir(exist_ok=True)
            (source / name).replace(self.path / name)

    def _remove(self, name: str) -> None:
        (self.path / name).unlink()
        if "/" in name:
            with suppress(OSError):  # it is not empty
                (self.path / name).parent.rmdir()
