"""A plant's IDAES model, with a record of its units and streams, and the means by which its parts wire themselves."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from idaes.core import FlowsheetBlock, MomentumBalanceType
from idaes.models.unit_models import EnergySplittingType, Feed, Mixer, MomentumMixingType, Separator
from pyomo.environ import ConcreteModel, Constraint, Var
from pyomo.network import Arc

from idaes_filmevap.case.case import Case
from idaes_filmevap.plant.equipment.part import Part
from idaes_filmevap.plant.network import Network
from idaes_filmevap.plant.streams import JUICE, Branch, Outlet, RoughStream, Start, state_of
from idaes_filmevap.property_packages import JuiceParameterBlock, SteamParameterBlock, si
from idaes_filmevap.readers import Component
from idaes_filmevap.unit_models.evaporator.profile import TubeProfile
from idaes_filmevap.unit_models.evaporator.solved_tubes import SolvedTubes


class UnitEntry(NamedTuple):
    """One unit on the flowsheet. Its id is the name of its block, and ``part`` the id of the part that it serves."""

    id: str
    label: str
    kind: str
    part: str
    block: Component


class Link(NamedTuple):
    """A stream of the plant. An end that is None lies outside it."""

    outlet: Outlet
    source: UnitEntry | None
    destination: UnitEntry | None
    account: str | None
    """For a stream that crosses the boundary, its line in the energy account."""
    states: tuple[Component, ...]
    part: str
    """The id of the part that takes it, or that sends it out of the plant."""
    id: str
    """The block and the port that it leaves."""


class Station:
    """The model of a case's structure. Its dictionaries are by the id of a part, unless they say otherwise."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.model = ConcreteModel(name="station")
        self.model.fs = self.fs = FlowsheetBlock(dynamic=False)
        self.fs.juice = JuiceParameterBlock(fluid=case.juice)
        self.fs.water = SteamParameterBlock()
        self.links: list[Link] = []
        self.units: dict[str, UnitEntry] = {}
        """By the unit's own id."""
        self.delivered: dict[str, Outlet] = {}
        """The vapour that a part gives to a header, or to another part."""
        self.drawn: dict[str, Outlet] = {}
        """The vapour that a part takes from a header."""
        self.condensate: dict[str, Outlet] = {}
        """The condensate that a part gives, until another takes it."""
        self.juice: dict[str, Component] = {}
        """The state of the juice that leaves a part."""
        self.made: dict[str, Component] = {}
        """By a header's name, the state of its vapour where it is made."""
        self.offered: dict[str, Component] = {}
        """By a header's name, the state of its vapour as its takers get it."""
        self.supplies: dict[str, list[Component]] = defaultdict(list)
        """By their line in the energy account, the states of the streams that enter."""
        self.passes: dict[str, list[Component]] = {}
        """The evaporator of each of a body's passes."""
        self.solved_tubes: SolvedTubes | None = None
        """The ``tubes``, if there are any. They are read anew for each result."""
        self.profiles: dict[str, TubeProfile] = {}
        """The same one by one, by the unit's id."""
        self.damage: dict[str, float] = {}
        """The heat damage of those tubes."""
        self.modelled_damage: dict[str, Component] = {}
        """The same in terms of the model's variables, once an optimiser has added them."""

    @property
    def network(self) -> Network:
        return self.case.network

    @cached_property
    def evaporators(self) -> list[Component]:
        """Every effect, or each of its passes."""
        return [unit.block for unit in self.units.values() if unit.kind == "effect"]

    @cached_property
    def tube_of(self) -> dict[str, Component]:
        """By the unit's id, the tubes of each evaporator that has the film model."""
        return {unit.local_name: unit.tube[0] for unit in self.evaporators if unit.config.has_film_model}

    @property
    def tubes(self) -> list[Component]:
        return list(self.tube_of.values())

    @property
    def packages(self) -> dict[str, Component]:
        return {"property_package": self.fs.juice, "steam_property_package": self.fs.water}

    @property
    def product(self) -> Component:
        """The product's state."""
        return self.juice["product"]

    def block(self, name: str) -> Component:
        """A component of the flowsheet, or None."""
        return self.fs.component(name)

    def add(self, part: Part, name: str, label: str, kind: str, block: Component) -> Component:
        """Put one of a part's units on the flowsheet."""
        self.fs.add_component(name, block)
        self.units[name] = UnitEntry(name, label, kind, part.id, block)
        return block

    def variable(self, block: Component, name: str, unit: str, doc: str, start: float = 1.0) -> Component:
        """Add a variable to a block. ``unit`` is the name of one in ``property_packages.si``."""
        block.add_component(name, Var(initialize=start, units=getattr(si, unit), doc=doc))
        return block.component(name)

    def require(self, name: str, equation: Component, block: Component = None) -> None:
        """Add an equation to a block, or to the flowsheet."""
        (self.fs if block is None else block).add_component(f"{name}_eqn", Constraint(expr=equation))

    def saturate(self, port: Component, line: str) -> None:
        """Require that a port's stream is saturated "liquid" or "vapor"."""
        state = state_of(port)
        self.require("saturation", state.enth_mass == getattr(state, f"enth_mass_sat_{line}"), port.parent_block())

    def supply(self, name: str, kind: str, stream: str, account: str, start: Start) -> Outlet:
        """Add a stream from outside."""
        self.fs.add_component(name, Feed(property_package=self._package(kind)))
        outlet = Outlet(self.block(name).outlet, kind, stream, start, account)
        self.supplies[account].append(outlet.state)
        return outlet

    def connect(self, outlet: Outlet, port: Component) -> None:
        """Lead a stream into a unit."""
        unit = self.units[port.parent_block().local_name]
        self.fs.add_component(f"to_{unit.id}_{port.local_name}", Arc(source=outlet.port, destination=port))
        states = outlet.state, state_of(port)
        self.links.append(Link(outlet, self._source(outlet), unit, outlet.account, states, unit.part, _id(outlet)))

    def release(self, part: Part, outlet: Outlet, account: str) -> None:
        """Let a stream leave the plant."""
        self.links.append(Link(outlet, self._source(outlet), None, account, (outlet.state,), part.id, _id(outlet)))

    def split(self, part: Part, name: str, label: str, inlet: Outlet, branches: dict[str, Branch]) -> dict[str, Outlet]:
        """Divide a stream among branches, by the names of their ports. A single branch is the stream itself."""
        if len(branches) == 1:
            return dict.fromkeys(branches, inlet)
        basis = "equal_temperature" if inlet.kind == JUICE else "equal_molar_enthalpy"
        separator = Separator(
            property_package=self._package(inlet.kind),
            outlet_list=list(branches),
            energy_split_basis=EnergySplittingType[basis],
            momentum_balance_type=MomentumBalanceType.pressureTotal,
        )
        self.add(part, name, label, "splitter", separator)
        self.connect(inlet, separator.inlet)
        return {port: Outlet(separator.component(port), inlet.kind, *branch) for port, branch in branches.items()}

    def mix(
        self, part: Part, name: str, label: str, inlets: Sequence[Outlet], stream: str, *, one_pressure: bool = False
    ) -> Outlet:
        """Join streams at the first one's pressure. With ``one_pressure``, the others must come at it too."""
        first = inlets[0]
        if len(inlets) == 1:
            return first
        mixer = Mixer(
            property_package=self._package(first.kind),
            num_inlets=len(inlets),
            momentum_mixing_type=MomentumMixingType.equality if one_pressure else MomentumMixingType.none,
        )
        self.add(part, name, label, "mixer", mixer)
        for number, inlet in enumerate(inlets, 1):
            self.connect(inlet, mixer.component(f"inlet_{number}"))
        if not one_pressure:
            self.require("pressure", mixer.outlet.pressure[0] == mixer.inlet_1.pressure[0], mixer)

        def start(rough: Component) -> RoughStream:
            streams = [inlet.start(rough) for inlet in inlets]
            mixed = RoughStream.mixed(streams)
            return mixed if first.kind == JUICE else mixed._replace(temperature=streams[0].temperature)

        return Outlet(mixer.outlet, first.kind, stream, start)

    def _package(self, kind: str) -> Component:
        return self.fs.juice if kind == JUICE else self.fs.water

    def _source(self, outlet: Outlet) -> UnitEntry | None:
        return self.units.get(outlet.port.parent_block().local_name)


def _id(outlet: Outlet) -> str:
    return f"{outlet.port.parent_block().local_name}.{outlet.port.local_name}"
