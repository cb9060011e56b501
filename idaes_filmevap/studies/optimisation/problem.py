"""The nonlinear program for one effect count: what is free, what must hold, and how the answer is written down."""

from collections.abc import Iterator
from typing import Any

from pyomo.environ import Block, Constraint, Objective, Suffix, Var, value

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.phrases import labels
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import ZERO_CELSIUS, Number
from idaes_filmevap.plant.limits import Limit, heat_damage, limits_of
from idaes_filmevap.plant.station import Station
from idaes_filmevap.plant.steam_wiring import MACHINE_LABELS
from idaes_filmevap.property_packages.si import Reader, unitless
from idaes_filmevap.results.records import Row

OBJECTIVE_UNITS = {"annual_cost": "USD/year", "steam": "kg/h", "area": "m2", "co2": "kg/h"}

# Breaking a limit by its own size costs this many times the objective. Far above any real limit's price,
# it leaves a feasible optimum where it is, and lets an infeasible count show which limits it cannot meet.
_PENALTY = 300.0
_SMALLEST_BREACH = 2e-6
# K. Without it, least steam would ask for endless surface.
_LEAST_DIFFERENCE = 0.5


def objective_of(station: Station, read: Reader) -> Number:
    """In the unit of OBJECTIVE_UNITS."""
    fs, name = station.fs, station.case.optimise.objective
    if name == "annual_cost":
        return sum(map(read, fs.costing.annual_cost_item.values()))
    if name == "area":
        return sum(read(effect.area) for effect in station.effects)
    if name == "steam":
        return 3600 * read(fs.live_steam)
    costing = fs.costing
    return 3600 * (read(costing.steam_co2) * read(fs.live_steam) + read(costing.electricity_co2) * read(fs.electricity))


def all_limits(station: Station, read: Reader) -> list[Limit]:
    """The case's limits, the bounds of what is free, and what any plant needs."""
    given = station.case.limits
    damage = heat_damage(station, read) if given.given("inversion", "heat_damage") else {}
    return [*limits_of(station, read, damage), *_bounds(station, read), *_necessities(station, read)]


def size_of(limit: Limit) -> float:
    """What a breach of this limit is measured against."""
    return max(abs(value(limit.bound)), 0.1)


class DesignProblem:
    """Turns a solved, square station into the optimisation, in place."""

    def __init__(self, station: Station) -> None:
        self.station = station
        _free_variables(station)
        self.limits = all_limits(station, unitless)
        self._sizes = [size_of(limit) for limit in self.limits]
        objective = objective_of(station, unitless)
        self._objective_size = abs(value(objective)) or 1.0
        margins = {
            (place, point): margin / self._sizes[place]
            for place, limit in enumerate(self.limits)
            for point, margin in enumerate(limit.margins())
        }
        station.model.design = block = Block()
        block.breach = Var(range(len(self.limits)), bounds=(0, None), initialize=0.0)
        block.limit = Constraint(list(margins), rule=lambda b, *key: margins[key] + b.breach[key[0]] >= 0)
        for (place, _), margin in margins.items():
            block.breach[place].set_value(max(block.breach[place].value, -value(margin)))
        block.objective = Objective(expr=objective / self._objective_size + _PENALTY * sum(block.breach.values()))
        station.model.dual = Suffix(direction=Suffix.IMPORT)

    def reaches(self) -> list[tuple[Any, float, float]]:
        """What shapes the design, and a safe step for each: a distance, and a share of its value."""
        station = self.station
        steps = [(station.level_state(n).temperature_sat, 8.0, 0.0) for n in range(len(station.effects) + 1)]
        steps += [(effect.area, 0.0, 0.4) for effect in station.effects]
        steps += [(share, 0.2, 0.0) for _, share in _recompressed_shares(station)]
        for _, effect in _film_effects(station):
            steps += [(effect.tube_length, 0.0, 0.3), (effect.recirculation_ratio[0], 0.3, 0.5)]
        return [step for step in steps if not step[0].fixed]

    def broken_limits(self, rows: list[Row]) -> list[Row]:
        """Of the limits' rows, those that the best point could not meet."""
        breaches = self.station.model.design.breach
        return [row for place, row in enumerate(rows) if breaches[place].value > _SMALLEST_BREACH]

    def binding_limits(self, rows: list[Row]) -> list[Row]:
        """Those that bind, each with its price: the objective saved by easing it one unit."""
        model, duals = self.station.model, [0.0] * len(rows)
        for (place, _), constraint in model.design.limit.items():
            duals[place] += abs(model.dual.get(constraint, 0.0))
        return [
            {key: row[key] for key in ("name", "where", "sense", "limit", "unit")}
            | {"price": dual * self._objective_size / size}
            for row, dual, size in zip(rows, duals, self._sizes, strict=True)
            if dual > 1e-5 and row["margin"] < 1e-4 * size
        ]

    def changes(self) -> dict[str, Any]:
        """The entries that make the start's case give the present design."""
        station, free = self.station, self.station.case.optimise.free
        entries: dict[str, Any] = {}
        for name, level in (("steam", 0), ("condenser", len(station.effects))):
            if f"{name}_pressure" in free:
                entries[f"{name}.pressure"] = f"{station.level_state(level).pressure.value / 1e3:.9g} kPa"
        if "area_split" in free:
            entries["plant.equal_areas"] = None
            for n in range(1, len(station.effects)):
                temperature = station.level_state(n).temperature_sat.value - ZERO_CELSIUS
                entries[f"effect.{n}.vapour_temperature"] = f"{temperature:.9g} degC"
        for n, effect in _film_effects(station):
            if "tube_length" in free:
                entries[f"effect.{n}.length"] = f"{effect.tube_length.value:.9g} m"
            if "recirculation" in free:
                entries[f"effect.{n}.recirculation"] = round(max(effect.recirculation_ratio[0].value, 0.0), 8)
        for name, share in _recompressed_shares(station):
            entries[f"{name}.fraction"] = round(share.value, 9)
        return entries


