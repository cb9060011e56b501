"""A body in the IDAES model: its units, their connections, what the case fixes of them, and their start values.

A body with passes is one evaporator unit for each pass, in series on the juice and side by side on the steam.
"""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING

from idaes_filmevap.correlations import equipment, water
from idaes_filmevap.plant.equipment.body_tables import DESSIN
from idaes_filmevap.plant.initialization.rough_balance import LATENT_HEAT, USUAL_COEFFICIENT
from idaes_filmevap.plant.streams import JUICE, Branch, Outlet, RoughStream, fix_if_given, share_of
from idaes_filmevap.readers import Component

if TYPE_CHECKING:
    from idaes_filmevap.plant.equipment.body import BodyPart
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.station import Station


def add_units(body: BodyPart, station: Station) -> None:
    """Build an evaporator for each pass, and offer their vapour and condensate."""
    labels = [body.label] if len(body.shares) == 1 else [f"{body.label}, pass {n + 1}" for n in range(len(body.shares))]
    units = [_add_pass(body, station, name, label) for name, label in zip(body.unit_ids, labels, strict=True)]
    station.passes[body.id] = units
    vapour_name = body.network.headers[body.vapour].label if body.case.is_chain else f"Vapour of {body.label}"
    vapour, condensate = (
        body.vapour_outlet(units[0].vapor, vapour_name, body.vapour),
        body.condensate_outlet(units[0].condensate),
    )
    if len(units) > 1:
        _tie_passes(body, station, units)
        vapour = _gather(body, station, vapour, "vapor", "Vapour", labels)
        condensate = _gather(body, station, condensate, "condensate", "Condensate", labels)
    station.delivered[body.id], station.condensate[body.id] = vapour, condensate


def _add_pass(body: BodyPart, station: Station, name: str, label: str) -> Component:
    from idaes_filmevap.property_packages import si
    from idaes_filmevap.unit_models import FallingFilmEvaporator

    table, model = body.table, body.case.model
    unit = FallingFilmEvaporator(
        **station.packages,
        **{key: getattr(model, key) for key in type(model).model_fields},
        has_film_model=body.has_film,
        has_given_elevation=table.boiling_point_elevation is not None,
        has_juice_level=table.juice_level is not None and not body.has_film,
        has_subcooling=table.condensate_subcooling is not None,
    )
    station.add(body, name, label, "effect", unit)
    if body.has_film and table.wetting_factor is not None:
        factor = station.variable(unit, "held_wetting", "NONE", "The least multiple of the minimum wetting rate")
        unit.hold_wetting_rate(factor * unit.minimum_wetting_rate[0])
    elif body.has_film and table.wetting_rate is not None:
        unit.hold_wetting_rate(station.variable(unit, "held_wetting", "KG_MS", "The least wetting rate"))
    if table.u == DESSIN:
        coefficient = equipment.dessin_coefficient(
            100 * unit.properties_concentrate[0].mass_frac_comp["solids"],
            si.unitless(unit.properties_steam[0].temperature_sat),
            water.latent_heat(si.unitless(unit.properties_vapor[0].temperature_sat)),
            station.variable(unit, "dessin_constant", "NONE", "The constant of Dessin's formula"),
        )
        station.require("dessin", si.unitless(unit.overall_heat_transfer_coefficient[0]) == coefficient, unit)
    return unit


def _tie_passes(body: BodyPart, station: Station, units: list[Component]) -> None:
    area = station.variable(station.fs, f"{body.id}_area", "M2", "The surface of all passes", 100.0)
    for unit, share in zip(units, body.shares, strict=True):
        station.require("share", unit.area == share * area, unit)
        if body.has_film and unit is not units[0]:
            station.require("one_shell", unit.tube_length == units[0].tube_length, unit)


def _gather(body: BodyPart, station: Station, whole: Outlet, port: str, word: str, labels: list[str]) -> Outlet:
    """Join what the passes give. They share one vapour space."""
    outlets = [
        Outlet(unit.component(port), whole.kind, f"{word} of {label}", share_of(whole.start, share))
        for unit, label, share in zip(body.units(station), labels, body.shares, strict=True)
    ]
    name, label = f"{body.id}_{port}_mixer", f"{word} space of {body.label}"
    return station.mix(body, name, label, outlets, whole.name, one_pressure=port == "vapor")


def pass_juice(body: BodyPart, station: Station, inlets: list[Outlet]) -> Outlet:
    """Lead the juice through the passes in turn."""
    (juice,), part_id = inlets, body.id
    for name, done in zip(body.unit_ids, accumulate(body.shares), strict=True):

        def start(rough: RoughBalance, done: float = done) -> RoughStream:
            product = rough.juice[part_id]
            return product._replace(flow=product.flow + (1 - done) * rough.delivered(rough.network.part(part_id)))

        unit = station.units[name]
        station.connect(juice, unit.block.inlet)
        juice = Outlet(unit.block.concentrate, JUICE, f"Juice from {unit.label}", start)
    return juice


