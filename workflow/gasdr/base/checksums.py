"""Checksums of input files and of the code that a job runs, so that a change redoes that job."""

import hashlib
import re
import stat
from functools import cache, lru_cache
from pathlib import Path

from gasdr import PACKAGE
from gasdr.base.limits import MAX_FILE_BYTES

_IMPORT = re.compile(r"^\s*(?:from|import) (gasdr[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


def file_checksum(path: str | Path) -> str:
    """SHA-256, or a word for a file that the job itself will refuse with a proper message."""
    try:
        status = Path(path).stat()
        if not stat.S_ISREG(status.st_mode) or status.st_size > MAX_FILE_BYTES:
            return "unusable"
        return _digest(Path(path).absolute(), (status.st_ino, status.st_size, status.st_ctime_ns))
    except (OSError, ValueError):
        return "unusable"


@lru_cache(maxsize=100_000)
def _digest(path: Path, version: tuple[int, ...]) -> str:
    """`version` is only the cache's key: a notebook's process outlives edits to a file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _module_file(module: str) -> Path | None:
    if module.split(".")[0] != "gasdr":
        return None
    stem = PACKAGE.joinpath(*module.split(".")[1:])
    return next((p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.is_file()), None)


@cache
def _imported(path: Path) -> set[Path]:
    modules = []
    for module, names in _IMPORT.findall(path.read_text(encoding="utf-8", errors="replace")):
        modules += [module, *(f"{module}.{name}" for name in re.findall(r"\w+", names))]
    return set(filter(None, map(_module_file, modules)))


@cache
def code_checksum(*sources: str | Path) -> str:
    """Of some code and of the library files that it imports, directly or not.

    A source is a file, a module's name, or a pattern of data files in the package.
    """
    files: set[Path] = set()
    for source in sources:
        file = source if isinstance(source, Path) else _module_file(source)
        files |= {file} if file else set(PACKAGE.glob(str(source)))
    pending = [path for path in files if path.suffix == ".py"]
    while pending:
        found = _imported(pending.pop()) - files
        files |= found
        pending += found
    return hashlib.sha256("".join(sorted(map(file_checksum, files))).encode()).hexdigest()[:16]
