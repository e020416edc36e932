"""The one way to match a header, read its cells and convert their units."""

import csv
import io
import math

import pandas as pd
import pytest

from gasdr.base import units
from gasdr.base.errors import GasdrError
from gasdr.base.units import GasProperties, unit_named
from gasdr.files.cells import read_columns, read_numbers
from gasdr.files.columns import match_columns, open_table
from gasdr.files.csv_writer import csv_text
from gasdr.files.faults import FaultList
from gasdr.files.layout import Layout, Quantity
from gasdr.notebook import run_study

GAS = GasProperties(joules_per_kg=50e6, density_kg_m3=0.8)
KG_PER_CUBIC_FOOT = 0.8 * 0.028316847 * 273.15 / 288.705556
FLOW = units.GAS_MASS_FLOW + units.GAS_VOLUME_FLOW


def yes_or_no(text):
    if text not in ("yes", "no"):
        raise ValueError(f"{text} is neither. Give yes or no")
    return text == "yes"


LAYOUT = Layout(
    [
        Quantity("id", "id", required=True, unique=True),
        Quantity("bore", "diameter", units.SHORT_LENGTH, (0.003, 2), required=True),
        Quantity("load", "load", FLOW, may_be_empty=True, default=0.0),
        Quantity("supply", "supply", units.GAUGE_PRESSURE, may_be_empty=True),
        Quantity("air", "air", units.TEMPERATURE, pattern="out(door|side)", unit_optional=True),
        Quantity("share", "share", units.FRACTION, (0, 1)),
        Quantity("wind", "", units.SPEED, recognise=lambda header: "wind" in header.lower()),
        Quantity("open", "open", parse=yes_or_no, may_be_empty=True),
    ],
    refuses_unknown_units=True,
)


@pytest.fixture
def match(tmp_path):
    def matches(text):
        (path := tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return match_columns(open_table(path, "t.csv", LAYOUT), LAYOUT)

    return matches


@pytest.fixture
def read(match):
    def values(text):
        frame = read_columns(match(text), faults := FaultList(), GAS)
        faults.stop_if_any()
        return frame

    return values


@pytest.mark.parametrize(
    ("header", "cell", "name", "expected"),
    [
        ("Load (CFH)", "3600", "load", KG_PER_CUBIC_FOOT),
        ("Load [Mcf/h]", "3.6", "load", KG_PER_CUBIC_FOOT),
        ("load_kg_hr", "36", "load", 0.01),
        ("Load in Nm³ per hour", "3600", "load", 0.8),
        ("Supply (in. w.c.)", "8", "supply", 1992.711),
        ("supply inWC", "8", "supply", 1992.711),
        ("Supply in in WC", "8", "supply", 1992.711),
        ("supply", "60 psig", "supply", 413_685.4),
        ("Outside (°C)", "(8.4)", "air", 264.75),
        ("outdoorF", "-40 °F", "air", 233.15),
        ("air", "−8,5°C", "air", 264.65),
        ("air_c", "２０．５ ℃", "air", 293.65),
        ("Share (%)", "30", "share", 0.3),
        ("share", "30 %", "share", 0.3),
        ("Mean wind (knots) at 10 m", "10", "wind", 5.144444),
        ("wind_speed_km_h", "36", "wind", 10),
        ("wind mph", "1e1 mph", "wind", 4.4704),
    ],
)
def test_units_in_names_and_cells(read, header, cell, name, expected):
    values = read(f"id;diameter_mm;{header}\na;50;{cell}\n")
    assert values[name].tolist() == pytest.approx([expected], rel=1e-6)


@pytest.mark.parametrize("header", ["diameter_in", "Diameter (inches)", "Diameter in inches"])
def test_inches_as_pipes_are_sold(read, header):
    cells = ["1-1/4", "1 1/4", "1¼", "1.25 in", "1-1/4″", "3/4"]
    values = read(f"id,{header}\n" + "".join(f"{at},{cell}\n" for at, cell in enumerate(cells)))
    assert values["bore"].tolist() == pytest.approx([0.03175] * 5 + [0.01905])


def test_a_row_of_units_and_defaults(read):
    values = read("id,diameter,load,open\n,[mm],kg/h,\na,50,36,yes\nb,60,,\n")
    assert values.to_dict("list") == {
        "id": ["a", "b"],
        "bore": [0.05, 0.06],
        "load": [0.01, 0],
        "open": [True, None],
    }
    assert read("id,diameter_m\na,1\n")["load"].tolist() == [0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,diameter_in\n,mm\na,50", "the row of units has mm for column 'diameter_in'"),
        ("id,diameter_in\na,50 mm", "'50 mm' is not a number. Give the value in in"),
        ("id,diameter_in\na,11/4", "'11/4' is not a number"),
        ("id,diameter_mm\na,3/4", "'3/4' is not a number"),
        ("id,diameter_m\na,50", "if it is in mm, name the column diameter_mm"),
        ("id,diameter_m,diameter_in\na,1,1", "give the same quantity"),
        ("id,diameter_m,load_lb_h\na,1,1", "'load_lb_h' has no unit that is known. Use load_kg_s"),
        ("id,diameter_m,load\na,1,1", "'load' has no unit that is known"),
        ("id,diametr_in,share\na,1,1", "If 'diametr_in' is meant, rename it diameter_in"),
        ("id,share\na,1", "there is no column diameter. Add it, as diameter_mm, diameter_in"),
        ("id,diameter_m,open\na,1,shut", "row 2, column 'open': shut is neither. Give yes or no."),
        ("id,diameter_m\na,1\na,1", "'a' is also the id in row 2"),
    ],
)
def test_faults(read, text, expected):
    with pytest.raises(GasdrError) as caught:
        read(text)
    assert expected in str(caught.value)


