"""The study's section for a network, and a file that was made for another gas."""

import pytest
from pydantic import ValidationError

from gasdr.network.settings import NetworkSource
from gasdr.study.input_requirements import InputRequirements
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs
from small_networks import fluid, frame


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


def test_another_gas_in_the_file_is_pointed_out(saved):
    assert saved(fluid=fluid(density={"value": 0.73})).notes == []
    light = fluid(density={"value": 0.09})
    notes = saved(fluid=light, junction=frame([5, 6, 9], tfluid_k=293.15)).notes
    assert "has 0.09 kg/m³" in notes[0] and "is at 20 °C" in notes[1]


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
