"""Where houses go on a network, and the result file that holds it."""

import numpy as np
import pandas as pd
import pytest

from gasdr.base.errors import GasdrError
from gasdr.base.storage import read_about
from gasdr.network.build import place_houses
from gasdr.network.graph import read_network, write_network
from small_networks import NODES, PIPES, assert_same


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


@pytest.mark.parametrize(
    ("name", "reference"), [("école", "e\u0301cole"), ("Tor Süd", "Tor\u00a0Süd"), ("12", "12.0")]
)
def test_a_node_is_found_however_another_program_writes_its_name(tables, name, reference):
    reading = tables(NODES.replace("\nc,", f"\n{name},"), PIPES.replace(",c,", f",{reference},"))
    placed = place_houses(reading, pd.DataFrame({"node": [reference]}), "houses.csv").network
    assert placed.node[[placed.pipe_to[1], placed.house_node[0]]].tolist() == [name, name]
