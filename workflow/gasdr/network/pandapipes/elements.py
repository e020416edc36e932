"""A pandapipes network's junctions, pipes, valves, sinks and supplies, as the parts of ours."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import BAR
from gasdr.files.faults import quote
from gasdr.network.pandapipes.fluid import fluid_warnings, temperature_warnings
from gasdr.network.pandapipes.saved_tables import SavedTables, as_number
from gasdr.network.parts import (
    DIAMETER,
    HEIGHT,
    LOAD,
    LOSS_COEFFICIENT,
    PIPE_LENGTH,
    ROUGHNESS,
    SPLIT_REMEDY,
    SUPPLY,
    TOKEN_LENGTH_M,
    Parts,
    check_known,
    closed_warnings,
    is_among,
)
from gasdr.network.settings import Gas

_MODELLED = ("junction", "pipe", "valve_pipe", "valve", "ext_grid", "sink", "source")
_PRESSURE_SETTERS = {
    "press_control": "a pressure regulator",
    "flow_control": "a flow regulator",
    "compressor": "a compressor",
    "pump": "a pump",
}
# The columns that name a row's junctions, under each name that some version has for them.
_Ends = dict[str, tuple[str, ...]]
_ONE_END: _Ends = {"node": ("junction",)}
_TWO_ENDS: _Ends = {"from": ("from_junction", "junction"), "to": ("to_junction", "element")}


def read_pandapipes(path: Path, label: str, gas: Gas) -> Parts:
    saved = SavedTables(path, label)
    elements = _Elements(saved)
    elements.refuse_unmodelled()
    nodes, pipes = elements.nodes(), elements.pipes_and_valves()
    sinks, sources = elements.flows("sink"), elements.flows("source")
    supplies = elements.supplies()
    warnings = [
        *elements.warnings,
        *fluid_warnings(saved, gas),
        *temperature_warnings(label, elements.junctions, gas),
        *closed_warnings(label, elements.left_out),
    ]
    saved.faults.stop_if_any()
    fed_in = sources.groupby("node")["load_kg_s"].sum()
    nodes["load_kg_s"] = 0.0 - fed_in.reindex(nodes["node"], fill_value=0.0).to_numpy()
    nodes["supply_pa"] = supplies.reindex(nodes["node"]).to_numpy()
    left_out = elements.junction_names.drop(nodes.index).tolist()
    closed_pipes = pd.concat(elements.closed_pipes)
    return Parts(nodes, pipes, sinks, closed_pipes, left_out, label, label, warnings)


class _Elements:
    """Reads each kind of element, and keeps count of those that are closed or out of service."""

    def __init__(self, saved: SavedTables) -> None:
        self.saved, self.label, self.faults = saved, saved.label, saved.faults
        self.warnings: list[str] = []
        self.left_out: Counter[str] = Counter()
        self.closed_pipes: list[pd.DataFrame] = []
        junctions = saved.table("junction")
        self.junction_names = junctions["_index"]
        self.junctions = self._keep("junction", junctions, saved.flags(junctions, "in_service"))

    def refuse_unmodelled(self) -> None:
        for kind in self.saved.kinds:
            if kind in _MODELLED or kind.startswith(("res_", "_")) or "geodata" in kind:
                continue
            table = self.saved.table(kind)
            in_service = self.saved.flags(table, "in_service")
            if kind in _PRESSURE_SETTERS:
                cause = f"this is {_PRESSURE_SETTERS[kind]}, which is not modelled"
                self.faults.where(self.label, in_service, cause, SPLIT_REMEDY)
            elif any("junction" in str(column) for column in table):
                cause = f"a {quote(kind)} is not modelled"
                carries_gas = "to_junction" in table
                remedy = "Replace it by a pipe" if carries_gas else "Take it out of service"
                self.faults.where(self.label, in_service, cause, remedy)
            elif in_service.any():
                self.warnings.append(f"{self.label}: the table {quote(kind)} is not used.")

    def nodes(self) -> pd.DataFrame:
        names = self.junctions["_index"]
        nodes = pd.DataFrame({"node": names, "x": np.nan, "y": np.nan})
        heights = self.saved.numbers(self.junctions, "height_m", if_absent=0.0)
        nodes["height_m"] = self.saved.checked(heights, HEIGHT)
        try:
            places = self.saved.table("junction_geodata").set_index("_index")
            for axis in places.columns.intersection(["x", "y"]):
                nodes[axis] = places[axis].map(as_number).reindex(names).to_numpy(float)
        except InputError:
            self.warnings.append(f"{self.label}: junction_geodata is not a table of x and y.")
        return nodes

    def pipes_and_valves(self) -> pd.DataFrame:
        """A valve joins two junctions, or a junction and the end of a pipe."""
        pipes, valves = self.saved.table("pipe"), self.saved.table("valve")
        is_on_pipe = valves.get("et", pd.Series("ju", valves.index)) == "pi"
        resistance = self._resistance_of_valves(valves[is_on_pipe], pipes["_index"])
        resistance = resistance.reindex(pipes["_index"], fill_value=0.0).set_axis(pipes.index)
        open_pipes = self._links("pipe", pipes, is_shut=np.isinf(resistance))
        squared = np.square(open_pipes["diameter_m"])
        open_pipes["loss_coefficient"] += resistance[open_pipes.index] * np.square(squared)
        valve_pipes = self._links("valve_pipe", self.saved.table("valve_pipe"))
        return pd.concat([open_pipes, valve_pipes, self._links("valve", valves[~is_on_pipe])])

    def flows(self, kind: str) -> pd.DataFrame:
        """The node and the flow of each sink or source. As in pandapipes, an empty flow is 0."""
        saved = self.saved
        table = self._in_use(kind, saved.table(kind), _ONE_END)
        flow = saved.numbers(table, "mdot_kg_per_s", if_empty=0.0)
        flow *= saved.numbers(table, "scaling", if_absent=1.0)
        return table[["node"]].assign(load_kg_s=saved.checked(flow, LOAD))

    def supplies(self) -> pd.Series:
        """Gauge pressures in Pa, by the name of the junction."""
        table = self.saved.table("ext_grid")
        if "type" in table:
            table = table[table["type"] != "t"]  # which holds a temperature only
        table = self._in_use("ext_grid", table, _ONE_END)
        pressure = self.saved.checked(BAR.to_si(self.saved.numbers(table, "p_bar")), SUPPLY)
        by_node = pressure.groupby(table["node"])
        cause = "another ext_grid holds its junction at a different pressure"
        self.faults.where(self.label, pressure < by_node.transform("max"), cause, "Keep one")
        return by_node.max()

    def _links(
        self, kind: str, table: pd.DataFrame, is_shut: pd.Series | bool = False
    ) -> pd.DataFrame:
        """The open rows of a table of pipes or valves, as pipes."""
        saved = self.saved
        is_open = saved.flags(table, "opened") & np.logical_not(is_shut)
        links = self._in_use(kind, self._keep(kind, table, is_open), _TWO_ENDS)
        closed = table.drop(links.index)
        ends = {end: saved.names(closed, *columns) for end, columns in _TWO_ENDS.items()}
        self.closed_pipes.append(pd.DataFrame(ends))
        length: pd.Series | float = TOKEN_LENGTH_M
        roughness: pd.Series | float = 0.0
        if kind != "valve":
            length = saved.checked(saved.numbers(links, "length_km") * 1000, PIPE_LENGTH)
            roughness = saved.checked(saved.numbers(links, "k_mm") / 1000, ROUGHNESS)
        return links[["from", "to"]].assign(
            length_m=length,
            diameter_m=self._diameters(links),
            roughness_m=roughness,
            loss_coefficient=self._loss_coefficients(links),
        )

    def _resistance_of_valves(self, valves: pd.DataFrame, pipe_names: pd.Series) -> pd.Series:
        """By the name of a pipe, ζ / D⁴ of the valves at its ends: infinite if they shut it.

        A valve's drop is that resistance times its flow squared, but for a factor that all share.
        So valves at one end of a pipe, which are in parallel, add as 1 / √resistance, and the two
        ends, which are in series, add as they are.
        """
        pipe, junction = self.saved.names(valves, "element"), self.saved.names(valves, "junction")
        self.faults.where(
            self.label,
            ~pipe.isin(pipe_names),
            lambda place: f"the network has no pipe {quote(pipe[place])}",
            "Correct its element",
        )
        bore = self._diameters(valves)
        resistance = self._loss_coefficients(valves) / np.square(bore * bore)
        resistance = resistance.where(self.saved.flags(valves, "opened"), np.inf)
        at_each_end = resistance.groupby([pipe, junction])
        conductance = (1 / np.sqrt(resistance.abs())).groupby([pipe, junction]).sum()
        # A lone valve is spared the rounding of the root and the square.
        of_each_end = at_each_end.first().where(at_each_end.size() == 1, 1 / np.square(conductance))
        return of_each_end.groupby(level=0).sum()

    def _diameters(self, table: pd.DataFrame) -> pd.Series:
        """In metres. Older files have `diameter_m`, and a converted one may have either by row."""
        is_old = pd.Series("diameter_m" in table, table.index)
        if "inner_diameter_mm" in table:
            is_old &= table["inner_diameter_mm"].isna()
        old = self.saved.numbers(table[is_old], "diameter_m")
        new = self.saved.numbers(table[~is_old], "inner_diameter_mm") / 1000
        return self.saved.checked(pd.concat([old, new]).reindex(table.index), DIAMETER)

    def _loss_coefficients(self, table: pd.DataFrame) -> pd.Series:
        losses = self.saved.numbers(table, "loss_coefficient", if_absent=0.0, if_empty=0.0)
        return self.saved.checked(losses, LOSS_COEFFICIENT)

    def _in_use(self, kind: str, table: pd.DataFrame, ends: _Ends) -> pd.DataFrame:
        """The rows in service whose junctions are too, with a column for each of the `ends`."""
        table = self._keep(kind, table, self.saved.flags(table, "in_service"))
        for end, columns in ends.items():
            named = self.saved.names(table, *columns)
            check_known(self.faults, self.label, named, self.junction_names)
            table = table.assign(**{end: named})
            table = self._keep(kind, table, is_among(named, self.junctions["_index"]))
        return table

    def _keep(self, kind: str, table: pd.DataFrame, kept: pd.Series) -> pd.DataFrame:
        self.left_out[kind] += int((~kept).sum())
        return table[kept]
