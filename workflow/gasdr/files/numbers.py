"""Numbers as people write them: decimal commas, thousands, brackets, fractions and units."""

import math
import re
import unicodedata

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gasdr.base.errors import InputError
from gasdr.files.grid import Table

NUMBER_START = r"[-−+.,(]*[0-9０-９¼-¾⅛-⅞]"
_OTHER_MARK = {".": ",", ",": "."}
_SPACES = " \u00a0\u2009\u202f'’"
_TO_ASCII = str.maketrans("−–‐‑－＋．，０１２３４５６７８９", "-----+.,0123456789")
# Three digits after one mark read as a fraction and as a group of thousands alike.
_EITHER = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_IN_BRACKETS = r"^\(\s*([0-9.,][^()]*?)\s*\)$"  # an accountant's negative
_WITH_UNIT = re.compile(
    r"([-−–+(]?[\d.,¼-¾⅛-⅞](?:[\d.,．，'’/\s¼-¾⅛-⅞)-]|[eE][-+]?\d)*+)([^\W\d].*|[%°˚℃℉\"″′].*)"
)
_FRACTION = re.compile(r"(?:(\d+)[- ]+)?(\d\d?)[/⁄](2|4|8|16|32|64)")


def _pattern(decimal: str) -> str:
    group = f"[{_OTHER_MARK[decimal]}{_SPACES}]"
    whole = f"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{group}[0-9]{{2,3}})*{group}[0-9]{{3}})"
    return f"[+-]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][+-]?[0-9]+)?"


def _plain_signs(values: pd.Series) -> pd.Series:
    text = values.astype("str").fillna("").str.strip()
    unusual = ~text.str.isascii()
    if unusual.any():
        text = text.mask(unusual, text[unusual].str.translate(_TO_ASCII))
    if text.str.startswith("(").any():
        text = text.str.replace(_IN_BRACKETS, r"-\1", regex=True)
    return text


def _plain_floats(text: pd.Series) -> pd.Series | None:
    """The numbers, if every cell is empty or written as a program writes one. This is quick."""
    cells = pa.array(text, pa.large_string())
    try:
        floats = pc.cast(pc.if_else(pc.equal(cells, ""), None, cells), pa.float64())
    except pa.ArrowException:
        return None
    numbers = pd.Series(floats.to_numpy(zero_copy_only=False), text.index, name=text.name)
    return numbers.where(numbers.abs() < math.inf)


def plain_numbers(text: pd.Series) -> pd.Series | None:
    """The numbers of a column that needs no interpreting, or else None."""
    numbers = _plain_floats(text)
    if numbers is None:
        return None
    # A decimal point shows as one where it is not followed by exactly three digits.
    cells = pa.array(text, pa.large_string())
    point = pc.find_substring(cells, ".").to_numpy(zero_copy_only=False)
    decimals = pc.binary_length(cells).to_numpy(zero_copy_only=False) - point - 1
    is_sure = (point < 0).all() or ((point >= 0) & (decimals != 3)).any()
    return numbers if is_sure else None


def split_units(cells: pd.Series) -> tuple[pd.Series, pd.Series]:
    """`120 s` as `120` and `s`. A cell that is not a number and then words stays whole."""
    if _plain_floats(cells) is not None:
        return cells, pd.Series("", cells.index, dtype="str")
    found = filter(None, map(_WITH_UNIT.fullmatch, cells.unique()))
    parts = {each[0]: (each[1].strip(), each[2]) for each in found}
    numbers = cells.map({cell: number for cell, (number, _) in parts.items()}).astype("str")
    units = cells.map({cell: unit for cell, (_, unit) in parts.items()}).astype("str")
    return numbers.fillna(cells), units.fillna("")


def parse_fraction(text: str) -> float:
    """Inches as pipes are sold: `1-1/4`, `1 1/4`, `1¼` or `3/4`. NaN for anything else."""
    spelt = unicodedata.normalize("NFKC", re.sub("(?=[¼-¾⅛-⅞])", " ", text)).strip()
    found = _FRACTION.fullmatch(spelt)
    if not found or int(found[2]) >= int(found[3]):  # 11/4 may be 1 1/4 that lost its space
        return math.nan
    return int(found[1] or 0) + int(found[2]) / int(found[3])


def _fits(text: pd.Series) -> dict[str, pd.Series]:
    """Which values are numbers with each decimal mark."""
    return {decimal: text.str.fullmatch(_pattern(decimal)) for decimal in ".,"}


def _marks_shown(fits: dict[str, pd.Series]) -> set[str]:
    """The decimal marks without which some value would be no number."""
    return {mark for mark, other in _OTHER_MARK.items() if (fits[mark] & ~fits[other]).any()}


def _settle(table: Table, shown: set[str], unsure: pd.Series) -> str | None:
    """The decimal mark of values such as 1,234: by their column, or else by the whole table."""
    if not shown:
        for name in table.cells:
            shown |= _marks_shown(_fits(_plain_signs(table.cells[name])))
    has_point = unsure.str.contains(".", regex=False)
    if not table.delimiter and has_point.any() and "," in shown:
        return None  # a typed 1.234 beside the text 1,5 is no thousand, but a text 1.234 is
    if len(shown) == 1:
        return shown.pop()
    # Semicolons are the sign of a country that writes a thousand as 1.000.
    return "." if not shown and has_point.all() and table.delimiter != ";" else None


def _only_mark_within(unsure: pd.Series, low: float, high: float) -> str | None:
    """The decimal mark, if just one of the two puts all these values within the range."""

    def read(mark: str) -> pd.Series:
        return unsure.str.replace(_OTHER_MARK[mark], "").str.replace(",", ".").astype(float)

    marks = [mark for mark in _OTHER_MARK if read(mark).between(low, high).all()]
    return marks[0] if len(marks) == 1 else None


def parse_numbers(
    table: Table,
    column: str,
    values: pd.Series | None = None,
    within: tuple[float, float] | None = None,
) -> pd.Series:
    """A column as floats, NaN where a cell is no number. `values` replaces the column's text.

    `within`, the range that the column accepts, may settle a value such as 60,000.
    """
    text = _plain_signs(table.cells[column] if values is None else values)
    if (plain := plain_numbers(text)) is not None:
        return plain
    unsure = text.str.fullmatch(_EITHER)
    fits = _fits(text)
    with_comma = fits[","] & ~fits["."]
    if unsure.any():
        mark = _settle(table, _marks_shown(fits), text[unsure])
        if mark is None and within:
            mark = _only_mark_within(text[unsure], *within)
        if mark is None:
            raise _ambiguous(table, column, text[unsure])
        if mark == ",":
            with_comma |= unsure
    digits = text.where(fits["."] | fits[","])
    if with_comma.any():
        swapped = digits.str.replace(".", "", regex=False).str.replace(",", ".", regex=False)
        digits = digits.mask(with_comma, swapped)
    digits = digits.str.replace(f"[,{_SPACES}]", "", regex=True)
    numbers = digits.astype("float64[pyarrow]").astype("float64")
    return numbers.where(numbers.abs() < math.inf)


def _ambiguous(table: Table, column: str, unsure: pd.Series) -> InputError:
    value = unsure.iloc[0]
    fraction, whole = value.replace(",", "."), value.replace(",", "").replace(".", "")
    return InputError(
        table.label,
        f"row {unsure.index[0]}, column {table.headers.get(column, column)!r}",
        f"{value} may be a fraction or the whole number {whole}, and nothing else settles it",
        f"Write it as {fraction}0 or {whole}",
    )
