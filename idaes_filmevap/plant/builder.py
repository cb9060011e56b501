"""Building a station from its network, and putting a case's numbers into it. Each part does its own share of both."""

from pyomo.environ import TransformationFactory

from idaes_filmevap.case.case import Case
from idaes_filmevap.plant.economics import add_costs, specify_costs
from idaes_filmevap.plant.station import Station
from idaes_filmevap.plant.streams import JUICE
from idaes_filmevap.property_packages.juice import numeric_fields
from idaes_filmevap.readers import Component

# kg/s. A flow that the equations make exactly zero must not sit on its bound.
_BELOW_ZERO = -1e-6


def wire(case: Case) -> Station:
    """Build the whole structure of the plant. It holds none of the case's numbers yet."""
    station, network = Station(case), case.network
    for part in network.parts:
        part.add_units(station)
    network.juice.wire(station)
    for part in network.parts:
        part.connect(station)
    for part_id, condensate in station.condensate.items():
        station.release(network.part(part_id), condensate, "Condensate")
    if case.economics:
        add_costs(station)
    TransformationFactory("network.expand_arcs").apply_to(station.model)
    for flow in utility_flows(station):
        flow.setlb(_BELOW_ZERO)
    return station


def specify(station: Station, case: Case) -> None:
    """Fix every variable that a case of the station's structure gives. What it leaves out stays free."""
    station.case = case
    for name, number in numeric_fields(case.juice).items():
        station.fs.juice.component(name).set_value(number)
    for part in case.network.parts:
        part.specify(station)
    case.network.juice.specify(station)
    specify_costs(station)


def utility_flows(station: Station) -> list[Component]:
    """Every flow of water, steam and power."""
    flows = [state.flow_mass for link in station.links if link.outlet.kind != JUICE for state in link.states]
    return [*flows, station.fs.live_steam, station.fs.electricity]
