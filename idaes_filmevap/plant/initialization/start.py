"""From nothing to good start values for the whole plant.

1. A rough balance gives every stream a value.
2. With every temperature, the flow and the Brix held, and lumps for the tubes, the plant is almost linear.
3. The case's own specification replaces that, and each lump's coefficient is matched to its film.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyomo.environ import Constraint, value

from idaes_filmevap.correlations import water
from idaes_filmevap.plant.builder import utility_flows
from idaes_filmevap.plant.diagnosis import impossibility
from idaes_filmevap.plant.economics import costing_blocks
from idaes_filmevap.plant.initialization.rough_balance import LATENT_HEAT, RoughBalance, spread_levels, with_line_losses
from idaes_filmevap.plant.specify import specify
from idaes_filmevap.plant.station import JUICE, VAPOUR, Station, state_of
from idaes_filmevap.property_packages.si import guess
from idaes_filmevap.solver.newton import Newton
from idaes_filmevap.unit_models.evaporator.lumping import lumped, match_coefficients


def find_start(station: Station, whole: Newton) -> bool:
    """Give every variable a start value. False if even the lumped plant has no solution."""
    with lumped(station.tubes), _without_costs(station):
        lump = _solve_rough_design(station, whole)
        specify(station, station.case)
        # specify() frees the coefficients of the film effects, which are lumps for now.
        for effect in station.effects:
            effect.overall_heat_transfer_coefficient.fix()
        solved = match_coefficients(Newton(station.model, lump.model, signed_variables(station)), station.tubes)
    _start_costs(station)
    return solved


def start_from_design(station: Station, whole: Newton) -> bool:
    """Solve the whole film model for the rough design, as a point from which to follow a path to the case.

    It is slower than ``find_start``, but every point of that path is a real plant.
    """
    with lumped(station.tubes), _without_costs(station):
        match_coefficients(_solve_rough_design(station, whole), station.tubes)
    _start_costs(station)
    solved = Newton(station.model, whole.model, signed_variables(station)).follow()
    specify(station, station.case)
    return solved


def rough_design_fault(station: Station, whole: Newton) -> str | None:
    """What is impossible even when the temperatures, the flow and the Brix are all guessed and held."""
    with lumped(station.tubes), _without_costs(station):
        _solve_rough_design(station, whole)
        reason = impossibility(station, solved=True)
    specify(station, station.case)
    return reason


def _solve_rough_design(station: Station, whole: Newton) -> Newton:
    rough = RoughBalance(station.case)
    _hold_rough_design(station, rough)
    _seed(station, rough)
    lump = Newton(station.model, whole.model, signed_variables(station))
    if match_coefficients(lump, station.tubes, rounds=2):
        _share_temperature_difference(station)
        lump.follow()
    return lump


def _start_costs(station: Station) -> None:
    """Start values for the costing, from the rest of the plant."""
    for block in costing_blocks(station)[:-1]:
        guess(block.capital_cost, value(block.capital_cost_constraint.expr.args[1]))
    if station.case.economics:
        costing = station.fs.costing
        # The framework's own initialize() finds the same values ten times more slowly.
        for constraint in costing.component_data_objects(Constraint):
            variable, expression = constraint.expr.args
            guess(variable, value(expression))


def signed_variables(station: Station) -> list[Any]:
    """What an impossible plant needs to be negative. Letting it be so shows what is wrong."""
    variables = utility_flows(station)
    variables += [effect.area for effect in station.effects]
    for tube in station.tubes:
        variables += [tube.unit.tube_count, tube.unit.recirculation_ratio[0]]
    if station.case.mvr:
        variables.append(station.fs.mvr.properties_isentropic[0].flow_mass)
    return variables


@contextmanager
def _without_costs(station: Station) -> Iterator[None]:
    blocks = costing_blocks(station)
    for block in blocks:
        block.deactivate()
    try:
        yield
    finally:
        for block in blocks:
            block.activate()


def _hold_rough_design(station: Station, rough: RoughBalance) -> None:
    specify(station, station.case)
    fs, case = station.fs, station.case
    fs.feed.flow_mass_comp[0, "solids"].fix(rough.feed_flow * case.feed.brix / 100)
    station.product.mass_frac_comp["solids"].fix(rough.product_solids)
    for level, temperature in enumerate(rough.levels):
        station.level_state(level).temperature_sat.fix(temperature)
    for effect, coefficient in zip(station.effects, rough.coefficients, strict=True):
        effect.overall_heat_transfer_coefficient.fix(coefficient)
        effect.area.unfix()
    for tube in station.tubes:
        tube.unit.tube_count.unfix()
    if fs.component("area_excess") is not None:
        fs.area_excess.unfix()


def _share_temperature_difference(station: Station) -> None:
    """The classic step of a hand design: each effect's difference in proportion to its duty over U A."""
    case, effects = station.case, station.effects
    areas = [effect.given_area for effect in case.effects]
    least_duty = 0.05 * max(abs(effect.heat_duty[0].value) for effect in effects)
    weights = [
        max(effect.heat_duty[0].value, least_duty) / effect.overall_heat_transfer_coefficient[0].value
        for effect in effects
    ]
    if all(areas):
        weights = [weight / area for weight, area in zip(weights, areas, strict=True)]
    losses = with_line_losses(case, [effect.boiling_point_elevation[0].value for effect in effects])
    for level, temperature in enumerate(spread_levels(case, losses, weights)):
        station.level_state(level).temperature_sat.fix(temperature)


