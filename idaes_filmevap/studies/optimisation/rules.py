"""What a design must respect, and what of it is free."""

from collections.abc import Callable, Iterator

from pyomo.environ import value

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.value_types import STEAM
from idaes_filmevap.correlations import water
from idaes_filmevap.plant.diagnosis import evaporation_of
from idaes_filmevap.plant.equipment.bleed import BleedPart
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.equipment.body_results import wetting_limits
from idaes_filmevap.plant.equipment.header import HeaderPart
from idaes_filmevap.plant.equipment.heater import HeaterPart
from idaes_filmevap.plant.equipment.part import HOUR
from idaes_filmevap.plant.equipment.recompression import MachinePart
from idaes_filmevap.plant.extraction import limits_of, read_profiles
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.station import Station
from idaes_filmevap.readers import Reader, value_of
from idaes_filmevap.studies.optimisation.retrofit import Kept
from idaes_filmevap.studies.optimisation.starts import highest_steam_pressure, user_wetting
from idaes_filmevap.studies.optimisation.takers import movers
from idaes_filmevap.studies.respecify import ends

# Of the mean area. A body that stands beside another could otherwise vanish.
_SMALLEST_BODY = 0.02
_TEMPERATURE_SPAN = 50.0


class Rules:
    """What a design must respect.

    Args:
        given: The case as the user gave it, with this count. It has the margins that a design must keep.
        kept: The areas and lifts of the case as it was given, where they must be kept.
    """

    def __init__(self, station: Station, given: Case, kept: Kept) -> None:
        self.station, self.given, self.free = station, given, given.optimise.free
        self.built, self._lifts = kept
        self._evaporation = HOUR * evaporation_of(station)
        rests = [bleed for bleed in station.network.of_kind(BleedPart) if bleed.flow is None]
        self._exports = {bleed: bleed.drawn(station, value_of) for bleed in rests if station.supplies["Live steam"]}
        """What each bleed of "the rest" gets as given, which is part of the duty. Without steam it is only a vent."""

    def of_case(self, read: Reader) -> list[Limit]:
        """The case's limits, the vapour that it delivers, and the wetting that it has each body hold."""
        if read is value_of:
            read_profiles(self.station)
        limits = limits_of(self.station, read)
        for bleed, flow in self._exports.items():
            limits.append(Limit("vapour_delivered", bleed.label, "kg/h", [bleed.drawn(self.station, read)], flow))
        for body in self.recirculating():
            (unit,), floor = body.units(self.station), user_wetting(self.given.network.bodies[body.number - 1])
            limits += wetting_limits(self.station, unit, body.label, read, *floor)
        return limits

    def edges(self, read: Reader) -> list[Limit]:
        """The bounds of what is free, and what any plant needs. An optimum on one of these is no true optimum."""
        station = self.station
        edges = [*self._bounds(read), *self._margins(read)]
        if "area_split" in self.free and len(station.network.bodies) > 1:
            areas = {body: read(body.area(station)) for body in station.network.bodies}
            for body in self.new_bodies():
                share = areas[body] * len(areas) / sum(areas.values())
                edges.append(Limit("share_of_mean_area", body.label, "", [share], _SMALLEST_BODY))
        for machine in (each for each in station.network.machines if each.id in self._lifts):
            lift, quoted = [machine.lift(station, read)], self._lifts[machine.id]
            edges.append(Limit("quoted_pressure_ratio", machine.label, "", lift, quoted, is_upper=True))
        return edges + list(self._least_duties(read))

    def existing(self, read: Reader) -> list[Limit]:
        """The areas of the bodies that exist. As limits, they can be reached from a start that has other areas."""
        bodies = [body for body in self.station.network.bodies if body.number in self.built]
        return [
            Limit("existing_area", body.label, "m2", [read(body.area(self.station))], self.built[body.number], is_upper)
            for body in bodies
            for is_upper in (True, False)
        ]

    def all(self, read: Reader) -> list[Limit]:
        return self.of_case(read) + self.edges(read) + self.existing(read)

    def size_of(self, limit: Limit) -> float:
        """Give what a breach of a limit is measured against. Breaches of like size then matter about alike."""
        if limit.name == "existing_area":  # the nearest design should break any other limit first
            return 0.02 * limit.bound
        if limit.unit in ("K", "degC"):
            return _TEMPERATURE_SPAN
        return max(abs(value(limit.bound)), self._evaporation if limit.unit == "kg/h" else 0.1)

    def pressures(self) -> list[HeaderPart]:
        """The headers at the two ends whose pressure is free."""
        return [header for header in ends(self.station.network) if f"{header.name}_pressure" in self.free]

    def new_bodies(self) -> list[BodyPart]:
        return [body for body in self.station.network.bodies if not body.is_existing]

    def films(self, freedom: str) -> list[BodyPart]:
        """The bodies on which a freedom of the tubes acts."""
        return [body for body in self.new_bodies() if body.has_film and freedom in self.free]

    def recirculating(self) -> list[BodyPart]:
        """Passes each recirculate what their wetting needs, since a case has one ratio for them all."""
        return [body for body in self.films("recirculation") if len(body.shares) == 1]

    def machines(self) -> list[MachinePart]:
        """Those whose share of their vapour is free."""
        return [each for each in self.station.network.machines if each.is_free(self.station)]

    def _least_duties(self, read: Reader) -> Iterator[Limit]:
        """Moved bleeds can take all of a film's steam, and leave tubes whose equations have no meaning."""
        station = self.station
        duties = {body: sum(read(unit.heat_duty[0]) for unit in body.units(station)) for body in station.network.bodies}
        for body in (body for body in duties if body.has_film and movers(station.case)):
            share = duties[body] * len(duties) / sum(duties.values())
            yield Limit("share_of_mean_duty", body.label, "", [share], _SMALLEST_BODY)

    def _margins(self, read: Reader) -> Iterator[Limit]:
        """A heater's own margin rests on which vapour it shares with its neighbour, and that changes once any moves."""
        are_moving = any(part.role == "heater" for part in movers(self.station.case))
        for part in self.station.network.parts:
            if are_moving and isinstance(part, HeaterPart):
                yield part.rise_limit(self.station, read, 0.0)
            else:
                yield from part.margins(self.station, read)

    def _bounds(self, read: Reader) -> Iterator[Limit]:
        """A default bound gives way to the case's own value, which would otherwise be out of reach."""
        station, goal = self.station, self.given.optimise

        def bound(key: str, own: float | None, widest: Callable[[float, float], float] = min) -> float:
            return getattr(goal, key) if goal.typed(key) or own is None else widest(getattr(goal, key), own)

        for header in self.pressures():
            own = self.given.network.headers[header.name].temperature
            if header.name == STEAM:
                lowest, highest = goal.lowest_steam_pressure, highest_steam_pressure(self.given)
            else:
                lowest = bound("lowest_condenser_pressure", own and water.saturation_pressure(own))
                highest = goal.highest_condenser_pressure  # type: ignore[assignment]
            pressure = [read(station.made[header.name].pressure) / 1e3]
            for word, limit in (("lowest", lowest), ("highest", highest)):
                if limit is not None:
                    yield Limit(
                        f"{word}_{header.name}_pressure", "Plant", "kPa", pressure, limit / 1e3, word == "highest"
                    )
        for body in self.films("tube_length"):
            length, own = [read(body.units(station)[0].tube_length)], body.table.length
            yield Limit("shortest_tube", body.label, "m", length, bound("shortest_tube", own))
            yield Limit("longest_tube", body.label, "m", length, bound("longest_tube", own, max), is_upper=True)
        for body in [] if goal.tube_diameters else self.films("tube_diameter"):
            bore, own = [1e3 * read(body.units(station)[0].tube_inner_diameter)], body.table.bore
            yield Limit("narrowest_tube", body.label, "mm", bore, 1e3 * bound("narrowest_tube", own))
            yield Limit("widest_tube", body.label, "mm", bore, 1e3 * bound("widest_tube", own, max), is_upper=True)
        for body in self.recirculating():
            ratio = [read(body.units(station)[0].recirculation_ratio[0])]
            yield Limit("most_recirculation", body.label, "", ratio, goal.most_recirculation, is_upper=True)
