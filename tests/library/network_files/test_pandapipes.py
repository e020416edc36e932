"""Networks that pandapipes saved: versions, valves, and what is out of service."""

import numpy as np
import pandas as pd
import pytest

from gasdr.base.errors import GasdrError
from gasdr.network.build import place_houses
from small_networks import NODES, PIPES, assert_same, fluid, frame, mbar_at, pipes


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
