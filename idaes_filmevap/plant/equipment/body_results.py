"""What a solved body says: its rows, limits, findings and faults."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from idaes_filmevap.case.phrases import celsius, listed
from idaes_filmevap.correlations import equipment, water
from idaes_filmevap.correlations.juices import HIGHEST_SOLIDS_FRACTION
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.correlations.ranges import Departure
from idaes_filmevap.findings import Finding, caution
from idaes_filmevap.plant.equipment.body_tables import DESSIN
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Probe
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.readers import Component, Reader, value_of
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.plant.equipment.body import BodyPart
    from idaes_filmevap.plant.station import Station

LEAST_DIFFERENCE = 0.5
"""K that an optimiser keeps across every surface. Without it, least steam would ask for endless surface."""
FLASHES_TOO_MUCH = (
    "flashing alone takes more water from the juice than the product's Brix allows; "
    "raise product.brix, cool the feed, or use fewer effects"
)
_CLOSED_DIFFERENCE = 0.02
# The pressure at the foot of the tubes over that of the vapour space. The two are equal unless the vapour chokes.
_CHOKED = 1.01
# K. Nearer than this to its zero, Dessin's formula changes by a tenth with each kelvin.
_DESSIN_MARGIN = 10.0
_TOO_THIN = (
    "wetting rate {value:.3g} kg/(m*s) at the tube foot is below %s of {limit:.3g}; "
    "recirculate, or use passes or fewer and longer tubes"
)
_SUMMED = ("steam_kg_h", "vapour_kg_h", "duty_kW", "area_m2", "tube_count", "whole_tubes", "residence_time_s")


def rows(body: BodyPart, station: Station) -> Iterator[tuple[str, Row]]:
    """Make the body's row and, if it has several passes, theirs."""
    passes = [_pass_row(body, station, unit) for unit in body.units(station)]
    row = passes[0] if len(passes) == 1 else _combined(passes)
    header = body.network.headers[body.vapour]
    place = {"effect": body.number, "name": body.name}
    row["bleed_kg_h"] = header.share_bled(station) * row["vapour_kg_h"]
    yield "effects", place | {"steam_header": body.steam, "vapour_header": body.vapour} | row | {"id": body.id}
    for number, each in enumerate(passes if len(passes) > 1 else [], 1):
        del each["bleed_kg_h"]
        yield "passes", place | {"pass": number} | each


def _pass_row(body: BodyPart, station: Station, unit: Component) -> Row:
    feed, product = unit.properties_inlet[0], unit.properties_concentrate[0]
    steam, vapour = unit.properties_steam[0], unit.properties_vapor[0]
    (feed_flow, feed_solids), solids = feed.flow_and_solids(), product.flow_and_solids()[1]
    row: Row = {
        "feed_kg_h": feed_flow * HOUR,
        "feed_temperature_C": feed.temperature.value - ZERO_CELSIUS,
        "brix_in": 100 * feed_solids,
        "brix_out": 100 * solids,
        "steam_kg_h": steam.flow_mass.value * HOUR,
        "vapour_kg_h": vapour.flow_mass.value * HOUR,
        "bleed_kg_h": 0.0,
        "steam_temperature_C": steam.temperature_sat.value - ZERO_CELSIUS,
        "boiling_temperature_C": product.temperature.value - ZERO_CELSIUS,
        "vapour_temperature_C": vapour.temperature_sat.value - ZERO_CELSIUS,
        "pressure_kPa": vapour.pressure.value / 1e3,
        "duty_kW": unit.heat_duty[0].value / 1e3,
        "area_m2": unit.area.value if body.has_surface else None,
        "u_W_m2K": unit.overall_heat_transfer_coefficient[0].value if body.has_surface else None,
    }
    if unit.config.has_juice_level:
        head = unit.juice_head(solids, product.temperature.value, value_of)
        row["juice_level_K"] = water.saturation_temperature(vapour.pressure.value + head) - vapour.temperature_sat.value
    if not body.has_film:
        return row
    tube, profile = unit.tube[0], station.profiles[unit.local_name]
    return row | {
        "tube_count": unit.tube_count.value,
        "whole_tubes": math.ceil(unit.tube_count.value * (1 - 1e-8)),
        "tube_length_m": unit.tube_length.value,
        "fouling_m2K_kW": unit.fouling_resistance.value * 1e3,
        "pressure_drop_Pa": tube.pressure_drop.value,
        "residence_time_s": tube.residence_time.value,
        "recirculation": max(unit.recirculation_ratio[0].value, 0.0),
        "wetting_rate_kg_m_s": tube.foot_wetting_rate.value,
        "minimum_wetting_rate_kg_m_s": profile.minimum_wetting_rate,
        "vapour_velocity_m_s": float(profile.film.velocity[-1]),
        "bubble_margin_K": float(profile.bubble_margin().min()),
    }


