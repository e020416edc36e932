"""The study file's section for the pipe network."""

from typing import Self

from pydantic import Field, model_validator

from gasdr.base.fields import Checksum, Positive, Settings, Sweep, WebAddress
from gasdr.base.units import BAR, STUDY_PRESSURES

MAX_SUPPLY_BAR = 25  # the law of compressibility is one for distribution networks
_DENSITY_TOLERANCE = 0.02


class Gas(Settings):
    """The gas in the pipes; the defaults are those of high-calorific natural gas."""

    density_kg_m3: float = Field(0.73168, ge=0.05, le=3, description="At 0 °C and 1.01325 bar.")
    viscosity_pa_s: float = Field(1.0697e-5, ge=1e-6, le=1e-4, description="Dynamic viscosity.")
    temperature_c: float = Field(10, ge=-50, le=60, description="The same in every pipe.")
    compressibility_per_bar: float = Field(
        0.0022, ge=-0.001, le=0.005, description="b in Z = 1 / (1 + b · absolute pressure)."
    )

    def has_density(self, density_kg_m3: float) -> bool:
        """Whether that is near enough to its own for the two to be the same kind of gas."""
        return abs(density_kg_m3 / self.density_kg_m3 - 1) <= _DENSITY_TOLERANCE


class NetworkSource(Settings):
    """Exactly one of `file`, `url`, and `nodes` with `pipes`. Pressures are gauge."""

    file: str | None = Field(None, min_length=1, description="A network saved by pandapipes.")
    url: WebAddress | None = Field(None, description="Address of such a file. Needs `sha256`.")
    sha256: Checksum | None = Field(None, description="Checksum of the file at `url`.")
    nodes: str | None = Field(None, min_length=1, description="A table of nodes.")
    pipes: str | None = Field(None, min_length=1, description="A table of pipes.")
    minimum_pressure_bar: Positive | None = Field(
        None, description="The pressure that every node needs. Give it in exactly one unit."
    )
    minimum_pressure_mbar: Positive | None = Field(None, description="The same in mbar.")
    minimum_pressure_psi: Positive | None = Field(None, description="The same in psi.")
    minimum_pressure_in_wc: Positive | None = Field(
        None, description="The same in inches of water."
    )
    supply_pressure_bar: Sweep[Positive] | None = Field(
        None,
        description="Replaces the pressure of the highest supply. Any others change in proportion. "
        "By default, the network's own.",
    )
    supply_pressure_mbar: Sweep[Positive] | None = Field(None, description="The same in mbar.")
    supply_pressure_psi: Sweep[Positive] | None = Field(None, description="The same in psi.")
    supply_pressure_in_wc: Sweep[Positive] | None = Field(
        None, description="The same in inches of water."
    )
    gas: Gas = Field(Gas(), description="The gas in the pipes.")
    leave_out_cut_off_loads: bool = Field(
        False,
        description="Leave out loads behind closed pipes or valves, instead of refusing them.",
    )

    @property
    def files(self) -> list[str]:
        """The files on disk, as the study names them: one, nodes and pipes, or none for a url."""
        return [name for name in (self.file, self.nodes, self.pipes) if name]

    @property
    def minimum_pa(self) -> float:
        (unit,) = self._units("minimum")
        return STUDY_PRESSURES[unit].to_si(getattr(self, f"minimum_pressure_{unit}"))

    @property
    def supplies_bar(self) -> list[float]:
        """The supply pressures to sweep; empty for the network's own."""
        return [
            value * (STUDY_PRESSURES[unit].scale / BAR.scale)
            for unit in self._units("supply")
            for value in getattr(self, f"supply_pressure_{unit}")
        ]

    @property
    def supply_in_words(self) -> str:
        """A sentence, after a space, to add to what was understood of the network; or nothing."""
        listed = " or ".join(f"{bar:.4g}" for bar in self.supplies_bar)
        return f" The study sets the highest supply to {listed} bar." if listed else ""

    def _units(self, stem: str) -> list[str]:
        """The units in which the `minimum` or the `supply` pressure is given."""
        keys = {unit: f"{stem}_pressure_{unit}" for unit in STUDY_PRESSURES}
        return [unit for unit, key in keys.items() if getattr(self, key) is not None]

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.nodes is None) != (self.pipes is None):
            raise ValueError("nodes and pipes go together. Give both tables")
        given = [key for key in ("file", "url", "nodes") if getattr(self, key)]
        if not given:
            raise ValueError("no network is given. Add file, url, or nodes and pipes")
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} are given together. Keep one")
        if (self.url is None) != (self.sha256 is None):
            raise ValueError("url and sha256 go together. Give both or neither")
        return self

    @model_validator(mode="after")
    def _usable_pressures(self) -> Self:
        for stem in ("minimum", "supply"):
            if len(units := self._units(stem)) > 1:
                keys = " and ".join(f"{stem}_pressure_{unit}" for unit in units)
                raise ValueError(f"{keys} are given together. Keep one")
        if not self._units("minimum"):
            raise ValueError(
                "there is no minimum pressure. Add minimum_pressure_bar, _mbar, _psi or _in_wc"
            )
        minimum = BAR.from_si(self.minimum_pa)
        for supply in self.supplies_bar:
            if not minimum < supply <= MAX_SUPPLY_BAR:
                raise ValueError(
                    f"a supply pressure of {supply:g} bar is not between the minimum, "
                    f"{minimum:g} bar, and {MAX_SUPPLY_BAR} bar. Check the values and their units"
                )
        return self
