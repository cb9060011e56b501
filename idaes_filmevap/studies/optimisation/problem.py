"""The nonlinear program for one design: what is free, what must hold, and how the answer is written down."""

from collections.abc import Callable, Iterator

from pyomo.environ import Block, Constraint, Objective, Param, Suffix, Var, value

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.value_types import STEAM
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import Number
from idaes_filmevap.io.quantities import Amount
from idaes_filmevap.plant.builder import utility_flows
from idaes_filmevap.plant.equipment.bleed import BleedPart
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.equipment.body_results import wetting_limits
from idaes_filmevap.plant.equipment.header import HeaderPart
from idaes_filmevap.plant.equipment.part import HOUR
from idaes_filmevap.plant.equipment.recompression import MachinePart
from idaes_filmevap.plant.extraction import limits_of, read_profiles
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.station import Station
from idaes_filmevap.plant.streams import Component, Reader
from idaes_filmevap.property_packages.si import unitless, value_of
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.optimisation.starts import Design, highest_steam_pressure, user_wetting
from idaes_filmevap.studies.respecify import Changes, ends, level_changes

# Breaking a limit by its own size costs this many times the objective. Far above any usual limit's price,
# it leaves a feasible optimum where it is, and lets an infeasible count show which limits it cannot meet.
_PENALTY = 300.0
_SMALLEST_BREACH = 2e-6
_LEAST_SHARE = 1e-3
# Of the mean area. A body that stands beside another could otherwise vanish.
_SMALLEST_BODY = 0.02


def objective_of(station: Station, read: Reader) -> Number:
    """The case's objective: its currency for each year, kg/h or m2."""
    fs, case = station.fs, station.case
    if case.optimise.objective == "area":
        return sum(read(body.area(station)) for body in station.network.bodies)
    if case.optimise.objective == "steam" or case.economics is None:
        return HOUR * read(fs.live_steam)
    costing = fs.costing
    if case.optimise.objective == "annual_cost":
        return case.economics.rate * sum(map(read, costing.annual_cost_item.values()))
    return HOUR * (read(costing.steam_co2) * read(fs.live_steam) + read(costing.electricity_co2) * read(fs.electricity))


def size_of(limit: Limit) -> float:
    """What a breach of this limit is measured against."""
    return max(abs(value(limit.bound)), 0.1)


class Rules:
    """What a design must respect.

    Args:
        given: The case as the user gave it, with this count. It has the margins that a design must keep.
    """

    def __init__(self, station: Station, given: Case) -> None:
        self.station, self.given, self.free = station, given, given.optimise.free
        rests = [bleed for bleed in station.network.of_kind(BleedPart) if bleed.flow is None]
        self._exports = {bleed: bleed.drawn(station, value_of) for bleed in rests}
        """What each bleed of "the rest" gets at the start, which is the plant as given. It is part of the duty."""

    def of_case(self, read: Reader) -> list[Limit]:
        """The case's limits, the vapour that it delivers, and the wetting that it has each body hold."""
        if read is value_of:
            read_profiles(self.station)
        limits = limits_of(self.station, read)
        for bleed, flow in self._exports.items():
            limits.append(Limit("vapour_delivered", bleed.label, "kg/h", [bleed.drawn(self.station, read)], flow))
        for body in self.recirculating():
            (unit,), floor = body.units(self.station), user_wetting(self.given.network.bodies[body.number - 1])
            limits += wetting_limits(unit, body.label, read, *floor)
        return limits

    def edges(self, read: Reader) -> list[Limit]:
        """The bounds of what is free, and what any plant needs. An optimum on one of these is no true optimum."""
        station = self.station
        edges = [*self._bounds(read), *(each for part in station.network.parts for each in part.margins(station, read))]
        if not self.given.is_chain and "area_split" in self.free:
            areas = {body.label: read(body.area(station)) for body in station.network.bodies}
            for label, area in areas.items():
                share = area * len(areas) / sum(areas.values())
                edges.append(Limit("share_of_mean_area", label, "", [share], _SMALLEST_BODY))
        return edges

    def all(self, read: Reader) -> list[Limit]:
        return self.of_case(read) + self.edges(read)

    def pressures(self) -> list[HeaderPart]:
        """The headers at the two ends whose pressure is free."""
        return [header for header in ends(self.station.network) if f"{header.name}_pressure" in self.free]

    def films(self, freedom: str) -> list[BodyPart]:
        return [body for body in self.station.network.bodies if body.has_film and freedom in self.free]

    def recirculating(self) -> list[BodyPart]:
        """Passes each recirculate what their wetting needs, since a case has one ratio for them all."""
        return [body for body in self.films("recirculation") if len(body.shares) == 1]

    def machines(self) -> list[MachinePart]:
        """Those whose share of their vapour is free. One that takes all of a header's vapour has none."""
        machines = self.station.network.machines if "recompression" in self.free else []
        chosen = [each for each in machines if each.is_automatic or not each.table.is_automatic]
        return [each for each in chosen if each.share(self.station) is not None]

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
        for body in self.recirculating():
            ratio = [read(body.units(station)[0].recirculation_ratio[0])]
            yield Limit("most_recirculation", body.label, "", ratio, goal.most_recirculation, is_upper=True)