def _seed(station: Station, rough: RoughBalance) -> None:
    elevations = rough.elevations(rough.levels[1:])
    for link in station.links:
        level = link.outlet.level
        for state in link.states:
            if link.outlet.kind == JUICE:
                _seed_juice(station, state, level, rough, elevations)
            else:
                saturation = rough.levels[level]
                enthalpy = water.saturated_vapor_enthalpy if link.outlet.kind == VAPOUR else water.liquid_enthalpy
                state.guess_state(
                    rough.vapours[max(level - 1, 0)], enthalpy(saturation), water.saturation_pressure(saturation)
                )
    for n, effect in enumerate(station.effects, 1):
        duty, difference = (
            rough.vapours[n - 1] * LATENT_HEAT,
            rough.levels[n - 1] - rough.levels[n] - elevations[n - 1],
        )
        guess(effect.heat_duty[0], duty)
        guess(effect.boiling_point_elevation[0], elevations[n - 1])
        guess(effect.area, duty / rough.coefficients[n - 1] / max(difference, 0.1))
        if effect.config.has_film_model:
            effect.estimate_tube_count()
            guess(effect.recirculation_ratio[0], 0.0)
    _seed_equipment(station)


def _seed_juice(station: Station, state: Any, level: int, rough: RoughBalance, elevations: list[float]) -> None:
    feed = station.case.feed
    w = rough.solids[level - 1] if level else feed.brix / 100
    temperature = rough.levels[level] + elevations[level - 1] if level else feed.temperature
    flow = rough.feed_flow * feed.brix / 100 / w
    if station.case.is_parallel and state.parent_block() in station.effects:
        flow /= rough.count
    state.guess_state(flow, w, temperature, water.saturation_pressure(rough.levels[level]))


def _seed_equipment(station: Station) -> None:
    """Each unit estimates itself from its inlets, in the order in which they were wired."""
    for link in station.links:
        if link.source is None:
            _copy(*link.states)
    for kind, unit in station.units.values():
        if kind == "pump":
            guess(unit.pressure[0], station.fs.condenser.vapor.pressure[0].value)
        if kind in ("heater", "thermocompressor", "condenser", "pump"):
            unit.estimate()
        elif kind == "compressor":
            inlet, outlet = state_of(unit.inlet), state_of(unit.outlet)
            # Well inside the superheated region, away from the corner at saturation.
            for state in (unit.properties_isentropic[0], outlet):
                state.guess_state(inlet.flow_mass.value, outlet.enth_mass.value + 3e4, outlet.pressure.value)


def _copy(source: Any, destination: Any) -> None:
    source.estimate()
    for given, taken in zip(source.state_variables(), destination.state_variables(), strict=True):
        guess(taken, given.value)
    destination.estimate()
