import json
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from gasdr.base.errors import GasdrError
from gasdr.base.storage import read_about
from gasdr.network.build import build_network, place_houses
from gasdr.network.graph import read_network, write_network
from gasdr.network.settings import NetworkSource
from gasdr.physics.pressures import Hydraulics
from gasdr.study.input_requirements import InputRequirements
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs

PSI, INCH_OF_WATER = 6894.757, 249.089
KG_S_PER_SCFH = 0.026791 * 0.73168 / 3600
NODES = "node,height_m,load_kg_s,supply_bar\n007,10,,1\nb,12,0.002,\nc,11,,\n"
PIPES = "from,to,length_m,diameter_mm,roughness_mm\n007,b,100,50,0.1\nb,c,200,40,0.1\n"


@pytest.fixture
def tables(tmp_path):
    def read(nodes=NODES, pipes=PIPES, **keys):
        source = NetworkSource(
            nodes="nodes.csv", pipes="pipes.csv", **{"minimum_pressure_mbar": 15} | keys
        )
        paths = [tmp_path / name for name in source.files]
        for path, text in zip(paths, (nodes, pipes), strict=True):
            path.write_text(text)
        return build_network(source, paths)

    return read


def frame(index=None, **columns):
    saved = pd.DataFrame(columns, index).to_json(orient="split")
    return {"_module": "no.such.module", "_class": "DataFrame", "_object": saved}


def pipes(**changes):
    usual = {"from_junction": [5, 6], "to_junction": [6, 9], "length_km": [0.1, 0.2], "k_mm": 0.1}
    return frame(**usual | (changes or {"inner_diameter_mm": 50}))


@pytest.fixture
def saved(tmp_path):
    def read(text=None, keys=(), **changes):
        net = {
            "junction": frame([5, 6, 9], height_m=[1, 2, 3], in_service=True),
            "junction_geodata": frame([9, 5], x=[90, 50], y=[9, 5]),
            "pipe": pipes(),
            "ext_grid": frame(junction=[5, 6], p_bar=[1, None], type=["pt", "t"]),
            "sink": frame(junction=[9, 6], mdot_kg_per_s=[0.001, 0.002], scaling=[3, 1]),
        }
        path = tmp_path / "town.json"
        path.write_text(text or json.dumps({"_class": "pandapipesNet", "_object": net | changes}))
        source = NetworkSource(file=path.name, minimum_pressure_bar=0.5, **dict(keys))
        return build_network(source, [path])

    return read


def assert_same(one, other):
    for field in fields(one):
        np.testing.assert_array_equal(getattr(one, field.name), getattr(other, field.name))


def test_pressures_in_any_unit():
    source = NetworkSource(file="f", minimum_pressure_in_wc=4, supply_pressure_psi=[14.5038, 29])
    assert source.minimum_pa == pytest.approx(996.36, abs=0.01)
    assert source.supplies_bar == pytest.approx([1, 1.9995], abs=1e-4)
    assert NetworkSource(file="f", minimum_pressure_bar=1).supplies_bar == []


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"file": None}, "no network is given"),
        ({"nodes": "n"}, "nodes and pipes go together"),
        ({"nodes": "n", "pipes": "p"}, "file and nodes are given together"),
        ({"file": None, "url": "https://example.org/n"}, "url and sha256"),
        ({"minimum_pressure_bar": None}, "no minimum pressure"),
        ({"minimum_pressure_psi": 3}, "minimum_pressure_bar and minimum_pressure_psi"),
        ({"supply_pressure_mbar": [900, 400]}, "0.4 bar is not between"),
        ({"supply_pressure_bar": 60}, "60 bar is not between"),
    ],
)
def test_settings_that_are_refused(keys, words):
    with pytest.raises(ValidationError, match=words):
        NetworkSource(**{"file": "f", "minimum_pressure_bar": 0.5} | keys)