class DesignProblem:
    """Turns a solved, square station into the optimisation, in place."""

    def __init__(self, rules: Rules, design: Design) -> None:
        self.rules, self.station, self.design = rules, rules.station, design
        model = self.station.model
        model.design = block = Block()
        self._free_variables()
        limits = rules.all(unitless)
        self._sizes = [size_of(limit) for limit in limits]
        objective = objective_of(self.station, unitless)
        self._objective_size = abs(value(objective)) or 1.0
        margins = {
            (place, point): margin / self._sizes[place]
            for place, limit in enumerate(limits)
            for point, margin in enumerate(limit.margins())
        }
        block.breach = Var(range(len(limits)), bounds=(0, None), initialize=0.0)
        block.limit = Constraint(list(margins), rule=lambda b, *key: margins[key] + b.breach[key[0]] >= 0)
        for (place, _), margin in margins.items():
            block.breach[place].set_value(max(block.breach[place].value, -value(margin)))
        block.weight = Param(initialize=1.0, mutable=True)
        scaled = block.weight * objective / self._objective_size
        block.objective = Objective(expr=scaled + _PENALTY * sum(block.breach.values()))
        model.dual = Suffix(direction=Suffix.IMPORT)

    def _free_variables(self) -> None:
        station, rules = self.station, self.rules
        for header in [*rules.pressures(), *self._shaping_headers()]:
            station.made[header.name].temperature_sat.unfix()
        self._free_areas()
        for body in rules.films("tube_length"):
            body.units(station)[0].tube_length.unfix()
        for body in rules.recirculating():
            (unit,) = body.units(station)
            unit.del_component("recirculation_eqn")
            unit.recirculation_ratio.unfix()
            unit.recirculation_ratio.setlb(0)
        for machine in rules.machines():
            if machine.is_automatic:
                station.fs.del_component(f"{machine.control}_eqn")
            station.drawn[machine.id].state.flow_mass.unfix()
            machine.share(station).unfix()
            machine.share(station).bounds = (_LEAST_SHARE, 1)
        # A start may lack vapour somewhere. The margins then lead back to a plant, where a bound could not.
        for flow in utility_flows(station):
            if flow.value < flow.lb:
                flow.setlb(None)

    def _shaping_headers(self) -> list[HeaderPart]:
        return [header for name, header in self.station.network.headers.items() if name in self.design.shape]

    def _free_areas(self) -> None:
        station = self.station
        areas = [body.area(station) for body in station.network.bodies]
        for area in areas:
            area.unfix()
        if station.block("area_excess") is not None:
            station.fs.area_excess.unfix()
        if "area_split" not in self.rules.free:
            parts = self.design.proportions or [1.0] * len(areas)
            station.model.design.proportion = Constraint(
                range(1, len(areas)), rule=lambda b, n: areas[n] == parts[n] / parts[0] * areas[0]
            )

    def put_limits_first(self) -> None:
        """Make the objective count for almost nothing, to see whether the limits can be met at any price."""
        self.station.model.design.weight = 1e-3

    def reaches(self) -> list[tuple[Component, float, float]]:
        """What shapes the design, and a safe step for each: a distance, and a share of its value."""
        station = self.station
        steps = [(state.temperature_sat, 8.0, 0.0) for state in station.made.values()]
        steps += [(body.area(station), 0.0, 0.4) for body in station.network.bodies]
        steps += [(machine.share(station), 0.2, 0.0) for machine in self.rules.machines()]
        steps += [(body.units(station)[0].tube_length, 0.0, 0.3) for body in self.rules.films("tube_length")]
        steps += [(tube.unit.recirculation_ratio[0], 0.3, 0.5) for tube in station.tubes]
        return [step for step in steps if not step[0].fixed]

    def broken_limits(self) -> list[Row]:
        """The rows of the limits that the best point could not meet."""
        breaches = self.station.model.design.breach
        return [each.row() for n, each in enumerate(self.rules.all(value_of)) if breaches[n].value > _SMALLEST_BREACH]

    def binding_limits(self) -> list[Row]:
        """Those that bind, each with its price: the objective saved by easing it one unit."""
        model, own = self.station.model, self.rules.of_case(value_of)
        rows = [limit.row() for limit in own + self.rules.edges(value_of)]
        duals = [0.0] * len(rows)
        for (place, _), constraint in model.design.limit.items():
            duals[place] += abs(model.dual.get(constraint, 0.0)) / model.design.weight.value
        return [
            {key: row[key] for key in ("name", "where", "sense", "limit", "unit")}
            | {"price": dual * self._objective_size / size, "is_edge": place >= len(own)}
            for place, (row, dual, size) in enumerate(zip(rows, duals, self._sizes, strict=True))
            if (dual > 1e-5 and row["margin"] < 1e-4 * size)
            or (place >= len(own) and row["unit"] == "kg/h" and row["margin"] < size)
        ]

    def changes(self) -> Changes:
        """The entries that make the start's case give the present design."""
        station, rules, case = self.station, self.rules, self.station.case
        is_equal = case.is_chain and "area_split" not in rules.free and self.design.proportions is None
        entries: Changes = {"plant.equal_areas": is_equal or None}
        for header in rules.pressures():
            entries |= level_changes(case, header, station.made[header.name].temperature_sat.value, as_pressure=True)
        for header in self._shaping_headers():
            saturation = station.made[header.name].temperature_sat.value
            entries |= {header.level_key(): None} if is_equal else level_changes(case, header, saturation)
        for body in station.network.bodies:
            if f"{body.key}.area" in self.design.shape:
                entries[f"{body.key}.area"] = Amount(body.area(station).value, "m2")
        for body in rules.films("tube_length"):
            entries[f"{body.key}.length"] = Amount(body.units(station)[0].tube_length.value, "m")
        for body in rules.recirculating():
            if not self._holds_own_wetting(body):
                entries[f"{body.key}.recirculation"] = max(body.units(station)[0].recirculation_ratio[0].value, 0.0)
        for machine in rules.machines():
            entries[f"{machine.key}.fraction"] = min(machine.share(station).value, 1.0)
        return entries

    def _holds_own_wetting(self, body: BodyPart) -> bool:
        """Whether the case's own wetting key gives the best recirculation, and so can stay in the saved design."""
        (unit,), floor = body.units(self.station), user_wetting(self.rules.given.network.bodies[body.number - 1])
        limits = list(wetting_limits(unit, body.label, value_of, *floor))
        is_on_floor = any(limit.margins()[0] < 1e-5 * limit.bound for limit in limits)
        return bool(limits) and (is_on_floor or unit.recirculation_ratio[0].value < 1e-6)
