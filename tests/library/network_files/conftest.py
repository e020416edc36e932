"""Readers of the small network, which take the changes that a test makes to it."""

import json

import pytest

from gasdr.network.build import build_network
from gasdr.network.settings import NetworkSource
from small_networks import (
    NODES,
    PIPES,
    frame,
    pipes,
)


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
