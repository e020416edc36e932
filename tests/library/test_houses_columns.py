"""The optional columns, the two heating values, and tables as other people lay them out."""

import re

import numpy as np
import pytest
from pydantic import ValidationError

from gasdr.base.errors import GasdrError
from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics
from gasdr.houses.table.read import read_stock

PAPER, HIGHER = 45_938_000, 52_200_000
BTU_H = 0.29307107
HOME = {
    "id": "A",
    "ua_btu_h_f": 400,
    "capacitance_btu_f": 9000,
    "initial_temperature_f": 68,
    "set_point_f": 68,
    "furnace_btu_h": 50_000,
}
NO_FURNACE = {"furnace_btu_h": None}
NIGHT = {"night_drop_f": 9, "night_from_hour": 22, "night_until_hour": 6}


def table(*changes):
    rows = [HOME | {"id": chr(65 + at)} | change for at, change in enumerate(changes)]
    names = [name for name in rows[0] if rows[0][name] is not None]
    lines = [names, *([row.get(name, "") for name in names] for row in rows)]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


@pytest.fixture
def read(tmp_path):
    def stock(content, **physics):
        (path := tmp_path / "h.csv").write_text(content, encoding="utf-8")
        given = read_stock(path, "h.csv", Physics(**physics))
        return given._replace(table=complete(given.table, Physics(**physics)))

    return stock


@pytest.fixture
def fault(read):
    def message(*changes):
        with pytest.raises(GasdrError) as caught:
            read(table(*changes))
        return str(caught.value)

    return message


def heat_w(houses):
    return (houses.beta * houses.furnace_burn_rate * houses.capacitance_j_k)[0]


def test_one_table_mixes_lived_in_and_plain_homes(read):
    lived_in = {
        "Air share (%)": 30,
        "coupling_kw_k": 0.9,
        "gain_btu_h": 2000,
        "sun_kw": 1.5,
        "Night drop (°F)": 9,
        "Night from": "22:30",
        "night_until_hour": "6 am",
        "Other gas (therms a day)": 0.48,
        "node": "007",
    }
    houses, warnings, *_ = read(table(lived_in, {}))
    first, second = houses.loc[:, "air_share":"other_gas_kg_s"].to_numpy()
    assert first == pytest.approx([0.3, 900, 2000 * BTU_H, 1500, 5, 22.5, 6, 2000 * BTU_H / HIGHER])
    np.testing.assert_array_equal(second, [1, np.nan, 0, 0, np.nan, np.nan, np.nan, 0])
    assert houses.node[0] == "007" and houses.node.isna()[1]
    assert houses.alpha[0] == houses.alpha[1] and not warnings


@pytest.mark.parametrize(("typed", "hour"), [("24:00", 0), ("12 AM", 0), ("10:15 p.m.", 22.25)])
def test_hours(read, typed, hour):
    assert read(table(NIGHT | {"night_from_hour": typed})).table.night_from_hour[0] == hour


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"air_share": 1.2, "coupling_w_k": 9}, "1.2 is outside the plausible range, 0.001 to 1."),
        ({"air_share": 0, "coupling_w_k": 9}, "column 'air_share': 0 is outside"),
        ({"air_share": 0.3}, "there is no column coupling_w_k, but in row 2"),
        ({"air_share": 0.3, "coupling_w_k": ""}, "there is no column coupling_w_k"),
        ({"air_share": 0.3, "coupling_w_k": 0}, "0 cuts the mass off"),
        ({"coupling_w_k": 900}, "there is no column air_share"),
        ({"gain_w": "NA"}, "or leave the cell empty"),
        ({"gain_w": -5}, "-5 W is outside"),
        (NIGHT | {"night_from_hour": 25}, "25 h is outside the plausible range, 0 to 24 h"),
        (NIGHT | {"night_from_hour": "22:75"}, "Write a time of day"),
        (NIGHT | {"night_from_hour": "22.30"}, "Write it with a colon"),
        (NIGHT | {"night_until_hour": None}, "there is no column night_until_hour"),
        (NIGHT | {"night_drop_f": None}, "there is no column night_drop_k"),
        (NIGHT | {"night_drop_f": 62}, "62 °F is outside the plausible range, 0 to 27 °F"),
        (NIGHT | {"night_from_hour": 24, "night_until_hour": 0}, "the night ends when it starts"),
    ],
)
def test_bad_columns(fault, cells, expected):
    assert expected in fault(cells)


def test_half_given_rows_are_pointed_out(read):
    whole = NIGHT | {"air_share": 0.3, "coupling_w_k": 900}
    night, mass = read(table(whole, whole | {"night_drop_f": "", "air_share": ""})).notes
    assert "row 3, the night has hours but no drop" in night
    assert "row 3, there is a coupling but no air share" in mass


