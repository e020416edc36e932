"""Networks as a table of nodes and a table of pipes."""

import numpy as np
import pytest

from gasdr.base.errors import GasdrError
from small_networks import INCH_OF_WATER, KG_S_PER_SCFH, NODES, PIPES, assert_same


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
