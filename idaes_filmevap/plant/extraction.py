"""From a solved station to a result. This is the last code that touches Pyomo."""

from collections import defaultdict
from typing import NamedTuple

from idaes_filmevap.case.fluid import viscosity_misfit
from idaes_filmevap.case.remarks import TUBE_LIMITS
from idaes_filmevap.case.value_types import CONDENSER, STEAM
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.findings import Finding, texts
from idaes_filmevap.plant.economics import cost_rows, cost_summary
from idaes_filmevap.plant.equipment.part import HOUR
from idaes_filmevap.plant.equipment.product import supersaturation
from idaes_filmevap.plant.findings import findings_of
from idaes_filmevap.plant.heat_damage import read_damage
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.station import Link, Station
from idaes_filmevap.plant.streams import JUICE
from idaes_filmevap.readers import Reader, value_of
from idaes_filmevap.results.energy import balance_errors
from idaes_filmevap.results.records import Row, Stream, Unit
from idaes_filmevap.results.result import Result, TubeKey
from idaes_filmevap.unit_models.evaporator.profile import TubeProfile
from idaes_filmevap.unit_models.evaporator.solved_tubes import SolvedTubes

# A plant that takes less steam than this for each kg of water runs on its compressor, and has no economy.
_LEAST_STEAM = 1e-5
# The bodies' limits stand before these.
_LIMIT_ORDER = (
    "bleed_temperature",
    "heater_approach",
    "heater_outlet",
    "cooling_water_approach",
    "supersaturation",
    "inversion",
    "heat_damage",
)
_PLANT_TABLES = ("effects", "passes", "headers", "vapours", "heaters", "equipment")


def read_profiles(station: Station) -> None:
    """Read the solved tubes, which the parts' rows, limits and findings all use."""
    if station.tube_of:
        station.solved_tubes = tubes = SolvedTubes(station.tubes)
        station.profiles = {name: TubeProfile(tubes, row) for row, name in enumerate(station.tube_of)}
    station.damage = read_damage(station)


def limits_of(station: Station, read: Reader) -> list[Limit]:
    """Every limit that the case sets. They need ``read_profiles`` first or, as expressions, ``add_damage``."""
    limits = [limit for part in station.network.parts for limit in part.limits(station, read)]
    return sorted(limits, key=lambda limit: _LIMIT_ORDER.index(limit.name) if limit.name in _LIMIT_ORDER else -1)


class Answer(NamedTuple):
    """A result without its tables, which is all that a sweep keeps."""

    summary: Row
    """The plant's main figures, as in ``Result.summary``."""
    findings: list[Finding]
    """The broken limits, then the cautions, then the notes."""


def read_answer(station: Station) -> Answer:
    """Read the solved station's summary and findings."""
    return Answer(*_read(station, [link for link in station.links if link.account])[:2])


def read_result(station: Station) -> Result:
    """Read everything that the solved station says."""
    summary, findings, costs, limits, streams, units = _read(station, station.links)
    rows: dict[str, list[Row]] = defaultdict(list, {name: [] for name in _PLANT_TABLES})
    for part in station.network.parts:
        for table, row in part.rows(station):
            rows[table].append(row)
    rows |= costs | {"limits": [limit.row() for limit in limits]}
    by_label = {unit.label: unit for unit in units}
    return Result(station.case, summary, texts(findings), dict(rows), streams, by_label, _tubes(station), findings)


def _read(
    station: Station, links: list[Link]
) -> tuple[Row, list[Finding], dict[str, list[Row]], list[Limit], list[Stream], list[Unit]]:
    read_profiles(station)
    limits, costs = limits_of(station, value_of), cost_rows(station)
    streams, units = [_stream(station, link) for link in links], _units(station)
    summary = _summary(station) | cost_summary(station, costs) | balance_errors(streams, units)
    summary |= station.damage | _limits_met(station, limits)
    return summary, findings_of(station, summary, costs, limits), costs, limits, streams, units