def _combined(passes: list[Row]) -> Row:
    """The passes as one body: sums where they add, and otherwise the worst of them."""
    first, last = passes[0], passes[-1]
    row = last | {key: first[key] for key in ("feed_kg_h", "feed_temperature_C", "brix_in")}
    row |= {key: sum(each[key] for each in passes) for key in _SUMMED if key in last}
    row["u_W_m2K"] = 1e3 * row["duty_kW"] / row["area_m2"] / (row["steam_temperature_C"] - row["boiling_temperature_C"])
    row["passes"] = len(passes)
    if "tube_count" in last:
        driest = min(passes, key=lambda each: each["wetting_rate_kg_m_s"] / each["minimum_wetting_rate_kg_m_s"])
        row |= {key: driest[key] for key in ("wetting_rate_kg_m_s", "minimum_wetting_rate_kg_m_s")}
        row |= {key: max(each[key] for each in passes) for key in ("pressure_drop_Pa", "vapour_velocity_m_s")}
        row["bubble_margin_K"] = min(each["bubble_margin_K"] for each in passes)
        row["recirculation"] = sum(each["recirculation"] * each["feed_kg_h"] for each in passes) / first["feed_kg_h"]
    return row


def _keys_of_neighbours(body: BodyPart) -> list[str]:
    """If its own size is solved for, the keys that say how much the other bodies on its headers do."""
    beside = [each for each in body.network.bodies if each.steam == body.steam or each.vapour == body.vapour]
    if body.table.given_area or len(beside) == 1:
        return []
    return [f"{each.key}.{key}" for each in beside for key in each.table.given("area", "tube_count", "brix")]


def limits(body: BodyPart, station: Station, read: Reader) -> Iterator[Limit]:
    """The case's limits, for each pass."""
    given = body.case.limits
    for name, unit in zip(body.unit_ids, body.units(station), strict=True):
        where, temperatures = station.units[name].label, [unit.properties_concentrate[0].temperature]
        if body.has_film:
            tube = station.tube_of[name]
            temperatures = tube.boiling_temperatures
            yield from wetting_limits(station, unit, where, read, given.wetting_factor, given.wetting_rate)
            if given.vapour_velocity:
                velocity = [read(tube.velocity[tube.grid.foot])]
                yield Limit("vapour_velocity", where, "m/s", velocity, given.vapour_velocity, is_upper=True)
        if given.juice_temperature:
            values = [read(temperature) - ZERO_CELSIUS for temperature in temperatures]
            highest = given.juice_temperature - ZERO_CELSIUS
            yield Limit("juice_temperature", where, "degC", values, highest, is_upper=True)
        if given.temperature_difference:
            yield _difference_limit(unit, where, read, given.temperature_difference)


def wetting_limits(
    station: Station, unit: Component, where: str, read: Reader, factor: float | None, rate: float | None
) -> Iterator[Limit]:
    """The least wetting of one pass, as a multiple of the minimum and as a rate."""
    wetting = [read(unit.tube[0].foot_wetting_rate)]
    if factor:
        breach = _TOO_THIN % ("the minimum" if factor == 1 else f"{factor:g} times the minimum, a limit")
        is_read = read is value_of
        least = station.profiles[unit.local_name].minimum_wetting_rate if is_read else unit.least_wetting_rate(0, read)
        yield Limit("wetting_factor", where, "kg/(m*s)", wetting, factor * least, breach=breach)
    if rate:
        yield Limit("wetting_rate", where, "kg/(m*s)", wetting, rate)


def _difference_limit(unit: Component, where: str, read: Reader, least: float) -> Limit:
    difference = read(unit.properties_steam[0].temperature_sat) - read(unit.properties_concentrate[0].temperature)
    return Limit("temperature_difference", where, "K", [difference], least)


def margins(body: BodyPart, station: Station, read: Reader) -> Iterator[Limit]:
    """What keeps the body working."""
    last = body.units(station)[-1]
    if (body.case.limits.temperature_difference or 0.0) < LEAST_DIFFERENCE:
        yield _difference_limit(last, body.label, read, LEAST_DIFFERENCE)
    yield Limit("vapour_made", body.label, "kg/h", [HOUR * read(last.properties_vapor[0].flow_mass)], 1.0)


