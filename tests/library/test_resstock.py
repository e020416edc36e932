import gzip
import io
import subprocess
import sys
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from gasdr.base.errors import InputError
from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics
from gasdr.houses.generated.lived_in import SUN_W_M2
from gasdr.houses.resstock import large_tables
from gasdr.houses.resstock.dwellings import read_resstock
from gasdr.houses.resstock.settings import ResStock
from gasdr.houses.resstock.steady_check import beside_resstock, steady_heating
from gasdr.houses.weighted_draw import draw_by_weight

MIRRORED = "mirror/largeee_test_runs_small_run_baseline_20230810_100_baseline.parquet"
B, R = "build_existing_model.", "report_simulation_output."
KWH_PER_MBTU = 293.07107
HOME = {
    "heating_fuel": "Natural Gas",
    "hvac_heating_efficiency": "Fuel Furnace, 80% AFUE",
    "heating_setpoint": "68F",
    "heating_setpoint_offset_magnitude": "0F",
    "heating_setpoint_offset_period": "None",
    "hvac_secondary_heating_fuel": "None",
    "vacancy_status": "Occupied",
    "geometry_building_type_recs": "Single-Family Detached",
    "ashrae_iecc_climate_zone_2004": "4A",
    "state": "VA",
    "vintage": "1940s",
}
RESULTS = {"status": "Success", "weight": 250.0, "gas": 60.0, "total": 80.0, "size": 53.0}


def results(*changes, form="raw"):
    """One home for each dictionary of changes, as a raw run or a release spells it."""
    homes = pd.DataFrame([HOME | RESULTS | change for change in changes])
    given = {name: homes.pop(name) for name in RESULTS}
    ids = np.arange(len(homes)) + 101
    if form == "raw":
        columns = {
            "building_id": ids,
            "completed_status": given["status"],
            f"{B}sample_weight": given["weight"],
            "upgrade_costs.floor_area_conditioned_ft_2": 2000,
            f"{R}end_use_natural_gas_heating_m_btu": given["gas"],
            f"{R}fuel_use_natural_gas_total_m_btu": given["total"],
            f"{R}hvac_capacity_heating_btu_h": given["size"] * 1000,
            f"{R}hvac_design_load_heating_total_btu_h": given["size"] * 1000,
            f"{R}hvac_design_temperature_heating_f": 17.0,
            f"{R}peak_load_heating_delivered_k_btu_hr": 40.0,
        }
        return pd.DataFrame(columns).join(homes.add_prefix(B))
    dot, area, size, peak = {
        "2022": (".", "", "_k_btu_h", ".kbtu_hr"),
        "2025": ("..", "..ft2", "..kbtu_per_hr", "..kbtu_per_hr"),
    }[form]
    columns = {
        "bldg_id": ids,
        "upgrade": 0,
        f"in.sqft{area}": 2000,
        "weight": given["weight"],
        f"out.natural_gas.heating.energy_consumption{dot}kwh": given["gas"] * KWH_PER_MBTU,
        f"out.natural_gas.total.energy_consumption{dot}kwh": given["total"] * KWH_PER_MBTU,
        f"out.params.size_heating_system_primary{size}": given["size"],
        f"out.load.heating.peak{peak}": 40.0,
    }
    return pd.DataFrame(columns).join(homes.add_prefix("in."))


@pytest.fixture
def read(tmp_path):
    def run(table, **settings):
        path = tmp_path / "results"
        path.write_bytes(table if isinstance(table, bytes) else as_csv(table))
        return read_resstock(ResStock(file="results", **settings), Physics(), path)

    return run


def as_csv(table):
    return table.to_csv(index=False).encode()


def as_zip(table):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("results.csv", as_csv(table))
    return packed.getvalue()


def as_tar_gz(table):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        member = tarfile.TarInfo("results.csv")
        member.size = len(as_csv(table))
        archive.addfile(member, io.BytesIO(as_csv(table)))
    return packed.getvalue()


SAVERS = {
    "csv": as_csv,
    "gzip": lambda table: gzip.compress(as_csv(table)),
    "zip": as_zip,
    "tar": as_tar_gz,
    "parquet": lambda table: table.set_index(table.columns[0]).to_parquet(index=True),
}


