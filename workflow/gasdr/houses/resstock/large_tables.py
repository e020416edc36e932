"""A few columns of a table that may be too large to hold in memory."""

import csv
import gzip
import tarfile
import zipfile
import zlib
from contextlib import ExitStack
from pathlib import Path
from typing import IO, cast

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from gasdr.base.errors import InputError
from gasdr.base.limits import MAX_HOUSES
from gasdr.files.content import (
    BINARY_TABLE_MARKS,
    GZIP_MARK,
    PARQUET_MARK,
    ZIP_MARK,
    is_office_document,
    only_member,
    read_bytes,
)
from gasdr.files.grid import Header, IsHeader, Keep, NoHeader, Table, check_rows, names_of
from gasdr.files.reader import read_table
from gasdr.files.typed import read_parquet

WHOLE_FILE_BYTES = 32 * 1024**2  # up to here the usual reader, which takes any form of table
_TAR_MARK, _TAR_MARK_AT = b"ustar", 257
_MAX_HEADER_BYTES = 1024**2
_DAMAGE = (EOFError, OSError, RuntimeError, zlib.error, zipfile.BadZipFile, tarfile.TarError)


def read_large_table(path: Path, label: str, is_header: IsHeader, keep: Keep) -> Table:
    """As `read_table`. A large text file is streamed, and must be plain CSV in UTF-8."""
    try:
        with path.open("rb") as file:
            is_parquet = file.read(4) == PARQUET_MARK
    except (OSError, ValueError):
        read_bytes(path, label)  # which says why
        raise
    if is_parquet:
        with pa.memory_map(str(path)) as mapped:  # only the pages that are read take memory
            return read_parquet(mapped.read_buffer(), label, is_header, keep, MAX_HOUSES)
    try:
        with ExitStack() as stack:
            stream = _unpacked(path, label, stack)
            start = stream.read(WHOLE_FILE_BYTES + 1)
            if not start.strip():
                raise InputError(label, "", "the file is empty", "Save or download it again")
            if len(start) <= WHOLE_FILE_BYTES:
                return read_table(start, label, is_header, keep, MAX_HOUSES)
            if start.startswith(BINARY_TABLE_MARKS):
                cause = "a workbook or a packed Parquet file of this size is not read"
                raise InputError(label, "", cause, "Save it as CSV, or unpack it")
            del start
            stream.seek(0)
            return _stream_csv(stream, label, is_header, keep)
    except _DAMAGE:
        cause = "the compressed file is cut off, damaged or locked"
        raise InputError(label, "", cause, "Download it again, or unpack it first") from None


def _unpacked(path: Path, label: str, stack: ExitStack) -> IO[bytes]:
    """The content of a plain or gzipped file, or of the one file in a zip or tar archive."""
    stream: IO[bytes] = stack.enter_context(path.open("rb"))
    if _peek(stream).startswith(GZIP_MARK):
        stream = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream)))
    start = _peek(stream)
    if start.startswith(ZIP_MARK):
        zipped = stack.enter_context(zipfile.ZipFile(stream))
        if not is_office_document(zipped):
            names = [member.filename for member in zipped.infolist() if not member.is_dir()]
            return stack.enter_context(zipped.open(only_member(names, label)))
        stream.seek(0)
    elif start.startswith(_TAR_MARK, _TAR_MARK_AT):
        tarred = stack.enter_context(tarfile.TarFile(fileobj=stream))
        names = [member.name for member in tarred if member.isfile()]
        return cast(IO[bytes], tarred.extractfile(only_member(names, label)))
    return stream


def _peek(stream: IO[bytes]) -> bytes:
    start = stream.read(_TAR_MARK_AT + len(_TAR_MARK))
    stream.seek(0)
    return start


def _stream_csv(stream: IO[bytes], label: str, is_header: IsHeader, keep: Keep) -> Table:
    remedy = "A file this large must be as ResStock wrote it: whole, with commas, and in UTF-8"
    line = stream.readline(_MAX_HEADER_BYTES).decode("utf-8-sig", "replace")
    names = next(csv.reader(line.splitlines()[:1]), [])
    if len(names) < 2 or "\0" in line:
        raise InputError(label, "row 1", "this is no header of a CSV file", remedy)
    if not is_header(names_of(names)):
        raise NoHeader(label, [names])
    header = Header(names, keep)
    kept = [str(position) for position in header.kept.values()]
    options = {
        "read_options": pyarrow.csv.ReadOptions(
            column_names=[str(position) for position in range(len(names))], use_threads=False
        ),
        "convert_options": pyarrow.csv.ConvertOptions(
            include_columns=kept, column_types=dict.fromkeys(kept, pa.large_string())
        ),
    }
    blocks, rows = [], 0
    # Blocks of whole lines, as Arrow's own streaming reads ahead on a thread of its own.
    while block := stream.read(WHOLE_FILE_BYTES // 4) + stream.readline(_MAX_HEADER_BYTES):
        try:
            blocks.append(pyarrow.csv.read_csv(pa.BufferReader(block), **options))
        except pa.ArrowInvalid:
            cause = f"a row does not have the header's {len(names)} cells, or is not UTF-8"
            raise InputError(label, f"after row {rows + 1:,}", cause, remedy) from None
        rows += blocks[-1].num_rows
        check_rows(rows, MAX_HOUSES, label)
    columns = pa.concat_tables(blocks).columns
    cells = {name: pd.array(c, dtype="str") for name, c in zip(header.kept, columns, strict=True)}
    return header.table(pd.DataFrame(cells, index=pd.RangeIndex(2, rows + 2)), [], label, ",")