def test_tables_in_us_units(tables):
    network, notes, understood = tables(
        "Node;Elevation (ft);Load (scfh);Supply (in WC);owner\na;100;;7,5;x\nb;50;1000;;y\n",
        "From,To,Length (ft),Diameter (in),Roughness (in)\nb,a,1000,2,0.002\n",
    )
    assert network.height_m == pytest.approx([30.48, 15.24])
    assert network.load_kg_s == pytest.approx([0, 26.791 * 0.73168 / 3600], rel=1e-4)
    assert network.supply_pa[0] == pytest.approx(1868.2, abs=0.1)
    sizes = [*network.length_m, *network.diameter_m, *network.roughness_m]
    assert sizes == pytest.approx([304.8, 0.0508, 5.08e-5])
    assert (network.pipe_from[0], network.pipe_to[0]) == (1, 0)
    assert notes == ["nodes.csv: column 'owner' is not used."]
    assert understood.startswith("2 nodes, 1 pipe of 0.30 km in all, 0 loops, 1 sink, and 1 supply")


def test_coordinates_heights_and_loads_are_optional(tables):
    network = tables("node,supply_bar\n007,1\nb,\nc,\n").network
    assert np.isnan(network.x).all() and not network.height_m.any() and not network.load_kg_s.any()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("b,c,200", "b,d,200", "pipes.csv, row 3: the network has no node 'd'"),
        ("b,c,200", "b,b,200", "row 3: the pipe starts and ends at node 'b'"),
        ("b,c,200", "b,c,-1", "row 3, column 'length_m': -1 m is outside"),
        ("200,40", "200,0.04", "row 3, .*0.04 mm is outside .* name the column diameter_m"),
        ("200,40", "200,wide", "row 3, column 'diameter_mm': 'wide' is not a number"),
        ("200,40", "200,", "row 3, column 'diameter_mm': the cell is empty"),
        ("40,0.1", "40,5", "row 3: the roughness is over a tenth"),
        ("b,c,200,40,0.1\n", "", "nodes.csv, row 4: no open pipe leads from a supply to node 'c'"),
        ("c,11,,\n", "c,11,,\nTotal,33,,1\n", "row 5: node 'Total' is a supply that no open pipe"),
        ("c,11", "b,11", "row 4, column 'node': 'b' is also the node in row 3"),
        ("c,11", "c,", "row 4, column 'height_m': the cell is empty"),
        ("10,,1", "10,,", "has no supply"),
        ("10,,1", "10,,0.01", "row 2: the supply at node '007' would have 0.01 bar"),
        ("10,,1", "10,,60", "row 2, column 'supply_bar': 60 bar is outside"),
        ("load_kg_s", "load_therms", "'load_therms' has no unit that is known. Use load_"),
        ("height_m", "height", "'height' has no unit"),
        ("height_m", "supply_psi", "'supply_psi' and 'supply_bar' give the same quantity"),
        ("roughness_mm", "k", "there is no column roughness"),
    ],
)
def test_tables_that_are_refused(tables, old, new, words):
    with pytest.raises(GasdrError, match=words):
        tables(NODES.replace(old, new), PIPES.replace(old, new))


def test_a_regulator_in_a_table_is_refused(tables):
    with pytest.raises(GasdrError, match="row 3: 'District regulator' sets a pressure"):
        tables("node,supply_bar,type\n007,1,\nb,,District regulator\nc,,tee\n")


def test_a_sweep_may_not_take_a_second_supply_below_the_minimum(tables):
    with pytest.raises(GasdrError, match=r"node 'c' would have 0\.01 bar"):
        tables(NODES.replace("11,,", "11,,0.1"), supply_pressure_bar=[1, 0.1])


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ("assembly.MAX_NODES", "3 nodes are over the limit of 1"),
        ("assembly.MAX_LOOPS", "2 loops are over the limit of 1"),
        ("topology.MAX_ELIMINATION_WORK", "cross each other too often"),
    ],
)
def test_the_size_limits(tables, monkeypatch, limit, words):
    monkeypatch.setattr(f"gasdr.network.{limit}", 1)
    with pytest.raises(GasdrError, match=words):
        tables(pipes=PIPES + "c,007,50,50,0\n" * 2)