def _limits_met(station: Station, limits: list[Limit]) -> Row:
    """None if nothing is broken, but a limit of the case could not be checked."""
    case = station.case
    if not (limits or case.economics or "limits" in case.written):
        return {}
    is_unchecked = not station.profiles and case.limits.typed(*TUBE_LIMITS)
    return {"limits_met": all(limit.is_met for limit in limits) and (None if is_unchecked else True)}


def _tubes(station: Station) -> dict[TubeKey, TubeProfile]:
    return {
        body.number if len(body.shares) == 1 else (body.number, place): station.profiles[name]
        for body in station.network.bodies
        for place, name in enumerate(body.unit_ids, 1)
        if body.has_film
    }


def _stream(station: Station, link: Link) -> Stream:
    state, outlet, source, destination = link.states[0], link.outlet, link.source, link.destination
    if outlet.kind == JUICE:
        (flow, solids), temperature = state.flow_and_solids(), state.temperature.value
        enthalpy, pressure = station.case.juice.enthalpy(solids, temperature), None
    else:
        flow, enthalpy, pressure = state.flow_mass.value, state.enth_mass.value, state.pressure.value
        solids, temperature = 0.0, None
    return Stream(
        name=outlet.name,
        kind=outlet.kind,
        source=source and source.label,
        destination=destination and destination.label,
        account=link.account,
        flow=flow,
        enthalpy=enthalpy,
        pressure=pressure,
        solids=solids,
        temperature=temperature,
        id=link.id,
        source_id=source and source.id,
        destination_id=destination and destination.id,
        source_part=source and source.part,
        part=link.part,
    )


def _units(station: Station) -> list[Unit]:
    exchanges = {name: (heat, work) for part in station.network.parts for name, heat, work in part.exchanges(station)}
    return [
        Unit(unit.kind, *exchanges.get(unit.id, (0.0, 0.0)), unit.id, unit.label, unit.part)
        for unit in station.units.values()
    ]


def _summary(station: Station) -> Row:
    fs, case = station.fs, station.case
    feeds = [station.juice[feed.id].flow_and_solids()[0] for feed in case.network.feeds]
    product, solids = station.product.flow_and_solids()
    steam, evaporation = max(fs.live_steam.value, 0.0), sum(feeds) - product
    hot = station.made.get(STEAM) or max(station.made.values(), key=lambda state: state.temperature_sat.value)
    cold = station.made.get(CONDENSER)
    areas = [body.area(station).value for body in case.network.bodies if body.has_surface]
    summary: Row = {
        "status": "solved",
        "feed_kg_h": sum(feeds) * HOUR,
        "product_kg_h": product * HOUR,
        "product_brix": 100 * solids,
        "product_temperature_C": station.product.temperature.value - ZERO_CELSIUS,
        "steam_kg_h": steam * HOUR,
        "steam_temperature_C": hot.temperature_sat.value - ZERO_CELSIUS,
        "steam_pressure_kPa": hot.pressure.value / 1e3,
        "condenser_temperature_C": cold and cold.temperature_sat.value - ZERO_CELSIUS,
        "condenser_pressure_kPa": cold and cold.pressure.value / 1e3,
        "evaporation_kg_h": evaporation * HOUR,
        "economy": evaporation / steam if steam > _LEAST_STEAM * evaporation else None,
        "steam_kg_per_t_water": 1e3 * steam / evaporation,
        "total_area_m2": sum(areas) if len(areas) == len(case.network.bodies) else None,
        "electricity_kW": max(fs.electricity.value, 0.0) / 1e3,
    }
    if case.side_feed:
        summary["side_feed_kg_h"] = sum(feeds[1:]) * HOUR
    if case.plant.crop_rate:
        summary["steam_percent_on_crop"] = 100 * steam / case.plant.crop_rate
    for cooling_water in station.supplies["Condenser"]:
        summary["cooling_water_kg_h"] = max(cooling_water.flow_mass.value, 0.0) * HOUR
    if (misfit := viscosity_misfit(case.juice)) is not None:
        summary["viscosity_fit_error_percent"] = 100 * misfit
    if case.juice.has_own("supersaturation"):
        summary["supersaturation"] = supersaturation(station, value_of)
    return summary
