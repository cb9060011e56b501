"""What the heat does to the juice: the equivalent time at a reference temperature, and the share of sucrose inverted.

Each is a rate, summed over the solids that the films and the sumps hold, for each kg/s of solids fed. Taking inversion
as rate times time overstates a loss of 2 % by a hundredth, and keeps the sum separable.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from pyomo.environ import Constraint, Var, value

from idaes_filmevap.correlations.juices import relative_damage_rate
from idaes_filmevap.correlations.maths import Number
from idaes_filmevap.plant.station import Station
from idaes_filmevap.property_packages.si import unitless
from idaes_filmevap.readers import Component, Reader, value_of

_Rate = Callable[[Number, Number], Number]
_KEY_OF_LIMIT = {"heat_damage": "heat_damage_s", "inversion": "inversion_percent"}


class _Holdup(NamedTuple):
    """Juice that stands in one place or, as arrays, in many."""

    solids: Number
    """kg"""
    solids_fraction: Number
    temperature: Number


def read_damage(station: Station) -> dict[str, float]:
    """Work out the damage from the solved tubes, by its keys in a result."""
    held = [sump for _, sump in _sumps(station, value_of)]
    if tubes := station.solved_tubes:
        film = tubes.film
        solids = tubes.length * film.solids_holdup
        held.append(_Holdup(solids.ravel(), film.solids_fraction.ravel(), film.temperature.ravel()))
    solids, w, temperature = map(np.hstack, zip(*held, strict=True))
    fed = _solids_fed(station, value_of)
    return {key: float(solids @ rate(w, temperature)) / fed for key, rate in _rates(station, value_of).items()}


def add_damage(station: Station, block: Component) -> None:
    """Put the kinds of damage that the case limits into the model, as ``station.modelled_damage``.

    Each pass has a variable for its own part. Their equations are alike, and so are differentiated only once, whereas
    one sum over the whole plant would be a new and long equation for each count of effects.
    """
    keys = [_KEY_OF_LIMIT[name] for name in station.case.limits.given(*_KEY_OF_LIMIT)]
    rates, fed, parts = _rates(station, unitless), _solids_fed(station, unitless), {}
    for name, sump in _sumps(station, unitless) if keys else ():
        held = [sump, *(_film_holdups(station.tube_of[name]) if name in station.tube_of else ())]
        for key in keys:
            parts[key, name] = sum(solids * rates[key](*state) for solids, *state in held) / fed
    block.damage = Var(list(parts), initialize={index: value(part) for index, part in parts.items()})
    block.damage_eqn = Constraint(list(parts), rule=lambda b, *index: b.damage[index] == parts[index])
    station.modelled_damage = {key: sum(block.damage[key, :]) for key in keys}


def _rates(station: Station, read: Reader) -> dict[str, _Rate]:
    case, fluid = station.case, station.fs.juice.fluid_for(read)
    reference, energy = case.limits.damage_reference, case.limits.activation_energy
    rates: dict[str, _Rate] = {
        "heat_damage_s": lambda w, temperature: relative_damage_rate(temperature, reference, energy)
    }
    if fluid.has_own("inversion_rate"):
        rates["inversion_percent"] = lambda w, temperature: 100 * fluid.inversion_rate(w, temperature, case.feed.ph)
    return rates


def _solids_fed(station: Station, read: Reader) -> Number:
    return sum(read(station.juice[feed.id].flow_mass_comp["solids"]) for feed in station.network.feeds)


def _sumps(station: Station, read: Reader) -> Iterator[tuple[str, _Holdup]]:
    """What the sump of each pass holds, with the id of its unit."""
    for body in station.network.bodies:
        for name, unit in zip(body.unit_ids, body.units(station), strict=True):
            product, tube = unit.properties_concentrate[0], station.tube_of.get(name)
            if tube is None:
                flow = read(product.flow_mass_comp["solids"])
            else:  # with the recirculation
                flow = read(tube.top_flow) * read(tube.solids_fraction[0])
            w, temperature = read(product.mass_frac_comp["solids"]), read(product.temperature)
            yield name, _Holdup(flow * body.table.sump_time, w, temperature)


def _film_holdups(tube: Component) -> Iterator[_Holdup]:
    """What a tube's film holds at each axial point, in terms of the model's variables."""
    lengths = tube.grid.length_terms(unitless(tube.heating_length), unitless(tube.boiling_length))
    for film, length in zip(tube.films(), lengths, strict=True):
        yield _Holdup(length * film.solids_holdup, film.solids_fraction, film.temperature)