def test_a_pandapipes_file_old_or_new(saved):
    network, notes, _ = saved(source=frame(junction=[6], mdot_kg_per_s=0.01, scaling=0.5))
    assert network.node.tolist() == ["5", "6", "9"] and notes == []
    np.testing.assert_array_equal(network.x, [50, np.nan, 90])
    np.testing.assert_array_equal(network.supply_pa, [1e5, np.nan, np.nan])
    assert network.fixed_kg_s == pytest.approx([0, -0.003, 0.003])
    assert [*network.length_m, *network.diameter_m] == [100, 200, 0.05, 0.05]
    assert_same(saved().network, saved(pipe=pipes(diameter_m=0.05)).network)


def test_what_is_out_of_service_is_left_out(saved):
    network, notes, _ = saved(
        junction=frame([5, 6, 9], in_service=[True, True, False]),
        compressor=frame(from_junction=[5], to_junction=[6], in_service=False),
    )
    assert network.node.tolist() == ["5", "6"] and network.sink_node.tolist() == [1]
    assert "junction (1), pipe (1), sink (1)" in notes[0]


@pytest.mark.parametrize(
    "columns",
    [
        {"from_junction": [5], "to_junction": [9], "diameter_m": 0.03},
        {"junction": [5], "element": [9], "et": "ju", "inner_diameter_mm": 30},
    ],
)
def test_a_valve_between_junctions(saved, columns):
    network = saved(valve=frame(**columns, opened=True, loss_coefficient=2)).network
    assert (network.loops, network.diameter_m[2], network.loss_coefficient[2]) == (1, 0.03, 2)
    assert_same(saved(valve=frame(**columns, opened=False)).network, saved().network)


def test_a_valve_on_a_pipe(saved):
    valve = {"junction": [6], "element": [1], "et": "pi", "inner_diameter_mm": 25}
    network = saved(valve=frame(**valve, opened=True, loss_coefficient=2)).network
    assert network.loss_coefficient == pytest.approx([0, 32])
    with pytest.raises(GasdrError, match="junction 9: no open pipe leads from a supply"):
        saved(valve=frame(**valve, opened=False))


def fluid(is_gas=True, **properties):
    each = {name: {"_object": json.dumps(saved)} for name, saved in properties.items()}
    return {"_object": json.dumps({"name": "x", "is_gas": is_gas, "all_properties": each})}


def test_another_gas_in_the_file_is_pointed_out(saved):
    assert saved(fluid=fluid(density={"value": 0.73})).notes == []
    light = fluid(density={"value": 0.09})
    notes = saved(fluid=light, junction=frame([5, 6, 9], tfluid_k=293.15)).notes
    assert "has 0.09 kg/m³" in notes[0] and "is at 20 °C" in notes[1]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"press_control": frame([4], from_junction=[5])}, "control 4: .* a pressure regulator"),
        ({"compressor": frame(from_junction=[5])}, "compressor 0: this is a compressor"),
        ({"mass_storage": frame(junction=[5])}, "'mass_storage' is not modelled"),
        ({"fluid": fluid(is_gas=False)}, "'x' is not a gas"),
        ({"sink": frame(junction=[7], mdot_kg_per_s=1)}, "sink 0: the network has no node '7'"),
        ({"ext_grid": frame(junction=[5], p_bar=1, in_service=False)}, "has no supply"),
        ({"ext_grid": frame(junction=[5, 5], p_bar=[1, 2])}, "ext_grid 0: another ext_grid"),
        ({"pipe": pipes(diameter_m=[0.05, None])}, "pipe 1: diameter_m is not a number"),
        ({"pipe": pipes(diameter_m=-1)}, "pipe 0: the inner diameter"),
        ({"pipe": pipes(diameter_m=1, in_service="no")}, "in_service is not true or false"),
        ({"pipe": pipes(bore=1)}, "pipe 0: it has no inner_diameter_mm"),
        ({"pipe": [1]}, "pipe: the table is damaged"),
        ({"junction": frame()}, "has no node"),
        ({"text": '{"_object": {'}, "line 1: this is not JSON"),
        ({"text": "[1]"}, "not a pandapipes network"),
    ],
)
def test_pandapipes_files_that_are_refused(saved, changes, words):
    with pytest.raises(GasdrError, match=words):
        saved(**changes)