def test_a_rating_gives_its_heat_and_fewer_kg(read):
    rated = read(table({"afue": 0.8})).table
    assert rated.furnace_burn_rate[0] == pytest.approx(50_000 * BTU_H / HIGHER)
    assert heat_w(rated) == pytest.approx(40_000 * BTU_H)
    weighed = read(table(NO_FURNACE | {"furnace_kg_h": 1.08})).table
    assert heat_w(weighed) == pytest.approx(3e-4 * PAPER)
    assert (rated.heating_value_j_kg[0], weighed.heating_value_j_kg[0]) == (HIGHER, PAPER)


def test_a_study_with_its_own_heating_value_uses_it_throughout(read):
    houses = read(table({}), heating_value_j_kg=50e6).table
    assert houses.furnace_burn_rate[0] == pytest.approx(50_000 * BTU_H / 50e6)
    assert Physics(heating_value_j_kg=PAPER) == Physics()
    both = Physics(heating_value_j_kg=47e6, higher_heating_value_j_kg=HIGHER)
    assert Physics.model_validate_json(both.model_dump_json()).higher_heating_value_j_kg == HIGHER
    with pytest.raises(ValidationError, match="is below heating_value_j_kg"):
        Physics(higher_heating_value_j_kg=52.2)


@pytest.mark.parametrize(
    "cells",
    [
        {"Furnace (MBtu/h)": 50, "Furnace AFUE (%)": 80},
        {"Furnace (MBH)": 50, "AFUE": 80},
        {"Furnace (1000 Btu/h)": 50, "AFUE": 80},
        {"Furnace out (MBH)": 40, "AFUE": 80},
        {"Furnace input (MMBtu/hr)": 0.05, "AFUE rating": "80%"},
        {"Input capacity (BTUH)": 50_000, "HeatingEfficiency": 0.8},
        {"Heating output (kBtu/h)": 40, "% AFUE": 80},
        {"Output (MBH)": 40, "Input (MBH)": 50, "Boiler eff.": 0.8},
        {"furnace_mbh": 50, "Water heater efficiency": 0.6, "Rated AFUE": 0.9, "efficiency": 0.8},
    ],
)
def test_the_same_furnace_as_the_trade_writes_it(read, cells):
    houses = read(table(NO_FURNACE | cells)).table
    assert houses.furnace_burn_rate[0] * HIGHER == pytest.approx(50_000 * BTU_H)
    assert heat_w(houses) == pytest.approx(40_000 * BTU_H)


def test_what_was_understood_is_said(read):
    said = read(table(NO_FURNACE | {"Furnace (MBtu/h)": 50, "Built": 1950})).understood
    assert "'Furnace (MBtu/h)' as furnace input in kBtu/h" in said
    assert "'set_point_f' as set point in °F" in said
    assert "No efficiency is given" in said and "Built" not in said


@pytest.mark.parametrize(
    ("rows", "offered"),
    [
        ([{"furnace_btu_h": 50}], ["furnace_kbtu_h"]),
        ([NO_FURNACE | {"furnace_mbh": 0.05}], ["furnace_mmbtu_h"]),
        ([NO_FURNACE | {"furnace_mbh": 50_000}], ["furnace_btu_h"]),
        ([{"furnace_btu_h": 9000}, {"furnace_btu_h": 50}], []),  # 9,000 would become kBtu/h
        ([{"Efficiency (%)": 0.8}], ["efficiency"]),
        ([NO_FURNACE | {"Furnase (MBH)": 50}], ["furnace_kbtu_h"]),
        ([{"set_point_f": None, "Set piont (F)": 68}], ["set_point_f"]),
        ([NO_FURNACE | {"Furnace (MJ/h)": 50}], []),
        ([NO_FURNACE | {"Furnace (MW)": 0.015}], []),
        ([{"capacitance_btu_f": None, "capacitance_kbtu_f": 9}], []),
        ([NO_FURNACE | {"Furnace age": 12}], []),
        ([NO_FURNACE | {"Furnace capacity (Btu/h)": 40_000}], []),
        ([NO_FURNACE | {"Furnace output (Btu/h)": 40_000}], []),
        ([{"ua_btu_h_f": None, "Heat loss (Btu/h)": 30_000}], []),
        ([{"ua_btu_h_f": None, "Living area (sq ft)": 1800}], []),
        ([{"capacitance_btu_f": None, "Heating capacity (Btu/h)": 40_000}], []),
        ([{"set_point_f": None, "Cooling set point (F)": 76}], []),
        ([{"initial_temperature_f": None, "final_temperature_f": 60}], []),
    ],
)
def test_a_new_name_is_offered_only_if_it_gives_the_right_value(fault, rows, offered):
    assert re.findall(r"(?:rename it|name the column) (\w+)", fault(*rows)) == offered