def findings(body: BodyPart, station: Station) -> Iterator[Finding]:
    """What a reader must be told of the body."""
    units = body.units(station)
    for name, unit in zip(body.unit_ids, units, strict=True) if body.has_film else ():
        profile, where = station.profiles[name], station.units[name].label
        if body.case.limits.wetting_factor < 1 and (dry := profile.wetting_warning()):
            yield caution(where, dry)
        if profile.foot_pressure > _CHOKED * (outside := unit.properties_vapor[0].pressure.value):
            yield caution(
                where,
                f"the tubes choke: their foot is at {profile.foot_pressure / 1e3:.3g} kPa and the vapour space at "
                f"{outside / 1e3:.3g} kPa, so a deeper vacuum gains nothing; use more or wider tubes",
            )
    steam = units[0].properties_steam[0].temperature_sat.value
    if body.table.u == DESSIN and steam < equipment.DESSIN_ZERO + _DESSIN_MARGIN:
        zero = celsius(equipment.DESSIN_ZERO)
        yield caution(
            body.label, f"its steam, at {celsius(steam)}, is near the {zero} where Dessin's formula gives no U"
        )
    condensate = steam - (body.table.condensate_subcooling or 0.0)
    if condensate < min(
        units[0].properties_inlet[0].temperature.value, units[0].properties_concentrate[0].temperature.value
    ):
        message = f"condensate_subcooling leaves the condensate at {celsius(condensate)}, colder than any of its juice"
        yield caution(body.label, message)


def departures(body: BodyPart, station: Station) -> Iterator[tuple[Departure, float]]:
    """Each departure, with the K of the plant's temperature difference that its term takes."""
    siblings = sum(giver.is_main for giver in body.network.givers[body.vapour])
    for name, unit, share in zip(body.unit_ids, body.units(station), body.shares, strict=True):
        if not body.has_film:
            yield from ((departure, 0.0) for departure in unit.product_departures())
            continue
        profile, vapour = station.profiles[name], unit.properties_vapor[0]
        drop = profile.mean_saturation_temperature - vapour.temperature_sat.value
        stakes = {"heat_transfer": abs(profile.mean_film_difference), "friction": abs(drop)}
        for departure in profile.departures():
            yield departure, stakes.get(departure.term, 0.0) * share / siblings


def faults(body: BodyPart, station: Station, probe: Probe) -> Iterator[Fault]:
    """What the body's present values show to be impossible."""
    units = body.units(station)
    first, last = units[0], units[-1]
    steam, product = last.properties_steam[0].temperature_sat.value, last.properties_concentrate[0]
    # With no surface given, juice that is dry where a search has failed is only the symptom of another fault.
    can_dry = probe.is_solved or any(each.table.given_area for each in body.network.bodies)
    if can_dry and product.flow_and_solids()[1] > HIGHEST_SOLIDS_FRACTION + (1e-9 if probe.is_solved else 0.002):
        more = "give more feed," if body.case.is_chain else f"give {body.phrase} more juice, or use"
        yield Fault(
            Cause.DRY_OUT,
            f"the surface would dry the juice out: that of {body.phrase} would pass {100 * HIGHEST_SOLIDS_FRACTION:g} "
            f"Brix; {more} cooler steam, less vacuum or less surface",
        )
    if body.table.u == DESSIN and steam < equipment.DESSIN_ZERO + 0.5:
        message = f"the steam of {body.phrase} would be too cold for Dessin's formula, which needs more than 130 degF"
        yield Fault(Cause.NO_DIFFERENCE, f"{message}; give it a u")
    least_difference = 0.0 if probe.is_solved else _CLOSED_DIFFERENCE
    if sum(unit.heat_duty[0].value for unit in units) > 0 and steam - product.temperature.value < least_difference:
        yield Fault(
            Cause.NO_DIFFERENCE,
            f"boiling-point elevation uses up the temperature difference: {body.phrase} would boil at or above the "
            "temperature of its steam; use hotter steam, a deeper vacuum or fewer effects",
        )
    makes_none = first.properties_vapor[0].flow_mass.value < probe.least_flow
    if makes_none and (keys := _keys_of_neighbours(body)):
        message = f"the bodies beside {body.phrase} leave it nothing to evaporate"
        yield Fault(Cause.NO_VAPOUR, f"{message}; check {listed(keys)}")
    elif makes_none:
        where = body.phrase if len(units) == 1 else f"the first pass of {body.phrase}"
        message = f"{where} makes no vapour: its heat does not bring its feed to the boil"
        yield Fault(Cause.NO_VAPOUR, f"{message}; preheat the feed, or evaporate more")
    if min(unit.properties_steam[0].flow_mass.value for unit in units) < probe.least_flow:
        reason = (
            FLASHES_TOO_MUCH if body.case.is_chain else "its juice would flash off more vapour than is taken from it"
        )
        yield Fault(Cause.NO_HEAT, f"{body.phrase} would need no heat: {reason}")