@pytest.mark.parametrize(
    ("houses", "nodes", "fixed", "words"),
    [
        ({"id": [1, 2]}, [2, 1], [0, 0, 0], []),
        ({"id": [1, 2, 3]}, [2, 1, 2], [0, 0, 0], ["gone through again"]),
        ({"node": [None]}, [2], [0, 0.002, 0], ["the last get none", "0.002 kg/s"]),
        ({"node": ["6", "5", "6"]}, [1, 0, 1], [0, 0, 0.003], ["0.003 kg/s"]),
    ],
)
def test_houses_take_the_place_of_sinks(saved, houses, nodes, fixed, words):
    network, notes, _ = place_houses(saved(), pd.DataFrame(houses), "houses.csv")
    assert network.house_node.tolist() == nodes and network.fixed_kg_s.tolist() == fixed
    assert all(part in note for part, note in zip(words, notes, strict=True))
    assert network.loads(np.ones((2, len(nodes)))).tolist() == [[*map(nodes.count, range(3))]] * 2


def test_a_tables_loads_stay_beside_the_houses(tables):
    network = place_houses(tables(), pd.DataFrame({"id": [1, 2]}), "houses.csv").network
    assert network.house_node.tolist() == [1, 2] and network.fixed_kg_s.tolist() == [0, 0.002, 0]


def test_houses_with_an_unknown_node_or_none_are_refused(tables):
    houses = pd.DataFrame({"id": ["p", "q", "r"], "node": ["007", "7", ""]})
    with pytest.raises(GasdrError) as refusal:
        place_houses(tables(), houses, "houses.csv")
    assert "houses.csv, house 'q': the network has no node '7'" in str(refusal.value)
    assert "house 'r': it names no node" in str(refusal.value)


def test_the_result_file_gives_the_network_back(saved, tmp_path):
    for reading in (saved(), place_houses(saved(), pd.DataFrame({"id": [1]}), "houses.csv")):
        write_network(tmp_path / "network.parquet", reading)
        assert_same(read_network(tmp_path / "network.parquet"), reading.network)
        assert read_about(tmp_path / "network.parquet")["notes"] == reading.notes


def mbar_at(network, node):
    gauge_pa = Hydraulics(network).solve(np.zeros(network.size)).gauge_pa
    return gauge_pa[network.node.tolist().index(node)] / 100


@pytest.fixture
def exported(reference):
    def read(name):
        if name.endswith(".json"):
            files = {"file": name}
        else:
            files = {table: f"{name}-{table}.csv" for table in ("nodes", "pipes")}
        source = NetworkSource(**files, minimum_pressure_mbar=10)
        return build_network(source, [reference(f"faults/networks/{f}") for f in source.files])

    return read


@pytest.mark.parametrize(
    ("name", "mbar"),
    [
        ("parallel-valves", 42.74),
        ("zero-length", 38.51),
        ("closed-stub", 43.13),
        ("blank-sink", 43.13),
        ("valve-pipe", 43.13),  # its load is 1 m past junction 2
    ],
)
def test_reference_files_give_the_pressure_of_pandapipes(exported, name, mbar):
    drop = 50 - mbar_at(exported(f"{name}.json").network, "2")
    assert drop == pytest.approx(50 - mbar, rel=0.01)


def test_reference_files_of_other_gases_are_warned_of(exported):
    assert "'hydrogen', has 0.09 kg/m³" in exported("fluid-warning.json").notes[0]
    (warning,) = exported("lgas.json").notes
    assert "{density_kg_m3: 0.787}, and its heating values under physics" in warning


def test_reference_tables(exported):
    assert exported("closed-pipe").network.length_m == pytest.approx([399.288, 249.936])
    regulated = exported("regulator-supply").network
    assert regulated.supply_pa[regulated.supplies] == pytest.approx([60 * PSI])
    american = exported("us-units").network
    assert american.load_kg_s.sum() == pytest.approx(800 * KG_S_PER_SCFH, rel=1e-4)
    assert mbar_at(american, "gate") == pytest.approx(19.9, abs=0.05)