def setback(depth, period):
    return {"heating_setpoint_offset_magnitude": depth, "heating_setpoint_offset_period": period}


@pytest.mark.parametrize("form", ["raw", "2022", "2025"])
def test_each_spelling_gives_the_house_worked_out_by_hand(tmp_path, form):
    path = tmp_path / "results.csv"
    path.write_bytes(as_csv(results(setback("9F", "Night +3h"), form=form)))
    house = beside_resstock(ResStock(file="x"), Physics(), path).iloc[0]
    expected = {
        "ua_w_k": 527.528,  # 53,000 Btu/h over 53 °F
        "efficiency": 0.8,
        "set_point": 293.15,
        "furnace_burn_rate": 19_415.96 / 52.2e6,  # 66,250 Btu/h in
        "heating_value_j_kg": 52.2e6,
        "other_gas_kg_s": 669.112 / 52.2e6,  # 200 therms a year
        "night_drop_k": 5,
        "night_from_hour": 1,
        "night_until_hour": 10,
        "resstock_heating_gas_j": 63.3034e9,
        "resstock_peak_heat_w": 11_722.84,
    }
    assert house[list(expected)].to_dict() == pytest.approx(expected, rel=1e-5)
    assert 0.3 < house["sun_w"] / (SUN_W_M2 * 185.8) < 1.8
    assert list(house[["id", "type", "state"]]) == ["101", "Single-Family Detached", "VA"]


@pytest.mark.parametrize("saver", SAVERS)
@pytest.mark.parametrize("streamed", [False, True])
def test_every_container_gives_the_same_houses(read, monkeypatch, saver, streamed):
    table = results(*({"size": 30.0 + n, "gas": 50.125} for n in range(12)))
    expected = read(table)
    if streamed:
        monkeypatch.setattr(large_tables, "WHOLE_FILE_BYTES", 1000)
        monkeypatch.setattr(large_tables, "read_table", None)
    pd.testing.assert_frame_equal(read(SAVERS[saver](table)).table, expected.table)


@pytest.mark.parametrize(
    ("saver", "message"),
    [("csv", "does not have the header's"), ("gzip", "cut off"), ("parquet", "cut off")],
)
def test_a_large_file_that_is_cut_off_is_refused(read, monkeypatch, saver, message):
    monkeypatch.setattr(large_tables, "WHOLE_FILE_BYTES", 1000)
    with pytest.raises(InputError, match=message):
        read(SAVERS[saver](results(*[{}] * 12))[:-40])


def test_each_home_left_out_is_counted_under_its_reason(read):
    reasons = {
        "simulation failed": {"status": "Fail", "heating_fuel": "", "gas": None},
        "not heated by natural gas": {"heating_fuel": "None"},
        "vacant": {"vacancy_status": "Vacant"},
        "on a shared boiler": {"hvac_heating_efficiency": "Shared Heating"},
        "no heating system": {"hvac_heating_efficiency": "None"},
        "heat pump": {"hvac_heating_efficiency": "Dual-Fuel ASHP, SEER 15, 95% AFUE NG"},
        "second heating system": {"hvac_secondary_heating_fuel": "Wood"},
        "stands for no dwelling": {"weight": 0},
        "no usable weight": {"weight": -1},
        "burns no gas for heating": {"gas": 0},
        "no usable heating gas": {"gas": None},
        "no usable efficiency": {"hvac_heating_efficiency": "Fuel Furnace, 800% AFUE"},
        "no usable furnace size": {"size": 0},
        "no usable total gas": {"total": 10},
        "no usable set point": {"heating_setpoint": "20"},
        "no usable setback": setback("3F", "Evening"),
    }
    table = results({}, *reasons.values())
    stock = read(table)
    assert stock.facts == {"dwellings": 250, "left_out": dict.fromkeys(reasons, 1)}
    assert "17 homes read, 1 kept, 16 left out (simulation failed, 1; " in stock.understood
    assert "results: homes with no usable set point are left out (1, from row 17)." in stock.notes
    wider = read(table, include=["vacant", "shared"]).table
    assert list(wider["efficiency"]) == [0.8, 0.8, 0.78]


