"""A plant's IDAES model, with a record of its streams and units."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from idaes.core import FlowsheetBlock, MomentumBalanceType
from idaes.models.unit_models import EnergySplittingType, Feed, Mixer, MomentumMixingType, Separator
from pyomo.environ import ConcreteModel, Constraint
from pyomo.network import Arc

from idaes_filmevap.case.case import Case
from idaes_filmevap.property_packages import JuiceParameterBlock, SteamParameterBlock

JUICE, VAPOUR, CONDENSATE, COOLING_WATER = "juice", "vapour", "condensate", "cooling water"


def state_of(port: Any) -> Any:
    """The state block behind a port."""
    return port.pressure[0].parent_block()


class Outlet(NamedTuple):
    """A port that is waiting to be connected, and what flows from it."""

    port: Any
    kind: str
    level: int
    """For water, the effect whose pressure it has, with 0 for the steam. For juice, the effect that it last left."""
    name: str
    supply: str | None = None
    """For a stream that comes from outside, its line in the energy account."""

    @property
    def state(self) -> Any:
        return state_of(self.port)


class Link(NamedTuple):
    """A stream of the plant."""

    outlet: Outlet
    source: str | None
    destination: str | None
    """The labels of the units at its ends. None is the outside."""
    account: str | None
    """For a stream that crosses the boundary, its line in the energy account."""
    states: tuple[Any, ...]


@dataclass
class Station:
    """Lists of one item for each effect are in steam order."""

    case: Case
    model: Any = field(init=False)
    links: list[Link] = field(default_factory=list)
    units: dict[str, tuple[str, Any]] = field(default_factory=dict)
    """The kind and the block of each unit, by its label."""
    effects: list[Any] = field(default_factory=list)
    heaters: list[Any] = field(default_factory=list)
    users: list[Any] = field(default_factory=list)
    vapour_users: dict[int, dict[str, Any]] = field(default_factory=dict)
    """For each vapour, the state of each stream that takes from it, by the taker's label."""
    vapours: dict[int, Any] = field(default_factory=dict)
    """The state of each vapour as its users get it: after its line, and with flashed condensate."""
    product: Any = None
    onward: dict[int, Any] = field(default_factory=dict)
    """The state of what is left of each vapour for the next effect or the condenser."""

    def __post_init__(self) -> None:
        self.model = ConcreteModel(name="station")
        self.model.fs = FlowsheetBlock(dynamic=False)
        self.fs.juice = JuiceParameterBlock(fluid=self.case.juice)
        self.fs.water = SteamParameterBlock()
        self._labels: dict[int, str] = {}

    @property
    def fs(self) -> Any:
        return self.model.fs

    @property
    def tubes(self) -> list[Any]:
        return [effect.tube[0] for effect in self.effects if effect.config.has_film_model]

    @property
    def packages(self) -> dict[str, Any]:
        return {"property_package": self.fs.juice, "steam_property_package": self.fs.water}

    def level_state(self, level: int) -> Any:
        """The state whose saturation temperature is that of the steam, or of an effect's vapour."""
        return self.effects[level - 1].properties_vapor[0] if level else self.fs.steam.properties[0]

    def add(self, name: str, label: str, kind: str, unit: Any) -> Any:
        """Put a unit on the flowsheet."""
        self.fs.add_component(name, unit)
        self.units[label], self._labels[id(unit)] = (kind, unit), label
        return unit

    def require(self, name: str, equation: Any) -> None:
        self.fs.add_component(f"{name}_eqn", Constraint(expr=equation))

    def supply(self, name: str, kind: str, level: int, stream: str, account: str) -> Outlet:
        """A stream from outside."""
        self.fs.add_component(name, Feed(property_package=self._package(kind)))
        return Outlet(self.fs.component(name).outlet, kind, level, stream, account)

    def connect(self, outlet: Outlet, port: Any) -> None:
        unit = port.parent_block()
        arc = Arc(source=outlet.port, destination=port)
        self.fs.add_component(f"to_{unit.local_name}_{port.local_name}", arc)
        states = outlet.state, state_of(port)
        self.links.append(Link(outlet, self._source(outlet), self._labels[id(unit)], outlet.supply, states))

    def release(self, outlet: Outlet, account: str) -> None:
        """A stream that leaves the plant."""
        self.links.append(Link(outlet, self._source(outlet), None, account, (outlet.state,)))

    def split(self, name: str, label: str, inlet: Outlet, streams: dict[str, str]) -> dict[str, Outlet]:
        """Divide a stream. ``streams`` gives each branch's port name and stream name."""
        basis = "equal_temperature" if inlet.kind == JUICE else "equal_molar_enthalpy"
        separator = Separator(
            property_package=self._package(inlet.kind),
            outlet_list=list(streams),
            energy_split_basis=EnergySplittingType[basis],
            momentum_balance_type=MomentumBalanceType.pressureTotal,
        )
        self.add(name, label, "splitter", separator)
        self.connect(inlet, separator.inlet)
        return {
            port: Outlet(separator.component(port), inlet.kind, inlet.level, stream) for port, stream in streams.items()
        }

    def mix(self, name: str, label: str, inlets: list[Outlet], stream: str, *, level_pressures: bool = False) -> Outlet:
        """Join streams at the first one's pressure. With ``level_pressures``, the others must rise to it too."""
        first = inlets[0]
        mixer = Mixer(
            property_package=self._package(first.kind),
            num_inlets=len(inlets),
            momentum_mixing_type=MomentumMixingType.equality if level_pressures else MomentumMixingType.none,
        )
        self.add(name, label, "mixer", mixer)
        for number, inlet in enumerate(inlets, 1):
            self.connect(inlet, mixer.component(f"inlet_{number}"))
        if not level_pressures:
            mixer.pressure_eqn = Constraint(expr=mixer.outlet.pressure[0] == mixer.inlet_1.pressure[0])
        return Outlet(mixer.outlet, first.kind, first.level, stream)

    def _package(self, kind: str) -> Any:
        return self.fs.juice if kind == JUICE else self.fs.water

    def _source(self, outlet: Outlet) -> str | None:
        return self._labels.get(id(outlet.port.parent_block()))
