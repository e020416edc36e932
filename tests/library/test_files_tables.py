import csv
import datetime
import io
import math

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gasdr.base.errors import InputError
from gasdr.base.units import normalise
from gasdr.files.numbers import parse_numbers
from gasdr.files.reader import NoHeader, read_table


def read(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return read_table(data, "f.csv", lambda names: "a" in names, **options)


def rows(table):
    return {number: list(cells) for number, cells in table.cells.iterrows()}


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("temperature_2m (°C)", "temperature_2m_c"),
        (" Area [m²] ", "area_m2"),
        ("T ºF", "t_f"),
        ("T (℃)", "t_c"),
        ("Λ", "λ"),
    ],
)
def test_normalise(typed, name):
    assert normalise(typed) == name


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_titles_empty_rows_and_line_numbers(delimiter):
    text = 'My title\n\n A ,B,b\n007, NA ,\n,,\n"x\ny",2,3\n# note\n4,5,6\n'
    table = read(text.replace(",", delimiter))
    assert rows(table) == {4: ["007", "NA", ""], 6: ["x\ny", "2", "3"], 9: ["4", "5", "6"]}
    assert table.headers == {"a": "A", "b": "B", "b.1": "b"}
    assert (table.preamble, table.delimiter) == ([["My title"]], delimiter)


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\na;b\n1;2,5",
        'a,b,\n1,"2,5",\n',
        'a,b,\n1,"2,5"\n',
        'a,b\n1, "2,5",\n',
        "a;b, in m, or so\n1;2,5",
        'a;"b\n(m)"\n1;2,5',
        "a;b\na;b\n1;2,5",
    ],
)
def test_layouts_of_one_row(text):
    assert list(rows(read(text)).values()) == [["1", "2,5"]]


@settings(max_examples=60)
@given(
    st.lists(st.lists(st.text('x1,;| "é', max_size=5), min_size=3, max_size=3), max_size=4),
    st.sampled_from(",;\t|"),
)
def test_reads_what_the_csv_module_writes(body, delimiter):
    body = [[first, "k", last] for first, _, last in body]
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows([["a", "b", "c"], *body])
    assert list(rows(read(out.getvalue())).values()) == [[c.strip() for c in row] for row in body]


@pytest.mark.parametrize("keep", [None, lambda name: name == "a"])
@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("1,2,3\n1,2,5,3", "row 3: it has 4 cells where 3"),
        ("1,2,5,3\n1,2,5,3", "row 2: it has 4 cells where 3"),
        ("1,2,\n1,2,5,", "row 3: it has 4 cells where 3"),
        ("1,2,3\n1,3", "row 3: it has 2 cells where 3"),
        ('1,2,"x\n1,2,3', "row 2: a cell opens with a quotation mark"),
        ('1,2,"x\n1,2,3\n1,2,"y"', "row 2: a cell opens with a quotation mark"),
    ],
)
def test_values_never_shift(body, cause, keep):
    with pytest.raises(InputError, match=cause):
        read("a,b,c\n" + body, keep=keep)


def test_a_short_row_may_be_allowed_if_it_reaches_the_kept_columns():
    def short(body):
        data = f"a,b,c\n{body}".encode()
        return read_table(data, "t", lambda _: True, lambda name: name != "c", short_rows=True)

    assert rows(short("1,2\n3,4,5\n6,7\n8,9,0\n")) == {
        2: ["1", "2"], 3: ["3", "4"], 4: ["6", "7"], 5: ["8", "9"]
    }  # fmt: skip
    with pytest.raises(InputError, match="4 cells where 3"):
        short("1,2,3\n1,2,3,4\n1,2,3\n")


def test_keep_limits_the_cells_but_not_the_headers():
    table = read("a,b,c,d\n1,2,3,4\n", keep=lambda name: name == "b")
    assert (rows(table), list(table.headers)) == ({2: ["2"]}, ["a", "b", "c", "d"])


def test_a_long_table_keeps_every_row_in_place():
    table = read("a,b,c\n" + "".join(f"{n},x,{-n}\n" for n in range(2, 40_000)))
    assert parse_numbers(table, "a").tolist() == list(table.cells.index) == list(range(2, 40_000))
    assert (parse_numbers(table, "c") == -table.cells.index).all()


def test_a_second_table_ends_the_first():
    table = read("a,b\n1,2\n\na,c,d\n3,4,5\n")
    assert (rows(table), table.next_table_row) == ({2: ["1", "2"]}, 4)