def test_only_the_night_of_a_setback_is_kept(read):
    periods = ["Night", "Night -5h", "Night +2h", "Day and Night +1h", "Day -1h"]
    stock = read(results(*(setback("3F", period) for period in periods), setback("0", "")))
    hours = stock.table[["night_from_hour", "night_until_hour"]].fillna(-1).to_numpy().tolist()
    assert hours == [[22, 7], [17, 2], [0, 9], [23, 8], [-1, -1], [-1, -1]]
    assert "2 of the 6 homes kept" in stock.notes[0]


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        ({"state": "va"}, ["101", "103"]),
        ({"in.state": ["VA", "MD"], "Vintage": "1940s"}, ["101", "102"]),
        ({"vintage": "<1940"}, ["103"]),
        ({"heating_setpoint": 70}, ["102"]),
        ({"heating_setpoint_offset_period": "None"}, ["101"]),
        ({"heating_setpoint_offset_period": "Night -2h"}, ["103"]),
    ],
)
def test_where_selects(read, where, ids):
    table = results(
        {},
        {"state": "MD", "heating_setpoint": "70F"} | setback("3F", "Night +2h"),
        {"vintage": "<1940"} | setback("3F", "Night -2h"),
    )
    stock = read(table, where=where)
    assert list(stock.table["id"]) == ids
    assert stock.facts["dwellings"] == 250 * len(ids)


@pytest.mark.parametrize(
    ("table", "settings", "message"),
    [
        (results({}), {"where": {"vintge": "1940s"}}, "'vintge'.*nearest are vintage"),
        (results({}, {"vintage": "2010s"}), {"where": {"vintage": "2010"}}, "nearest is '2010s'"),
        (results({"vacancy_status": "Vacant"}), {}, "none of its 1 homes is kept: vacant, 1"),
        (results({}).iloc[:0], {}, "no rows"),
        (b"", {}, "empty"),
        (b"Building,Heating Fuel\n1,Natural Gas\n", {}, "inputs alone.*results_up00"),
        (b"bldg_id,weight,in.heating_fuel\n1,2,None\n", {}, "inputs alone.*annual_results"),
        (results({}).filter(regex="^(?!build_ex)"), {}, "no characteristics.*results_up00"),
        (
            f"building_id,{B}heating_fuel,simulation_output_report.x\n1,Natural Gas,600\n".encode(),
            {},
            "layout from before 2022.*of 2022 or later",
        ),
        (b"id,ua_w_k\n1,200\n", {}, "no table of ResStock's"),
        (results({}).drop(columns=f"{B}sample_weight"), {}, f"no column {B}sample_weight"),
        (results({}, form="2022").drop(columns="weight"), {}, "no column weight"),
        (results({}, form="2025").assign(upgrade=3), {}, "an upgrade, not the baseline"),
        (results({}, form="2022").filter(regex="^(?!in.ashrae)"), {}, "Add design_temperature_c"),
    ],
)
def test_refusals_say_what_to_do(read, table, settings, message):
    with pytest.raises(InputError, match=message):
        read(table, **settings)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_resstock(ResStock(file="x"), Physics(), tmp_path / "x")


def test_design_temperature_and_oversizing(read):
    by_zone = read(results({}, form="2022"))
    assert "each climate zone" in by_zone.notes[0]
    given = read(results({}, form="2022"), design_temperature_c="-20", oversizing="1.5")
    ratio = given.table.select_dtypes(float).iloc[0] / by_zone.table.select_dtypes(float).iloc[0]
    assert list(ratio[["ua_w_k", "furnace_burn_rate"]]) == pytest.approx([53 / 74, 1.5])
    assert not given.notes
    assert "is not used" in read(results({}), design_temperature_c=-20).notes[0]


@pytest.mark.parametrize("form", ["2025", "raw"])
def test_a_furnace_that_was_not_sized_to_the_load_gives_the_same_heat_loss(read, form):
    sizes = {"None": 50, "40% Oversized": 70, "20%\u00a0Undersized": 40, "1.25": 62.5, "Large": 90}
    zone = {"ashrae_iecc_climate_zone_2004": "5A"}
    homes = (zone | {"hvac_heating_autosizing_factor": k, "size": v} for k, v in sizes.items())
    table = results(*homes, form=form)
    if form == "raw":  # which states the load, so that the factor must not be applied
        table[f"{R}hvac_design_load_heating_total_btu_h"] = 50_000
        table[f"{R}hvac_design_temperature_heating_f"] = 4
    stock = read(table)
    kept = 5 if form == "raw" else 4
    assert list(stock.table["ua_w_k"]) == pytest.approx([399.64] * kept, abs=0.01)  # over 66 °F
    rates = stock.table["furnace_burn_rate"]
    assert list(rates[:4] / rates[0]) == pytest.approx([1, 1.4, 0.8, 1.25])
    assert stock.facts["left_out"] == ({} if form == "raw" else {"no usable autosizing factor": 1})


