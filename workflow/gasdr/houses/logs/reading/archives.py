"""The files that make up one log: a file, a folder, a pattern, or what a zip holds."""

import glob
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePath

from gasdr.base.limits import MAX_FILE_BYTES
from gasdr.files.content import check_size, is_office_document, read_bytes
from gasdr.houses.logs.reading.log_file import LeftOut

# An export also holds pages, pictures and videos.
_DATA_SUFFIXES = {"", ".csv", ".tsv", ".txt", ".json", ".jsonl", ".xlsx", ".parquet", ".gz", ".zip"}


def is_hidden(inside: PurePath) -> bool:
    return any(part.startswith((".", "~$", "__MACOSX")) for part in inside.parts)


def may_be_data(inside: PurePath) -> bool:
    return not is_hidden(inside) and inside.suffix.lower() in _DATA_SUFFIXES


def files_named(name: str, folder: Path) -> list[Path]:
    """What a file, folder or pattern stands for, seen from `folder`."""
    path = folder / Path(name).expanduser()
    try:
        matches = glob.iglob(str(Path(name).expanduser()), root_dir=folder, recursive=True)  # noqa: PTH207
        found = [path] if path.exists() else [folder / match for match in matches]
        files = {path for path in found if path.is_file()}
        for top in filter(Path.is_dir, found):
            inside = (path for path in top.rglob("*") if may_be_data(path.relative_to(top)))
            files |= {path for path in inside if path.is_file() and path.stat().st_size}
    except (OSError, ValueError):
        return []
    return sorted(files)


def contents(files: list[Path]) -> Iterator[tuple[str, bytes]]:
    """Each file and member of a zip, known by its place in the order of their names."""
    for number, path in enumerate(files, 1):
        label = f"file {number}"
        if zipfile.is_zipfile(path):
            yield from _members(path, label)
        else:
            yield label, read_bytes(path, label)


def _members(path: Path, label: str) -> Iterator[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(path) as archive:
            if is_office_document(archive):
                yield label, read_bytes(path, label)
                return
            members = [m for m in archive.infolist() if may_be_data(PurePath(m.filename))]
            members = sorted((m for m in members if m.file_size), key=lambda m: m.filename)
            check_size(sum(m.file_size for m in members), MAX_FILE_BYTES, label, " once unzipped")
            for number, member in enumerate(members, 1):
                yield f"member {number} of {label}", archive.read(member)
    except (EOFError, OSError, RuntimeError, ValueError, zlib.error, zipfile.BadZipFile):
        raise LeftOut(f"{label}: the zip is damaged or has a password. Unpack it first") from None