def test_a_value_in_another_unit_is_not_told_to_drop_it(fault):
    assert "converted" in fault({"furnace_btu_h": "15000 W"})


def test_two_columns_that_could_be_meant_are_refused(fault):
    assert "give the same quantity" in fault({"Furnace AFUE": 80, "Boiler AFUE": 90})


def home(name, ua, capacitance=None, furnace=None, **cells):
    sizes = {"capacitance_btu_f": capacitance or 20 * ua, "furnace_btu_h": furnace or 100 * ua}
    return {"id": name, "ua_btu_h_f": ua} | sizes | cells


A, B, C, D = home("A", 300), home("B", 500), home("C", 250), home("D", 650)
NO_TEMPERATURES = {"initial_temperature_f": "", "set_point_f": ""}


@pytest.mark.parametrize(
    "rows",
    [
        [A, B, C, D, home("Total (4 homes)", 1700)],
        [A, B, C, D, home("Whole street", 1700)],
        [A, B, C, D, home("合計", 1701)],
        [A, B, C, D, home("", 1700, **NO_TEMPERATURES)],
        [A, B, C, D, home("Weighted total", 99_000)],
        [home("All homes", 1700), A, B, C, D],
        [A, B, home("Subtotal", 800), C, D, home("Subtotal", 900), home("Grand Total", 1700)],
        [A, home("North total", 300), B, C, D, home("South total", 1400)],
        [home("North", 800), A, B, home("South", 900), C, D],
        [A, B, home("Fleet avg.", 400), C, D],
        [A, B, C, D, home("Mean", 425), home("Min", 250), home("Max", 650), home("Std dev", 185)],
        [A, B, dict.fromkeys(HOME, "") | {"id": "Page 1 of 2"}, C, D],
        [A, B, C, D, dict.fromkeys(HOME, "") | {"id": "Exported:", "ua_btu_h_f": "2024-01-05"}],
    ],
)
def test_totals_and_notes_are_no_houses(read, rows):
    houses, warnings, *_ = read(table(*rows))
    assert houses.id.tolist() == ["A", "B", "C", "D"]
    assert len(warnings) == len(rows) - 4
    assert all("is not taken as a house" in warning for warning in warnings)


@pytest.mark.parametrize(
    ("rows", "is_doubted"),
    [
        ([A, B, home("C", 800)], True),
        ([A, home("Total Care Lodge", 300), B], True),
        ([A, B, home("4 Mean Street", 400)], False),
        ([home("Ann", 300), home("Bob", 500), home("Max", 450)], False),
        ([A | {"walls": "good"}, B | {"walls": "poor"}, home("C", 400, walls="average")], False),
        ([A | {"retrofit": "none"}, B | {"retrofit": "total"}], False),
    ],
)
def test_houses_that_resemble_totals_are_kept(read, rows, is_doubted):
    houses, warnings, *_ = read(table(*rows))
    assert len(houses) == len(rows)
    assert any("looks like a total" in warning for warning in warnings) == is_doubted


BY_AREA = {"ua_btu_h_f": None, "capacitance_btu_f": None}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (BY_AREA | {"area_ft2": 2000, "volume_ft3": 18_000}, "κ of 0.11 W/(m²·K) was used"),
        (BY_AREA | {"area": 150, "volume": 400, "kappa": 1}, "not the floor area, though"),
        ({"ua_btu_h_f": None, "area_m2": 150}, "UA is 16 W/K in row 2"),
        ({"furnace_btu_h": 600}, "could hold the house 0.833 K above outdoors"),
        (NO_FURNACE | {"furnace_kw": 600}, "Check the units of 'furnace_kw', 'ua_btu_h_f'"),
        ({"capacitance_btu_f": 9e6}, "the time constant is 22,500 h"),
        ({"gain_kw": 700}, "free heat alone"),
        ({"other_gas_therms_day": 200}, "other gas is 16.7 times"),
        ({"set_point_f": 35}, "Check the unit of 'set_point_f'"),
        ({"Air share (%)": 0.3, "coupling_w_k": 900}, "name the column air_share"),
        (NIGHT | {"night_from_hour": 10}, "24-hour clock"),
        ({"Proposed AFUE": 95}, "furnaces are taken to lose no heat"),
    ],
)
def test_a_house_unlike_any_home_is_doubted(read, cells, expected):
    (warning,) = read(table(cells)).notes
    assert expected in warning
