"""Formats that have one record a line and no column names."""

from collections.abc import Sequence

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gasdr.files.grid import Table
from gasdr.weather.parsing.fields import Field, columns_of, read_optional
from gasdr.weather.readings import OptionalReadings, WeatherFile


def optional_fields(
    file: WeatherFile, cells: pd.DataFrame, fields: Sequence[Field]
) -> dict[str, OptionalReadings]:
    """`cells` are some of `matching_lines`, whose groups the `fields` name."""
    cells = cells[sorted(columns_of(fields))].apply(lambda text: text.str.strip(' "'))
    table = Table(cells, {name: name for name in cells}, [], file.label, delimiter=",")
    return read_optional(table, cells.index, fields)


def matching_lines(file: WeatherFile, pattern: str, what: str) -> pd.DataFrame:
    """The pattern's named groups, by line number. Lines above the first record are a heading."""
    lines = pd.Series(file.text.replace("−", "-").split("\n"), dtype="str")
    lines.index += 1
    lines = lines[lines.str.contains(r'[^\s,;|"]') & ~lines.str.startswith("#")]
    found = pc.extract_regex(pa.array(lines, pa.large_string()), pattern)
    matched = pd.Series(found.is_valid().to_numpy(zero_copy_only=False), lines.index)
    if (broken := ~matched & matched.cummax()).any():
        line = broken.idxmax()
        cause = f"{lines[line][:40]!r} is not {what}"
        raise file.error(f"line {line}", cause, "Correct or remove the line, or download it again")
    fields = pa.Table.from_struct_array(found).to_pandas().set_index(lines.index)
    return fields[matched]
