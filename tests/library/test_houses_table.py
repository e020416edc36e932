import gzip
import io
import re
from pathlib import Path

import pandas as pd
import pytest

from gasdr.base.errors import GasdrError
from gasdr.houses.constants import Physics
from gasdr.houses.settings import HouseSource
from gasdr.houses.sources import build_houses

HEADER = "type,area,volume,initial_temperature,set_point,furnace_burn_rate\n"
CLEAN = HEADER + "Château,200.5,100,293.15,294.15,6e-05\nNA,1400,750.25,292,293,0.00012\n"
HEATING_VALUE = 45_938_000
HIGHER = 52_200_000
COLUMNS = [
    *("house", "id", "type", "area", "volume", "heat_transfer_w_m2_k", "ua_w_k"),
    *("capacitance_j_k", "efficiency", "initial_temperature", "set_point", "furnace_burn_rate"),
    *("comfort_weight", "air_share", "coupling_w_k", "gain_w", "sun_w", "night_drop_k"),
    *("night_from_hour", "night_until_hour", "other_gas_kg_s", "node", "heating_value_j_kg"),
    *("alpha", "beta"),
]


@pytest.fixture
def build(tmp_path):
    def from_content(content):
        path = tmp_path / "copy"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return build_houses(HouseSource(file="h.csv"), Physics(), path)[:2]

    return from_content


@pytest.fixture
def faults(build):
    def message(content):
        with pytest.raises(GasdrError) as caught:
            build(content)
        return str(caught.value)

    return message


def one_house(**changes):
    cells = dict(zip(HEADER.strip().split(","), CLEAN.split("\n")[1].split(","), strict=True))
    cells = {name: value for name, value in (cells | changes).items() if value is not None}
    return ",".join(cells) + "\n" + ",".join(map(str, cells.values())) + "\n"


def test_coefficients_of_an_air_alone_house(build):
    houses, warnings = build(CLEAN)
    assert (list(houses), warnings) == (COLUMNS, [])
    assert houses[["house", "id", "type"]].values.tolist() == [[0, "0", "Château"], [1, "1", "NA"]]
    assert houses.alpha[0] == pytest.approx(22.055 / 91_573.72)
    assert houses.beta[0] == pytest.approx(HEATING_VALUE / 91_573.72)
    assert houses.comfort_weight.isna().all()


def test_the_authors_file(reference):
    path = reference("mirror/house_data_140.csv")
    houses, warnings, *_ = build_houses(HouseSource(file="x"), Physics(), path)
    expected = pd.read_csv(path)
    pd.testing.assert_frame_equal(houses[list(expected)], expected, rtol=1e-14, atol=0)
    assert not warnings


def test_the_example_in_the_docs(build):
    page = (Path(__file__).parents[2] / "docs/houses.md").read_text(encoding="utf-8")
    houses, warnings = build(re.search(r"```csv\n(.*?)```", page, re.DOTALL)[1])
    assert (houses.id.tolist(), warnings) == (["007", "008"], [])
    assert 1 / houses.alpha[0] == pytest.approx(20 * 3600)
    assert houses.beta[0] * houses.furnace_burn_rate[0] == pytest.approx(0.8 * 17_584.26 / 18e6)
    assert houses[["area", "volume", "heat_transfer_w_m2_k"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("header", "cell", "column", "expected"),
    [
        ("Set point (°F)", 68, "set_point", 293.15),
        ("SetPoint_degC", "20 °C", "set_point", 293.15),
        ("initial_temperature_f", 32, "initial_temperature", 273.15),
        ("Area (ft²)", 1000, "area", 92.90304),
        ("volume_ft3", 1000, "volume", 28.316847),
        ("furnace_kg_h", 0.36, "furnace_burn_rate", 1e-4),
        ("furnace_kw", 5.22, "furnace_burn_rate", 1e-4),
        ("Furnace (kBtu/hr)", 100, "furnace_burn_rate", 29_307.107 / HIGHER),
        ("furnace_therm_h", 1, "furnace_burn_rate", 29_307.107 / HIGHER),
        ("κ", 0.2, "heat_transfer_w_m2_k", 0.2),
        ("kappa_btu_h_ft2_f", 1, "heat_transfer_w_m2_k", 5.678263),
        ("UA (Btu/h/°F)", 1000, "ua_w_k", 527.528),
        ("capacitance_kwh_k", 5, "capacitance_j_k", 18e6),
        ("capacitance_btu_f", 1000, "capacitance_j_k", 1_899_100.5),
        ("Efficiency (%)", 80, "efficiency", 0.8),
        ("afue", "95%", "efficiency", 0.95),
        ("λ", 0, "comfort_weight", 0),
        ("Lambda", 0.85, "comfort_weight", 0.85),
    ],
)
def test_units_in_names(build, header, cell, column, expected):
    houses, _ = build(one_house(**{column: None} | {header: cell}))
    assert houses[column][0] == pytest.approx(expected, rel=1e-6)


def test_both_kinds_of_house_in_one_table(build, faults):
    header = (
        "area,volume,kappa,ua_w_k,capacitance_j_k,initial_temperature_c,set_point_c,furnace_kw\n"
    )
    rows = "100,50,0.2,,,20,20,5\n,,,150,2e7,20,20,5\n90,,,80,1e7,20,20,5\n"
    houses, warnings = build(header + rows)
    assert houses.ua_w_k.tolist() == [20, 150, 80]
    assert houses.capacitance_j_k.tolist() == pytest.approx([45_786.86, 2e7, 1e7])
    assert warnings == [
        "h.csv: ua_w_k is used in place of area in the rows that give both (1, from row 4)."
    ]
    assert faults(header + rows + ",50,0.2,,,20,20,5\n") == (
        "h.csv, row 5, column 'area': the cell is empty. Fill it in, or 'ua_w_k'."
    )


def as_frame():
    return pd.read_csv(io.StringIO(CLEAN), keep_default_na=False)


def as_workbook():
    as_frame().to_excel(out := io.BytesIO(), index=False, startrow=2, startcol=1)
    return out.getvalue()


SAVED = {
    "utf-16 with tabs": lambda: CLEAN.replace(",", "\t").encode("utf-16"),
    "german": lambda: CLEAN.replace(",", ";").replace(".", ",").replace("1400", "1.400"),
    "typed": lambda: "Our houses\n\n" + CLEAN.replace("set_point", " Set Point ") + ",,,,,\n",
    "row of units": lambda: CLEAN.replace("\n", "\n,m2,m3,K,K,kg/s\n", 1),
    "row numbers": lambda: as_frame().to_csv(),
    "gzip": lambda: gzip.compress(CLEAN.encode("utf-8-sig")),
    "xlsx": as_workbook,
    "parquet": lambda: as_frame().to_parquet(),
}


@pytest.mark.parametrize("form", SAVED)
def test_as_people_save_it(build, form):
    houses, warnings = build(SAVED[form]())
    pd.testing.assert_frame_equal(houses, build(CLEAN)[0], check_exact=True)
    assert not warnings


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (CLEAN.encode("cp1252"), "read as cp1252. If 'Château' in row 2 is wrong"),
        (CLEAN + "Source: our survey\n", "row 4 ('Source: our survey') is not taken as a house"),
        (CLEAN + "Average,800,425,293,293,9e-5\n", "row 4 ('Average') is not taken as a house"),
    ],
)
def test_what_is_assumed_is_said(build, content, warning):
    houses, (said,) = build(content)
    pd.testing.assert_frame_equal(houses, build(CLEAN)[0])
    assert warning in said


