"""From nothing to good start values for any plant.

1. The rough balance gives every stream a value. Profiles in plain arrays correct its film coefficients in turn.
2. With the tubes switched off, the plant's own equations are solved, and each lump is matched to its film.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from pyomo.environ import Constraint, value

from idaes_filmevap.correlations import water
from idaes_filmevap.io.units import ATMOSPHERE
from idaes_filmevap.plant.builder import specify, utility_flows
from idaes_filmevap.plant.economics import costed_units
from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
from idaes_filmevap.plant.station import Link, Station
from idaes_filmevap.plant.streams import JUICE, VAPOUR, state_of
from idaes_filmevap.property_packages.si import guess
from idaes_filmevap.readers import Component
from idaes_filmevap.solver.newton import Newton
from idaes_filmevap.unit_models.evaporator.lumping import coefficient_of, length_ratios, lumped, match_coefficients

_log = logging.getLogger(__name__)
_ROUGH_ROUNDS = 4
_CLOSE_ENOUGH = 0.15


def find_start(station: Station, whole: Newton) -> bool:
    """Give every variable a start value. False if even the lumped plant has no solution."""
    specify(station, station.case)
    with lumped(station.tubes), _without_costs(station):
        rough = RoughBalance(station.network)
        _start_from_rough_balance(station, rough)
        lump = Newton(station.model, whole.model, signed_variables(station))
        solved = match_coefficients(lump, station.tubes) or _solve_with_signs(station, rough, lump)
    _log.info("Lumps in place of the tubes: %s", "solved" if solved else "no solution")
    _start_costs(station)
    return solved


def signed_variables(station: Station) -> list[Component]:
    """What an impossible plant needs to be negative. Letting it be so shows what is wrong."""
    return utility_flows(station) + [each for part in station.network.parts for each in part.signed_variables(station)]


def _solve_with_signs(station: Station, rough: RoughBalance, lump: Newton) -> bool:
    """Look for a solution with a negative flow or area, which no path from a working plant may lead to."""
    stopped, coefficients = lump.model.values(), [coefficient_of(tube).value for tube in station.tubes]
    if rough.solve(signed=True):
        _seed(station, rough)
        if lump.follow():
            return True
    lump.model.load(stopped)
    for tube, coefficient in zip(station.tubes, coefficients, strict=True):
        coefficient_of(tube).set_value(coefficient)
    return False


def _start_from_rough_balance(station: Station, rough: RoughBalance) -> None:
    films = [body for body in station.network.bodies if body.has_film]
    for number in range(1, _ROUGH_ROUNDS + 1):
        is_near = rough.solve()
        _seed(station, rough)
        errors, ratios = [], dict(zip(station.tube_of, length_ratios(station.tubes), strict=True))
        for body in films:
            units = body.units(station)
            ratio = np.average([ratios[name] for name in body.unit_ids], weights=body.shares)
            found = units[0].overall_heat_transfer_coefficient[0].value * ratio
            errors.append(float(np.clip(found / body.rough_coefficient(rough), 0.4, 2.5)))
        worst = np.abs(np.log(errors)).max(initial=0.0)
        state = "solved" if is_near else "no exact solution"
        _log.info("Rough balance, round %d: %s, with film coefficients within %.0f %%", number, state, 100 * worst)
        if worst < _CLOSE_ENOUGH or number == _ROUGH_ROUNDS:
            break
        for body, error in zip(films, errors, strict=True):
            rough.corrections[body.id] = rough.corrections.get(body.id, 1.0) * error
    for body in films:
        for unit in body.units(station):
            unit.overall_heat_transfer_coefficient[0].set_value(float(body.rough_coefficient(rough)))


def _seed(station: Station, rough: RoughBalance) -> None:
    for link in station.links:
        _seed_link(link, rough)
    for unit in station.units.values():
        if unit.kind == "splitter":
            _seed_splitter(unit.block)
    for part in station.network.parts:
        part.start(station, rough)


def _seed_link(link: Link, rough: RoughBalance) -> None:
    stream, kind = link.outlet.start(rough), link.outlet.kind
    # A splitter's equations are singular where nothing flows.
    flow, temperature = max(float(stream.flow), 1e-4 * rough.usual_flow), float(stream.temperature)
    for state in link.states:
        if kind == JUICE:
            state.guess_state(flow, float(rough.solids_fraction(stream)), temperature, ATMOSPHERE)
        else:
            enthalpy = water.saturated_vapor_enthalpy if kind == VAPOUR else water.liquid_enthalpy
            state.guess_state(flow, enthalpy(temperature), water.saturation_pressure(temperature))
    if link.source is None:  # what the case fixes of a supply must reach its taker
        source, destination = link.states[0], link.states[-1]
        for given, taken in zip(source.state_variables(), destination.state_variables(), strict=True):
            guess(taken, given.value)
        destination.estimate()


def _seed_splitter(splitter: Component) -> None:
    flows = {name: value(state_of(splitter.component(name)).flow_mass) for name in splitter.config.outlet_list}
    for name, flow in flows.items():
        guess(splitter.split_fraction[0, name], flow / sum(flows.values()))


def _start_costs(station: Station) -> None:
    """Give the costing its start values, from the rest of the plant."""
    for _, unit in costed_units(station):
        guess(unit.costing.capital_cost, value(unit.costing.capital_cost_constraint.expr.args[1]))
    if station.case.economics:
        # The framework's own initialize() finds the same values ten times more slowly.
        for constraint in station.fs.costing.component_data_objects(Constraint):
            variable, expression = constraint.expr.args
            guess(variable, value(expression))


@contextmanager
def _without_costs(station: Station) -> Iterator[None]:
    blocks = [unit.costing for _, unit in costed_units(station)] + [station.block("costing")] * bool(
        station.case.economics
    )
    for block in blocks:
        block.deactivate()
    try:
        yield
    finally:
        for block in blocks:
            block.activate()