def wrapped(value):
    """As newer files save it: every list and every number in a wrapper."""
    inner = [wrapped(each) for each in value] if isinstance(value, list) else value
    return {"_module": "numpy", "_class": "any", "_object": inner}


@pytest.mark.parametrize(
    "density",
    [
        {"value": 0.8},
        {"value": wrapped([0.8])},
        {"x": wrapped([263.15, 283.15]), "y": wrapped([0.83, 0.77]), "fill": "extrapolate"},
        {"x": {"_object": [263.15, 283.15]}, "y": [0.83, 0.77]},
        {"slope": -0.001, "offset": 1.07315},
    ],
)
def test_a_files_gas_is_found_however_it_is_saved(saved, density):
    others = {"viscosity": {"value": 1.2e-5}, "lhv": {"value": 10}, "hhv": {"value": wrapped(11)}}
    assert saved(fluid=fluid(density=density, **others)).notes == [
        "town.json: its gas, 'x', has 0.8 kg/m³, and the study's 0.7317 is used. To use the file's "
        "gas, set network.gas to {density_kg_m3: 0.8, viscosity_pa_s: 1.200e-05} and physics to "
        "{heating_value_j_kg: 36000000, higher_heating_value_j_kg: 39600000}."
    ]


@pytest.mark.parametrize("unreadable", [fluid(), fluid(density={"value": "heavy"}), [1]])
def test_a_gas_that_cannot_be_read_is_not_passed_over(saved, unreadable):
    (warning,) = saved(fluid=unreadable).notes
    assert "the density of its gas could not be read" in warning


@pytest.mark.parametrize(
    ("density", "physics", "words"),
    [
        (0.787, {}, "Set physics.heating_value_j_kg and physics.higher_heating_value_j_kg:"),
        (0.09, {"higher_heating_value_j_kg": 1.42e8}, "Set physics.heating_value_j_kg:"),
        (0.787, {"heating_value_j_kg": 3.83e7, "higher_heating_value_j_kg": 4.24e7}, None),
        (0.787, {"heating_value_j_kg": 4.24e7}, None),
        (0.74, {}, None),
    ],
)
def test_another_gas_does_not_keep_the_default_heating_value_silently(density, physics, words):
    study = Study(
        houses={"generate": {"count": 2}},
        weather={"cold": {"file": "weather.csv"}},
        network={"file": "f", "minimum_pressure_bar": 0.5, "gas": {"density_kg_m3": density}},
        physics=physics,
    )
    warnings = InputRequirements.of(study, expand_runs(study, "study").values()).warnings
    assert [words in warning for warning in warnings] == ([True] if words else [])


@pytest.mark.parametrize(
    ("junction", "loss", "opened", "expected"),
    [
        ([6, 6], [8, 8], True, 2),  # each carries half the flow
        ([6, 6], [4, 16], True, 16 / 9),  # two thirds and one third
        ([6, 6], [0, 8], True, 0),  # a bypass
        ([6, 6], [8, 3], [True, False], 8),
        ([6, 9], [8, 3], True, 11),
        ([6, 6, 9], [8, 8, 3], True, 5),
    ],
)
def test_valves_at_one_end_of_a_pipe_are_in_parallel(saved, junction, loss, opened, expected):
    on_pipe = {"element": 1, "et": "pi", "inner_diameter_mm": 50}
    valves = frame(junction=junction, loss_coefficient=loss, opened=opened, **on_pipe)
    assert saved(valve=valves).network.loss_coefficient == pytest.approx([0, expected])


def test_a_closed_valve_at_either_end_shuts_a_pipe(saved):
    valves = frame(junction=[6, 9], opened=[True, False], element=1, et="pi", diameter_m=0.05)
    with pytest.raises(GasdrError, match="node '9', whose load is behind a closed pipe or valve"):
        saved(valve=valves)
    network, notes, _ = saved(valve=valves, keys={"leave_out_cut_off_loads": True})
    assert network.node.tolist() == ["5", "6"] and network.fixed_kg_s.tolist() == [0, 0.002]
    assert notes[1].endswith("cut off from the supplies: node '9', with a load of 0.003 kg/s.")


