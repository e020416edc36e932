"""The reference files that are easy to misread, and the pressures that pandapipes gives."""

import pytest

from gasdr.network.build import build_network
from gasdr.network.settings import NetworkSource
from small_networks import KG_S_PER_SCFH, PSI, mbar_at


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