def test_all_faults_at_once_by_row_and_column(faults):
    rows = ["a,x,200,100,293,68,6e-5", "b,x,200,-5,293,293,6e-5", "a,x,,100,293,293,lots"]
    assert faults("id," + HEADER + "\n".join(rows)).split("\n  ") == [
        "5 faults:",
        "h.csv, row 2, column 'set_point': 68 K is outside the plausible range, 273.15 to 313.15 K."
        " Correct it, or if it is in °F, name the column set_point_f.",
        "h.csv, row 3, column 'volume': -5 m³ is outside the plausible range, 1 to 1,000,000 m³."
        " Correct it.",
        "h.csv, row 4, column 'area': the cell is empty. Fill it in.",
        "h.csv, row 4, column 'furnace_burn_rate': 'lots' is not a number."
        " Write the number alone, in kg/s.",
        "h.csv, row 4, column 'id': 'a' is also the id in row 2. Give each row its own.",
    ]


def test_a_wrong_column_does_not_hide_other_faults(faults):
    message = faults(HEADER + "x,200,100,293,68,6e-5\n" * 500 + "x,0,100,293,293,6e-5\n")
    assert message.startswith("501 faults") and message.endswith("and 490 more.")
    assert "row 502, column 'area'" in message


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (one_house(volume=None, volumme=9), "If 'volumme' is meant, rename it volume"),
        (one_house(area=None, ua=90), "If 'ua' is meant, rename it ua_w_k"),
        (one_house(set_point_f=68), "'set_point' and 'set_point_f' give the same quantity"),
        (one_house(Area=5), "'area' and 'Area' give the same quantity"),
        (one_house(set_point=None, set_point_f=20), "in °C, name the column set_point_c"),
        (one_house(set_point=None, set_point_c="30 °F"), "'30 °F' is not a number"),
        (one_house(efficiency=95), "name the column efficiency_percent"),
        (CLEAN.replace("\n", "\n,m2,m3,K,K,lb/s\n", 1), "h.csv, row 2: it holds no numbers"),
        (HEADER + ",m2,m3,K,K,kg/s\n", "no houses"),
        (CLEAN + "type,volume,area\nx,1,2", "row 4: a second table"),
        (HEADER, "no houses"),
        (CLEAN.removeprefix(HEADER), "Name them type, area"),
    ],
)
def test_fault(faults, content, expected):
    assert expected in faults(content)


def test_unknown_column_is_never_dropped_silently(build):
    assert build(one_house(efficency=0.8))[1] == [
        "h.csv: column 'efficency' is not used. The nearest known name is efficiency."
    ]


def test_too_many_houses(faults, monkeypatch):
    monkeypatch.setattr("gasdr.houses.table.read.MAX_HOUSES", 1)
    assert "over the limit of 1 rows" in faults(CLEAN)


WHOLE_NUMBERS = "{},volume_ft3,initial_temperature_f,set_point_f,{}\n{},9000,68,68,{}\n"


def test_the_accepted_range_settles_a_thousands_separator_only_if_it_can(build, faults):
    houses, _ = build(WHOLE_NUMBERS.format("area", "furnace_btu_h", 300, '"60,000"'))
    assert houses["furnace_burn_rate"][0] == pytest.approx(17_584.26 / HIGHER)
    assert "may be a fraction" in faults(WHOLE_NUMBERS.format("area", "furnace_kw", '"1,200"', 20))


def test_a_column_that_only_looks_right_is_not_offered_a_new_name(faults):
    message = faults(WHOLE_NUMBERS.format("Floor area (ft2)", "Furnace output (Btu/h)", 1800, 9000))
    assert "not the floor" in message and "gas going in" in message
    assert "rename" not in message