@pytest.mark.parametrize(
    "legend",
    [
        ["(c) Some Agency, 2001-2025"],
        ["b: area, in m2, of walls, roof, and floor", "Missing:,-999"],
        ["", "Rows,2"],
        ["Code,Meaning", "1,measured", "2,estimated"],
        [f"Note {number}: see the survey, page {number}" for number in range(40)],
    ],
)
def test_a_legend_is_kept_as_text_and_marked(legend):
    table = read("\n".join(["a,b,c", "A,1,2", "B,3,4", *legend]))
    numbers = [number for number, line in enumerate(legend, 4) if line]
    assert list(table.footer) == numbers
    found = rows(table)
    assert (found.pop(2), found.pop(3)) == (["A", "1", "2"], ["B", "3", "4"])
    assert list(found) == numbers
    assert all(cells[1:] == ["", ""] for cells in found.values())


@pytest.mark.parametrize(
    "body", ["A,1,2\nB,3", "A,1,2\n\nB,3,4,5", "A,1,2\nsee, below\nB,3,4", "1,1,2\n\n2019-01-30,3"]
)
def test_a_broken_row_is_no_legend(body):
    with pytest.raises(InputError, match="cells where 3"):
        read("a,b,c\n" + body)


def test_no_header_shows_the_first_rows():
    with pytest.raises(NoHeader) as caught:
        read("x;y\n1;2\n")
    assert caught.value.first_rows == [["x", "y"], ["1", "2"]]


def test_workbook():
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet()
    for row in (["Title"], [], ["A", "when", "n"], ["007", datetime.datetime(2020, 1, 2, 3), 1e-7]):
        sheet.append(row)
    sheet.append([12.0])
    book.save(out := io.BytesIO())
    table = read(out.getvalue())
    assert rows(table) == {4: ["007", "2020-01-02T03:00:00", "1e-07"], 5: ["12", "", ""]}
    assert table.preamble == [["Title"]]


def test_parquet():
    when = pd.to_datetime(["2020-01-02 03:00", None]).tz_localize("America/Chicago")
    data = pd.DataFrame({"A": [0.1 + 0.2, math.nan], "t": when, "id": ["007", "x"]}).to_parquet()
    assert rows(read(data)) == {
        1: ["0.30000000000000004", "2020-01-02T03:00:00-06:00", "007"],
        2: ["", "", "x"],
    }
    with pytest.raises(InputError, match="Parquet file is cut off"):
        read(data[:-20])
    with pytest.raises(InputError, match="limit of 1 rows"):
        read(data, max_rows=1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a;b\n−1,5e-3;\n+2;\n.5;\n２０．５;", [-0.0015, 2, 0.5, 20.5]),
        ("a;b\n1.234,5;\n1.234;\n1,234;\n1.234.567;", [1234.5, 1234, 1.234, 1234567]),
        ("a;b\n1,234.5;\n1,234;\n1.234;\n1,23,456;", [1234.5, 1234, 1.234, 123456]),
        ("a;b\n1 234,5;\n1\u202f234;\n1'234.5;", [1234.5, 1234, 1234.5]),
        ("a;b\n1,234;0,5", [1.234]),
        ("a;b\n1,234;0.5", [1234]),
        ("a;b\n0,234;x", [0.234]),
        ("a,b\n1.234,x", [1.234]),
        ("a;b\n;x\nM;\n1,2,3;\ninf;\n1e999;\n10²;\n1_0;\n1 2;", [math.nan] * 8),
    ],
)
def test_numbers(text, expected):
    assert parse_numbers(read(text), "a").tolist() == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("text", ['a,b\n"1,234",5', "a;b\n1.234;5", "a;b;c\n1,234;0,5;0.5"])
def test_ambiguous_number_is_named(text):
    with pytest.raises(InputError, match=r"row 2, column 'a': 1[.,]234 may be"):
        parse_numbers(read(text), "a")


def test_numbers_from_replaced_values_keep_their_rows():
    table = read("a\n79s\n\n-3")
    assert parse_numbers(table, "a", table.cells["a"].str.rstrip("s")).to_dict() == {2: 79, 4: -3}


@settings(max_examples=25)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=20))
def test_floats_come_back_exactly(values):
    assert parse_numbers(read("a\n" + "\n".join(map(repr, values))), "a").tolist() == values
