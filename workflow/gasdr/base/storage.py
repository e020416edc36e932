"""Parquet files that record their format version."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from gasdr.base.atomic import atomic
from gasdr.base.errors import InputError

FORMAT_VERSION = 1
_VERSION_KEY = b"gasdr_format_version"
_ABOUT_KEY = b"gasdr_about"


@contextmanager
def table_writer(
    path: str | Path, schema: pa.Schema, about: Any = None
) -> Iterator[pq.ParquetWriter]:
    """`about` is any JSON that describes the file."""
    metadata = {_VERSION_KEY: str(FORMAT_VERSION), _ABOUT_KEY: json.dumps(about or {})}
    schema = schema.with_metadata((schema.metadata or {}) | metadata)
    # Measured numbers seldom repeat, so a dictionary of them would cost both time and space.
    repeating = [field.name for field in schema if not pa.types.is_floating(field.type)]
    with atomic(path) as draft, pq.ParquetWriter(draft, schema, use_dictionary=repeating) as writer:
        yield writer


def write_tables(
    path: str | Path, schema: pa.Schema, tables: Iterable[pa.Table], about: Any = None
) -> None:
    with table_writer(path, schema, about) as writer:
        for table in tables:
            writer.write_table(table)


def write_parquet(path: str | Path, table: Any, about: Any = None) -> None:
    """Write an Arrow table or a data frame."""
    if not isinstance(table, pa.Table):
        table = pa.Table.from_pandas(table, preserve_index=False)
    write_tables(path, table.schema, [table], about)


def read_whole(path: str | Path) -> pa.Table:
    """All of one small file, which may have no rows."""
    with pq.ParquetFile(path) as file:
        if not file.num_row_groups:  # which pyarrow 18 refuses to read
            return pa.Table.from_batches([], file.schema_arrow)
        return file.read(use_threads=False)


def read_about(path: str | Path) -> dict[str, Any]:
    """The description stored with a Parquet file, once its format version is checked."""
    metadata = pq.read_schema(path).metadata or {}
    if _VERSION_KEY not in metadata:
        raise InputError(path, "", "this is not a gasdr result file", "Run the study again")
    if (version := int(metadata[_VERSION_KEY])) > FORMAT_VERSION:
        cause = f"it has format version {version} and this gasdr reads up to {FORMAT_VERSION}"
        raise InputError(path, "", cause, "Upgrade gasdr")
    return json.loads(metadata[_ABOUT_KEY])