def test_a_valve_pipe_is_a_pipe_unless_it_is_closed(saved):
    ends = {"from_junction": [5, 5], "to_junction": 9, "length_km": 0.05, "k_mm": 0.2}
    bores = {"diameter_m": [0.03, None], "inner_diameter_mm": [None, 40]}
    network = saved(valve_pipe=frame(**ends, **bores, opened=True)).network
    assert [*network.length_m[2:], *network.diameter_m[2:]] == [50, 50, 0.03, 0.04]
    assert_same(saved(valve_pipe=frame(**ends, **bores, opened=False)).network, saved().network)


def test_a_pipe_of_no_length_loses_no_pressure(saved, tables):
    from_file = saved(pipe=pipes(length_km=[0.1, 0], inner_diameter_mm=50))
    from_tables = tables(NODES.replace("c,11,,", "c,12,0.003,"), PIPES.replace("c,200", "c,0"))
    for (network, (warning,), _), ends in ((from_file, "69"), (from_tables, "bc")):
        network.height_m[:] = 0
        assert mbar_at(network, ends[0]) - mbar_at(network, ends[1]) == pytest.approx(0, abs=1e-3)
        assert "a length of 0 is taken as 1 mm in 1 pipe" in warning


def test_an_empty_flow_is_zero_and_text_is_a_fault(saved):
    empty = frame(junction=[9, 6], mdot_kg_per_s=[0.001, None])
    network = saved(sink=empty, source=frame(junction=[6], mdot_kg_per_s=None)).network
    assert network.fixed_kg_s.tolist() == [0, 0, 0.001] and network.sink_node.tolist() == [2, 1]
    with pytest.raises(GasdrError, match="sink 0: mdot_kg_per_s is not a number"):
        saved(sink=frame(junction=[9], mdot_kg_per_s="much"))


def test_junctions_that_gas_cannot_reach_and_that_draw_none_are_left_out(saved):
    reading = saved(
        junction=frame([5, 3, 6, 9, 11], height_m=[1, 0, 2, 3, 0]),
        valve=frame(from_junction=[9], to_junction=[3], opened=False),
    )
    assert mbar_at(reading.network, "9") == mbar_at(saved().network, "9")
    assert reading.notes[1] == "town.json: left out as cut off from the supplies: nodes '3', '11'."
    with pytest.raises(GasdrError, match="house 'p': its node, '3', is out of service or cut off"):
        place_houses(reading, pd.DataFrame({"id": ["p"], "node": ["3"]}), "houses.csv")


def with_column(table, header, *cells):
    rows = zip(table.splitlines(), (header, *cells), strict=True)
    return "".join(f"{row},{cell}\n" for row, cell in rows)


@pytest.mark.parametrize(
    ("header", "is_open", "is_closed"),
    [
        ("status", "open", "closed"),
        ("Valve Status", "", "SHUT"),
        ("LIFECYCLESTATUS", "In Service", "Abandoned"),
        ("in_service", "True", "False"),
        ("In service?", "WAHR", "FALSCH"),
        ("opened", "1.0", "0.0"),
        ("is_closed", "no", "yes"),
    ],
)
def test_a_closed_pipe_in_a_table_is_left_out(tables, header, is_open, is_closed):
    reading = tables(pipes=with_column(PIPES + "007,c,5,,\n", header, is_open, is_open, is_closed))
    assert_same(reading.network, tables().network)
    assert reading.notes == ["pipes.csv: left out as closed or out of service: pipe (1)."]


def test_any_column_may_close_a_pipe_and_an_unknown_status_is_warned_of(tables):
    looped = with_column(PIPES + "007,c,5,50,0\n", "status", "open", "ABN", "open")
    network, notes, _ = tables(pipes=with_column(looped, "in_service", "1", "1", "0"))
    assert network.loops == 0
    assert "says neither open nor closed in 1 row, such as 'ABN' in row 3" in notes[0]