def _film_effects(station: Station) -> Iterator[tuple[int, Any]]:
    return ((n, effect) for n, effect in enumerate(station.effects, 1) if effect.config.has_film_model)


def _recompressed_shares(station: Station) -> Iterator[tuple[str, Any]]:
    if "recompression" in station.case.optimise.free:
        for name, machine in station.case.recompressions.items():
            yield name, station.fs.component(f"header_{machine.from_effect}").split_fraction[0, name]


def _free_variables(station: Station) -> None:
    fs, case, free = station.fs, station.case, station.case.optimise.free
    for name, level in (("steam_pressure", 0), ("condenser_pressure", len(station.effects))):
        if name in free:
            station.level_state(level).temperature_sat.unfix()
    if "area_split" in free and fs.component("area_excess") is not None:
        fs.area_excess.unfix()
    for _, effect in _film_effects(station):
        if "tube_length" in free:
            effect.tube_length.unfix()
        if "recirculation" in free:
            effect.del_component("recirculation_eqn")
            effect.recirculation_ratio.unfix()
            effect.recirculation_ratio.setlb(0)
    for name, share in _recompressed_shares(station):
        fs.del_component("recompression_eqn")
        station.vapour_users[case.recompressions[name].from_effect][MACHINE_LABELS[name]].flow_mass.unfix()
        share.unfix()
        share.bounds = (1e-3, 1)


def highest_steam_pressure(case: Case) -> float:
    """Pa."""
    hottest = max(case.juice.celsius_range[1] + ZERO_CELSIUS, case.levels[0] or 0.0)
    highest = case.optimise.highest_steam_pressure or water.saturation_pressure(hottest)
    return min(highest, 0.9 * case.thermocompressor.motive_pressure) if case.thermocompressor else highest


def _bounds(station: Station, read: Reader) -> Iterator[Limit]:
    given = station.case.optimise
    ranges = {
        "steam": (0, given.lowest_steam_pressure, highest_steam_pressure(station.case)),
        "condenser": (len(station.effects), given.lowest_condenser_pressure, given.highest_condenser_pressure),
    }
    for name, (level, lowest, highest) in ranges.items():
        pressure = [read(station.level_state(level).pressure) / 1e3]
        for word, bound in (("lowest", lowest), ("highest", highest)):
            if f"{name}_pressure" in given.free and bound is not None:
                yield Limit(f"{word}_{name}_pressure", "Plant", "kPa", pressure, word == "highest", bound / 1e3)
    for n, effect in _film_effects(station):
        if "tube_length" in given.free:
            yield Limit("shortest_tube", f"Effect {n}", "m", [read(effect.tube_length)], False, given.shortest_tube)
            yield Limit("longest_tube", f"Effect {n}", "m", [read(effect.tube_length)], True, given.longest_tube)
        if "recirculation" in given.free:
            ratio = [read(effect.recirculation_ratio[0])]
            yield Limit("most_recirculation", f"Effect {n}", "", ratio, True, given.most_recirculation)


def _necessities(station: Station, read: Reader) -> Iterator[Limit]:
    """Small margins to a plant that cannot run, so that the saved design does."""
    case = station.case
    for n, effect in enumerate(station.effects, 1):
        if (case.limits.temperature_difference or 0.0) < _LEAST_DIFFERENCE:
            steam, product = effect.properties_steam[0], effect.properties_concentrate[0]
            difference = [read(steam.temperature_sat) - read(product.temperature)]
            yield Limit("temperature_difference", f"Effect {n}", "K", difference, False, _LEAST_DIFFERENCE)
    last, cooling = station.vapours[len(station.effects)], case.cooling_water_temperature
    if cooling is not None:
        warming = read(last.temperature_sat) - case.condenser.approach - cooling
        yield Limit("water_warming", "Condenser", "K", [warming], False, _LEAST_DIFFERENCE)
    if case.flash_temperature is not None:
        flashed = 3600 * read(station.fs.product_flash.properties_vapor[0].flow_mass)
        yield Limit("vapour_flashed", "Product flash", "kg/h", [flashed], False, 1.0)
    for label, table, heater in zip(labels(case, "heater"), case.heater, station.heaters, strict=True):
        rise = read(heater.properties_outlet[0].temperature) - read(heater.properties_inlet[0].temperature)
        # Two heaters that share a vapour and an approach leave the second exactly nothing to do.
        shares_vapour = sum(other.vapour == table.vapour and other.flow is None for other in case.heater) > 1
        if table.outlet_temperature is None and not shares_vapour:
            yield Limit("temperature_rise", label, "K", [rise], False, 0.01)
    is_automatic = any(machine.is_automatic for machine in case.recompressions.values())
    if not is_automatic or "recompression" in case.optimise.free:
        for level, state in station.onward.items():
            if station.vapour_users[level] or (level == 0 and case.recompressions):
                where = f"Vapour {level}" if level else "Live steam"
                yield Limit("vapour_left", where, "kg/h", [3600 * read(state.flow_mass)], False, 1.0)
