"""A network of three nodes, as tables and in pandapipes' JSON, for tests to vary."""

import json
from dataclasses import fields

import numpy as np
import pandas as pd

from gasdr.physics.pressures import Hydraulics

PSI, INCH_OF_WATER = 6894.757, 249.089
KG_S_PER_SCFH = 0.026791 * 0.73168 / 3600
NODES = "node,height_m,load_kg_s,supply_bar\n007,10,,1\nb,12,0.002,\nc,11,,\n"
PIPES = "from,to,length_m,diameter_mm,roughness_mm\n007,b,100,50,0.1\nb,c,200,40,0.1\n"


def frame(index=None, **columns):
    saved = pd.DataFrame(columns, index).to_json(orient="split")
    return {"_module": "no.such.module", "_class": "DataFrame", "_object": saved}


def pipes(**changes):
    usual = {"from_junction": [5, 6], "to_junction": [6, 9], "length_km": [0.1, 0.2], "k_mm": 0.1}
    return frame(**usual | (changes or {"inner_diameter_mm": 50}))


def assert_same(one, other):
    for field in fields(one):
        np.testing.assert_array_equal(getattr(one, field.name), getattr(other, field.name))


def fluid(is_gas=True, **properties):
    each = {name: {"_object": json.dumps(saved)} for name, saved in properties.items()}
    return {"_object": json.dumps({"name": "x", "is_gas": is_gas, "all_properties": each})}


def mbar_at(network, node):
    gauge_pa = Hydraulics(network).solve(np.zeros(network.size)).gauge_pa
    return gauge_pa[network.node.tolist().index(node)] / 100