def test_a_node_out_of_service_takes_its_pipes_and_a_shut_in_supply_goes(tables):
    nodes = NODES + "old,,9,\nstub,0,,\nspare,0,,2\n"
    more = "c,old,5,50,0\nold,stub,5,50,0\nspare,old,5,50,0\n"
    network, notes, _ = tables(with_column(nodes, "status", *"111011"), PIPES + more)
    assert network.node.tolist() == ["007", "b", "c"] and len(network.length_m) == 2
    assert notes[-1].endswith("cut off from the supplies: nodes 'stub', 'spare'.")


@pytest.mark.parametrize("header", ["type", "Facility Type", "EQUIPMENT", "asset_class"])
def test_a_regulator_is_a_supply_if_it_has_a_pressure_and_is_refused_if_not(tables, header):
    reading = tables(with_column(NODES, header, "District regulator", "heat pump", "tee"))
    assert_same(reading.network, tables().network)
    with pytest.raises(GasdrError, match=r"nodes\.csv, row 3: 'PRV-2' sets a pressure"):
        tables(with_column(NODES, header, "", "PRV-2", ""))
    with pytest.raises(GasdrError, match=r"pipes\.csv, row 3: 'Regulator' sets a pressure"):
        tables(pipes=with_column(PIPES, header, "main", "Regulator"))


def test_a_regulator_between_two_zones_is_warned_of(tables):
    assert tables(NODES.replace("c,11,,", "c,11,,0.9")).notes == []
    (warning,) = tables(NODES.replace("c,11,,", "c,11,,0.05")).notes
    assert "a supply of 1 bar to one of under half that, at node 'c'" in warning


@pytest.mark.parametrize(
    ("load", "typed", "supply"),
    [("Load (CFH)", 800, "Supply (in. w.c.)"), ("Load (Mcf/h)", 0.8, "supply_inWC")],
)
def test_american_units_as_they_are_written(tables, load, typed, supply):
    network = tables(
        f"node,{load},{supply}\na,,8\nb,{typed},\n",
        "from,to,Length (feet),Diameter (inches),roughness_in\na,b,100,1-1/4,0.002\n",
    ).network
    assert network.load_kg_s[1] == pytest.approx(800 * KG_S_PER_SCFH, rel=1e-4)
    assert network.supply_pa[0] == pytest.approx(8 * INCH_OF_WATER)
    assert [*network.length_m, *network.diameter_m] == pytest.approx([30.48, 0.03175])


@pytest.mark.parametrize(
    ("name", "reference"), [("école", "e\u0301cole"), ("Tor Süd", "Tor\u00a0Süd"), ("12", "12.0")]
)
def test_a_node_is_found_however_another_program_writes_its_name(tables, name, reference):
    reading = tables(NODES.replace("\nc,", f"\n{name},"), PIPES.replace(",c,", f",{reference},"))
    placed = place_houses(reading, pd.DataFrame({"node": [reference]}), "houses.csv").network
    assert placed.node[[placed.pipe_to[1], placed.house_node[0]]].tolist() == [name, name]


def test_a_usual_column_outranks_one_whose_unit_is_spelt_out(tables):
    network, notes, _ = tables(pipes=with_column(PIPES, "Diameter (inches)", "2", "1-1/2"))
    assert network.diameter_m.tolist() == [0.05, 0.04]
    assert "'Diameter (inches)' is not used, as 'diameter_mm' gives the same" in notes[0]
    with pytest.raises(GasdrError, match="give the same quantity"):
        tables(pipes=with_column(PIPES, "diameter_mm", "50", "50"))


def test_tables_as_r_writes_them(tables):
    nodes = (
        '"","node","height_m","load_kg_s","supply_bar"\n'
        '"1","007",10,NA,1\n"2","b",12,0.002,NA\n"3","c",11,NA,NA\n'
    )
    reading = tables(nodes, with_column(PIPES, "status", "NA", "open"))
    assert_same(reading.network, tables().network)
    assert reading.notes == []
    with pytest.raises(GasdrError, match="'#N/A' is not a number"):
        tables(nodes.replace("10,NA", "10,#N/A"))
