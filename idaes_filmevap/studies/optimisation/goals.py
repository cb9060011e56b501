"""The objectives of an optimisation. Nothing here imports IDAES."""

from typing import TYPE_CHECKING, NamedTuple

from idaes_filmevap.correlations.maths import Number
from idaes_filmevap.plant.equipment.part import HOUR
from idaes_filmevap.readers import Reader

if TYPE_CHECKING:
    from idaes_filmevap.plant.station import Station

CAPACITY = "capacity"


class Goal(NamedTuple):
    """An objective's result key, and its words in a sentence."""

    key: str
    phrase: str
    sign: float = 1.0
    """What turns it into something to minimise."""


GOALS = {
    "annual_cost": Goal("annual_cost", "least annual cost"),
    "steam": Goal("steam_kg_h", "least use of steam"),
    "area": Goal("total_area_m2", "least heating surface"),
    "co2": Goal("co2_kg_h", "least emission of CO2"),
    CAPACITY: Goal("feed_kg_h", "greatest capacity", sign=-1.0),
}


def objective_of(station: "Station", read: Reader) -> Number:
    """Read the case's objective, in its currency for each year, in kg/h or in m2."""
    fs, case = station.fs, station.case
    if case.optimise.objective == "area":
        return sum(read(body.area(station)) for body in station.network.bodies)
    if case.optimise.objective == CAPACITY:
        feeds = (station.juice[feed.id] for feed in station.network.feeds)
        return HOUR * sum(read(flow) for feed in feeds for flow in feed.flow_mass_comp.values())
    if case.optimise.objective == "steam" or case.economics is None:
        return HOUR * read(fs.live_steam)
    costing = fs.costing
    if case.optimise.objective == "annual_cost":
        return case.economics.rate * sum(map(read, costing.annual_cost_item.values()))
    return HOUR * (read(costing.steam_co2) * read(fs.live_steam) + read(costing.electricity_co2) * read(fs.electricity))


def cost_of(station: "Station", read: Reader) -> Number:
    """Read the objective as something to minimise."""
    return GOALS[station.case.optimise.objective].sign * objective_of(station, read)
