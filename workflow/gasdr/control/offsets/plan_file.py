"""Where the offsets that a `set_points` run carries out are kept, and in what form."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from gasdr.base.storage import write_parquet
from gasdr.control.dispatch import NO_GROUP, Dispatch

# One row a group. `ids` are its homes, or null where homes are dealt evenly.
_SCHEMA = pa.schema(
    {"group": pa.int64(), "offset_k": pa.list_(pa.float64()), "ids": pa.list_(pa.string())}
)


def write_plan(
    path: str | Path,
    dispatch: Dispatch,
    about: Mapping[str, Any],
    ids: Sequence[Sequence[str]] | None = None,
) -> None:
    homes = ids or pa.nulls(dispatch.numbers.size, _SCHEMA.field("ids").type)
    columns = [dispatch.numbers, list(dispatch.offsets_k), homes]
    write_parquet(path, pa.table(columns, schema=_SCHEMA), about)


def read_plan(path: Path, houses: Path) -> Dispatch:
    """`houses` is the house table of the run."""
    plan = pq.ParquetFile(path).read().to_pydict()
    members = None
    if plan["ids"][0] is not None:
        row_of = {home: row for row, homes in enumerate(plan["ids"]) for home in homes}
        homes = pq.ParquetFile(houses).read(["id"])["id"].to_pylist()
        members = np.array([row_of.get(home, NO_GROUP) for home in homes])
    return Dispatch(np.array(plan["offset_k"]), np.array(plan["group"]), members)
