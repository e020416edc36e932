"""Gas as meters and billing systems export it."""

import pandas as pd
import pytest

from gasdr.base.errors import InputError
from gasdr.base.units import JOULES_PER_THERM, GasProperties
from gasdr.files.metered.amounts import Changes, gas_between_reads
from gasdr.files.metered.columns import holds_gas, read_gas
from gasdr.files.metered.settings import GasExport
from gasdr.files.reader import read_table

GAS = GasProperties(JOULES_PER_THERM, btu_per_cubic_foot=1000)  # so a kg is a therm, and a CCF
ORIGIN, DAY = pd.Timestamp("2020-01-01"), pd.Timedelta(days=1)


def read(header, *rows, **keys):
    """Each row opens with its day. Gives (first day, end, therms) of each period, and messages."""
    export, notes, changes = GasExport(**keys), [], Changes()
    text = "\n".join([f"day,{header}", *rows]).encode()
    table = read_table(text, "gas.csv", lambda names: any(holds_gas(n, export) for n in names))
    metered = read_gas(table, export, GAS, notes)
    start = ORIGIN + table.cells["day"].astype(float) * DAY
    found = gas_between_reads(metered, pd.DataFrame({"start": start, "end": start + DAY}), changes)
    periods = [
        ((row.start - ORIGIN) / DAY, (row.end - ORIGIN) / DAY, round(row.kg, 2))
        for row in found.itertuples()
    ]
    return periods, " ".join([*notes, changes.understood, changes.warning]).strip()


@pytest.mark.parametrize(
    ("header", "cells", "therms"),
    [
        ("therms", "50", 50),
        ("gas_therms", "50", 50),
        ("Usage (Dth)", "5", 50),
        ("CCF Used", "50", 50),
        ("Billed Volume [Mcf]", "5", 50),
        ("Consumption (m³)", "283.168", 100),
        ("gas_kwh", "2930.71", 100),
        ("USAGE,UNITS", "5,dekatherms", 50),
        ("Usage", "5 Dth", 50),
        ("Usage (CCF),Usage (Therms),Total,Therms per day", "48,50,80.5,1", 50),
        ("CCF,Therm Factor", "100,1.04", 104),
        ("CCF,BTU factor", "100,1040", 104),
        ("m3,Calorific Value", "100,39.5", 3950 / 105.506),
        ("Send-out (Mcf/h)", "1", 240),
        ("Therms,Meter Reading", "50,7050", 50),
    ],
)
def test_columns_and_units(header, cells, therms):
    periods, said = read(header, f"0,{cells}")
    assert periods == [(0, 1, pytest.approx(therms, abs=0.01))]
    assert said == ""


def test_the_study_can_name_the_column_and_its_unit():
    assert read("y_true", "0,3", column="y_true", unit="Dth")[0] == [(0, 1, 30)]


@pytest.mark.parametrize(
    ("header", "rows", "keys", "message"),
    [
        ("usage", ["0,5"], {}, "nothing says which unit.*set `unit`"),
        ("therms", ["0,5"], {"unit": "CCF"}, "in therms and the study says Ccf"),
        ("therms,Dth", ["0,5,1"], {}, "both 'therms' and 'Dth'.*Set `column`"),
        ("usage,units", ["0,5,therms", "1,5,gal"], {}, "row 3.*no unit of gas"),
        ("ccf,therm factor", ["0,5,2.5"], {}, "heat contents of natural gas"),
        ("ccf", [f"{d},{900 + d}" for d in range(12)], {}, "keep rising.*running_total"),
        ("reading_ccf", [f"{d},{5 + d % 2}" for d in range(12)], {}, "often fall.*running_total"),
    ],
)
def test_what_is_in_doubt_is_asked(header, rows, keys, message):
    with pytest.raises(InputError, match=message):
        read(header, *rows, **keys)


def test_the_answer_settles_whether_it_is_a_running_total():
    rows = [f"{day},{900 + day}" for day in range(12)]
    assert read("ccf", *rows, running_total=True)[0][0] == (1, 2, 1)
    assert read("ccf", *rows, running_total=False)[0][0] == (0, 1, 900)


def test_a_running_total_through_a_rollover_a_gap_an_estimate_and_a_new_meter():
    reads = {0: 9900, 1: 9980, 2: 30, 4: 130, 5: 400, 6: 250, 7: 0, 8: 350, 9: 360}
    reads |= {10: 10, 11: 70}
    rows = [f"{day},{value},{'E' if day == 5 else 'A'}" for day, value in reads.items()]
    periods, said = read("Reading (CCF),Read Type", *rows)
    assert periods == [
        (1, 2, 80),
        (2, 3, 50),
        (3, 5, 100),
        (5, 7, 120),
        (7, 9, 100),
        (9, 10, 10),
        (11, 12, 60),
    ]
    assert "1 where the dial rolled over (from row 4)" in said
    assert "1 out of step with the reads on both sides (from row 8)" in said
    assert "1 where the total falls, as at a new meter (from row 11)" in said


def test_estimates_are_joined_to_the_read_that_corrects_them():
    rows = ["0,10,Actual", "1,50,Estimated", "2,50,Estimated", "3,-10,Actual", "4,9,E", "6,7,A"]
    periods, said = read("therms,read_type", *rows)
    assert periods == [(0, 1, 10), (1, 4, 90), (6, 7, 7)]
    assert "2 estimated and joined" in said
    assert "1 estimated with no true read after (from row 6)" in said


def test_repeats_rebills_and_conflicts_in_any_order():
    rows = ["0,10,", "0,10,", "1,80,", "1,-80,", "1,20,", "2,5,", "2,6,", "3,9,E", "3,30,"]
    rows += ["4,1,", "4.5,1,", "6,-9999,", "7,Ms Private,", "8,8,", "8,-8,", "8,8,"]
    periods, said = read("therms,estimated", *rows)
    assert periods == [(0, 1, 10), (1, 2, 20), (3, 4, 30), (8, 9, 8)]
    assert periods == read("therms,estimated", *rows[::-1])[0]
    for words in ("2 with different gas", "2 with overlapping", "1 with less than no"):
        assert words in said
    assert "1 cell of gas could not be read, from row 14" in said
    assert "Private" not in said


def test_an_unknown_code_for_the_read_is_reported():
    assert "codes that are not known, from row 3" in read("therms,read code", "0,1,A", "1,1,Q")[1]
