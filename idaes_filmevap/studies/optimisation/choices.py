"""The discrete choices that one model can hold as mixtures: a taker's vapour, a bore, and a count of tubes."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from pyomo.environ import Block, ConstraintList, Var

from idaes_filmevap.plant.diagnosis import evaporation_of
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.equipment.part import Part
from idaes_filmevap.plant.equipment.user import UserPart
from idaes_filmevap.plant.station import Station
from idaes_filmevap.plant.streams import JUICE
from idaes_filmevap.readers import Component
from idaes_filmevap.studies.optimisation.takers import movers, vapours_for

_COUNTS_EACH_WAY = 2


class VapourChoice:
    """The vapour of one user or heater.

    In a mixture it takes a share of its flow from each header, and gets their mean temperature and enthalpy.
    """

    def __init__(self, station: Station, taker: Part, block: Component) -> None:
        self.taker = taker
        self.headers = sorted(vapours_for(taker), key=lambda each: -station.offered[each.name].temperature_sat.value)
        self.size = len(self.headers)
        self.start = [header.name for header in self.headers].index(taker.draws or "")
        block.add_component(f"{taker.id}_share", Var(range(self.size), bounds=(0, 1), initialize=0.0))
        self.shares = list(block.component(f"{taker.id}_share").values())
        self.shares[self.start].set_value(1.0)

        (arc,) = station.drawn[taker.id].port.arcs()
        arc.expanded_block.deactivate()
        self.inlet = arc.destination.pressure[0].parent_block()
        self.importance = max(self.inlet.flow_mass.value, 0.0) / evaporation_of(station) + 0.01
        self.whole = block.equations.add(sum(self.shares) == 1)
        for name in ("temperature_sat", "enth_mass"):
            offers = (getattr(station.offered[header.name], name) for header in self.headers)
            mean = sum(share * offer for share, offer in zip(self.shares, offers, strict=True))
            block.equations.add(getattr(self.inlet, name) == mean)

    def restrict(self, first: int, last: int) -> None:
        for place, share in enumerate(self.shares):
            # The one that is left is set by the sum, which would otherwise have no variable.
            share.bounds = (0, 0) if not first <= place <= last else (None, None) if first == last else (0, None)

    def weights(self) -> np.ndarray:
        return np.array([share.value for share in self.shares])


def vapour_choices(station: Station) -> list[VapourChoice]:
    """Let each mover draw on every header, through the taps that ``with_taps`` has added."""
    network, takers = station.network, movers(station.case)
    if not takers:
        return []
    station.model.vapours = block = Block()
    block.equations = ConstraintList()
    choices = [VapourChoice(station, taker, block) for taker in takers]
    taps = {tap.header: tap for tap in network.of_kind(UserPart)[-len(network.headers) :]}
    draws: dict[Part, list[Component]] = defaultdict(list)
    for choice in choices:
        for share, header in zip(choice.shares, choice.headers, strict=True):
            outlet = choice.taker if header.name == choice.taker.draws else taps[header.name]
            draws[outlet].append(share * choice.inlet.flow_mass)
    for part, flows in draws.items():
        if part.role == "user" and part not in takers:
            station.block(part.id).inlet.flow_mass.unfix()
        block.equations.add(station.drawn[part.id].state.flow_mass == sum(flows))
    # These flows are often exactly zero, where a bound would only slow the solver.
    for link in station.links:
        if link.outlet.kind != JUICE and network.part(link.part) in (*takers, *taps.values()):
            for state in link.states:
                state.flow_mass.setlb(None)
    return choices


class ValueChoice:
    """One of a list of values, for some variables alike. A mixture is any value between two of them."""

    def __init__(self, variables: Sequence[Component], options: Sequence[float], importance: float) -> None:
        self.variables, self.options = variables, sorted(set(options), reverse=True)
        self.size, self.importance = len(self.options), importance

    def restrict(self, first: int, last: int) -> None:
        for variable in self.variables:
            variable.bounds = self.options[last], self.options[first]

    def weights(self) -> np.ndarray:
        value = np.mean([variable.value for variable in self.variables])
        place = np.interp(-value, np.negative(self.options), range(self.size))
        return np.maximum(1 - np.abs(np.arange(self.size) - place), 0.0)


def bore_choices(station: Station, bodies: Sequence[BodyPart]) -> list[ValueChoice]:
    """Choose each body's bore from ``optimise.tube_diameters``, if the case has that list."""
    bores = station.case.optimise.tube_diameters
    return [ValueChoice([body.units(station)[0].tube_inner_diameter], bores, 0.02) for body in bodies] if bores else []


def tube_count(station: Station, body: BodyPart) -> float:
    """Read the tubes of all its passes."""
    return body.units(station)[0].tube_count.value / body.shares[0]


def tube_step(body: BodyPart) -> int:
    """Equal passes must each have whole tubes."""
    return len(body.shares) if len(set(body.shares)) == 1 else 1


def count_choices(station: Station, bodies: Sequence[BodyPart]) -> list[ValueChoice]:
    """Choose each body's tubes from the whole counts near its present one. Bodies that are alike stay so."""
    alike: dict[tuple[float, tuple[float, ...]], list[BodyPart]] = defaultdict(list)
    for body in bodies:
        alike[round(tube_count(station, body), 3), body.shares].append(body)
    choices = []
    for (count, shares), group in alike.items():
        step = tube_step(group[0])
        above = math.ceil(count / step)
        wholes = range(max(above - _COUNTS_EACH_WAY, 1), above + _COUNTS_EACH_WAY)
        variables = [body.units(station)[0].tube_count for body in group]
        choices.append(ValueChoice(variables, [whole * step * shares[0] for whole in wholes], len(group) / count))
    return choices