@pytest.mark.parametrize("count", [1, 7, 20, 333])
def test_a_home_is_drawn_as_often_as_its_weight_asks(count):
    weights = np.random.default_rng(0).uniform(1, 30, 20)
    asked = count * weights / weights.sum()
    times = np.array(
        [np.bincount(draw_by_weight(weights, count, seed), minlength=20) for seed in range(400)]
    )
    assert (abs(times - asked) < 1).all()
    assert times.mean(axis=0) == pytest.approx(asked, abs=0.1)  # four standard errors


def test_counts_under_over_and_none(read):
    table = results(*({"size": 30.0 + n} for n in range(10)))
    few = read(table, count=6)
    assert few.table["ua_w_k"].nunique() == 6
    assert few.facts["dwellings"] == 2500
    assert few.table.equals(read(table, count=6).table)
    assert set(few.table["id"]) != set(read(table, count=6, seed=2).table["id"])
    many = read(table, count=30)
    assert many.table["id"].is_unique
    assert set(many.table["ua_w_k"].value_counts()) == {3}
    assert "from only 10 homes" in many.notes[0]
    unequal = read(results({"weight": 10.0}, {"weight": 5.0}, {"weight": 5.0}, {"weight": 20.0}))
    assert list(unequal.table["id"].str[:3]).count("104") == 2


@pytest.mark.parametrize(
    "settings",
    [{}, {"url": "https://example.org/a"}, {"file": "a", "where": {"state": []}}],
)
def test_bad_settings(settings):
    with pytest.raises(ValidationError):
        ResStock(**settings)


def test_the_settings_import_nothing_heavy():
    code = "import sys, gasdr.houses.resstock.settings; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_steady_heating_in_closed_form():
    given = {"ua_w_k": 200.0, "capacitance_j_k": 1e7, "set_point": 293.0, "efficiency": 0.8}
    rates = [1e-3, 2000 / 0.8 / Physics().heating_value_j_kg]
    houses = pd.DataFrame(given | {"gain_w": 600.0, "furnace_burn_rate": rates})
    steady = steady_heating(complete(houses, Physics()), np.array([270.0, np.nan, 300.0]))
    assert list(steady["peak_heat_w"]) == pytest.approx([4000, 2000])
    assert list(steady["heating_gas_j"] / 31_536_000) == pytest.approx([2500, 1250])


def test_a_real_run(reference):
    path = reference(MIRRORED)
    stock = read_resstock(ResStock(file="run", count=3000), Physics(), path)
    left_out = {"not heated by natural gas": 32, "vacant": 1, "on a shared boiler": 6}
    assert stock.facts["left_out"] == left_out
    assert stock.facts["dwellings"] == pytest.approx(61 * 1_365_694.1)
    houses = complete(stock.table, Physics())
    air = houses["air_share"] * houses["capacitance_j_k"]
    mass = houses["capacitance_j_k"] - air
    assert (300 * (houses["ua_w_k"] + houses["coupling_w_k"]) < air).all()
    assert (300 * houses["coupling_w_k"] < mass).all()
    assert 25 < (houses["capacitance_j_k"] / houses["ua_w_k"] / 3600).median() < 100

    # ResStock's own heat over its own gas judges the efficiencies that we took from text.
    ours = beside_resstock(ResStock(file="run", include=["vacant", "shared"]), Physics(), path)
    heat = pd.read_parquet(path, columns=["building_id", f"{R}load_heating_delivered_m_btu"])
    heat_j = heat.set_index("building_id").loc[ours["id"].astype(int)].squeeze() * 1.055056e9
    assert len(ours) == 68
    theirs = heat_j.to_numpy() / ours["resstock_heating_gas_j"]
    assert list(ours["efficiency"]) == pytest.approx(list(theirs), abs=0.035)