@pytest.mark.parametrize("name", ["", "Unnamed: 0"])
def test_row_numbers_are_ignored_but_no_other_column_is(match, name):
    assert match(f"{name},id,diameter_m\n0,a,1\n1,b,1\n").warnings() == []
    assert len(match(f"{name},id,diameter_m\n0.5,a,1\n1,b,1\n").warnings()) == 1


def test_a_complete_name_outranks_one_whose_unit_is_in_the_cells(match):
    matches = match("id,diameter,diameter_mm\na,2 in,52.5\n")
    assert (matches.columns["bore"].header, matches.faults()) == ("diameter_mm", [])
    assert matches.warnings() == [
        "t.csv: column 'diameter' is not used, as 'diameter_mm' gives the same quantity."
    ]


def test_unreadable_cells_are_counted_apart_from_missing_ones(match):
    matches = match("id,air\na,1\nb,N/A\nc,\nd,1..2\ne,warm\nf,2\n")
    numbers = read_numbers(matches.table, matches.columns["air"])
    assert numbers.si.tolist() == pytest.approx([1, *[math.nan] * 4, 2], nan_ok=True)
    assert numbers.count_unreadable("air") == "2 cells of air could not be read, from row 5"


@pytest.mark.parametrize(
    ("unit", "therms"),
    [("Dth", 10), ("CCF", 1.036), ("Mcf", 10.36), ("m3", 0.36586), ("kWh", 0.034121)],
)
def test_amounts_of_gas(unit, therms):
    gas = GasProperties(joules_per_kg=50e6, btu_per_cubic_foot=1036)
    kg = unit_named(unit, units.GAS_AMOUNT).to_si(1, gas)
    assert kg * 50e6 / 105_505_585 == pytest.approx(therms, rel=1e-4)


def test_no_spelling_means_two_units_of_a_dimension():
    dimensions = [d for d in vars(units).values() if isinstance(d, tuple)]
    assert len(dimensions) > 20
    for dimension in dimensions:
        for unit in dimension:
            for text in filter(None, [unit.symbol, *unit.spellings.split()]):
                assert unit_named(text, dimension) == unit, text


def test_text_is_never_written_as_a_formula():
    frame = pd.DataFrame({"node": ["=2+2", "@a", "b", None], "=x": [-1.5, 2, 3, 4]})
    frame["kind"] = frame["node"].astype("category")
    assert list(csv.reader(io.StringIO(csv_text(frame)))) == [
        ["node", "'=x", "kind"],
        ["'=2+2", "-1.5", "'=2+2"],
        ["'@a", "2.0", "'@a"],
        ["b", "3.0", "b"],
        ["", "4.0", ""],
    ]


def test_a_node_named_like_a_formula_is_text_in_every_csv_of_a_study(tmp_path):
    (tmp_path / "nodes.csv").write_text("node,supply_mbar\ngate,50\n=2+2,\n")
    (tmp_path / "pipes.csv").write_text(
        "from,to,length_m,diameter_mm,roughness_mm\ngate,=2+2,90,40,0.1\n"
    )
    network = {name: str(tmp_path / f"{name}.csv") for name in ("nodes", "pipes")}
    study = {
        "houses": {"generate": {"count": 2}},
        "weather": {"cold": {"design_day": {"mean_c": -10}, "hours": 2}},
        "network": network | {"minimum_pressure_mbar": 20},
        "setback": {"drop_k": 2, "start_hour": 0.5, "event_hours": 0.5},
    }
    results = run_study(study, folder=tmp_path / "out", report=True)
    assert set(results.summary["lowest_pressure_node"]) == {"=2+2"}
    cells = {
        path.name: {
            cell for row in csv.reader(io.StringIO(path.read_text("utf-8"))) for cell in row
        }
        for path in (tmp_path / "out").rglob("*.csv")
    }
    assert "'=2+2" in cells["summary.csv"] and len(cells) > 1
    assert not [cell for each in cells.values() for cell in each if cell.startswith("=")]