def connect(body: BodyPart, station: Station) -> None:
    """Lead its steam past the vent, and to each pass."""
    n, tag = body.number, body.name
    inlets = [station.drawn[body.id], *(station.delivered[part.id] for part in body.network.joining(body))]
    steam = station.mix(
        body, f"chest_mixer_{n}", f"Chest mixer {tag}", inlets, f"Steam for {body.label}", one_pressure=True
    )
    if body.table.vent_loss is not None:
        branches = {
            "vent": Branch(f"Vent {tag}", share_of(steam.start, 0.0)),
            "chest": Branch(f"Steam condensed in {body.label}", steam.start),
        }
        outlets = station.split(body, f"vent_{n}", f"Vent splitter {tag}", steam, branches)
        station.release(body, outlets["vent"], "Vents")
        steam = outlets["chest"]
    branches = {
        name: Branch(f"Steam to {station.units[name].label}", share_of(steam.start, share))
        for name, share in zip(body.unit_ids, body.shares, strict=True)
    }
    for name, outlet in station.split(body, f"{body.id}_shell", f"Shell of {body.label}", steam, branches).items():
        station.connect(outlet, station.units[name].block.steam)


def specify(body: BodyPart, station: Station) -> None:
    """Fix what the case gives of it."""
    table, units = body.table, body.units(station)
    by_count = body.has_film and len(units) == 1
    fix_if_given(body.area(station), table.area if by_count else table.given_area)
    if by_count:
        fix_if_given(units[0].tube_count, table.tube_count)
    for unit in units:
        _specify_pass(body, unit)
    if body.has_film:
        fix_if_given(units[0].tube_length, table.length)
    if table.brix is not None:
        units[-1].properties_concentrate[0].mass_frac_comp["solids"].fix(table.brix / 100)
    if table.vent_loss is not None:
        station.block(f"vent_{body.number}").split_fraction[0, "vent"].fix(table.vent_loss)


def _specify_pass(body: BodyPart, unit: Component) -> None:
    table = body.table
    # A steam balance has no coefficient. Any will do, since its area is never shown.
    fix_if_given(unit.overall_heat_transfer_coefficient[0], body.given_u if body.has_surface else USUAL_COEFFICIENT)
    fix_if_given(unit.boiling_point_elevation[0], table.boiling_point_elevation)
    fix_if_given(unit.heat_loss_fraction, table.heat_loss or 0.0)
    for name in ("juice_level", "condensate_subcooling", "dessin_constant"):
        if (variable := unit.component(name)) is not None:
            variable.fix(getattr(table, name))
    if not body.has_film:
        return
    fix_if_given(unit.tube_inner_diameter, table.bore)
    fix_if_given(unit.wall_thickness, table.wall_thickness)
    fix_if_given(unit.wall_conductivity, table.wall_conductivity)
    fix_if_given(unit.fouling_resistance, table.fouling)
    fix_if_given(unit.film_factor, table.film_factor)
    fix_if_given(unit.contact_angle, body.case.contact_angle)
    if held := table.given("wetting_rate", "wetting_factor"):
        fix_if_given(unit.held_wetting, getattr(table, held[0]))
    fix_if_given(unit.recirculation_ratio[0], None if held else table.recirculation or 0.0)


def start(body: BodyPart, station: Station, rough: RoughBalance) -> None:
    """Give its units the values of the rough balance."""
    from idaes_filmevap.property_packages.si import guess

    boiling, coefficient = rough.juice[body.id].temperature, body.rough_coefficient(rough)
    duty = max(rough.duty[body.id], 0.01 * rough.usual_flow * LATENT_HEAT)
    difference = rough.offered(body.steam) - boiling
    # Only a search for what is impossible has a negative difference, and with it a negative area.
    difference = difference if difference < -1e-3 and not body.table.given_area else max(difference, 0.01)
    area = body.table.given_area or duty / coefficient / difference
    guess(body.area(station), area)
    for unit, share in zip(body.units(station), body.shares, strict=True):
        guess(unit.area, share * area)
        guess(unit.heat_duty[0], share * duty)
        guess(unit.boiling_point_elevation[0], boiling - rough.temperature(body.vapour))
        if body.has_film:
            # It is held while the tubes are switched off.
            unit.overall_heat_transfer_coefficient[0].set_value(float(duty / area / difference))
            guess(unit.tube_length, body.table.length or 0.0)
            guess(unit.recirculation_ratio[0], 0.0)
            unit.estimate_tube_count()
        else:
            guess(unit.overall_heat_transfer_coefficient[0], coefficient)
