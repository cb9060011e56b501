"""Putting a case's numbers into a station of the same structure. What the case leaves out stays free."""

from typing import Any

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.schema import Effect, Heater
from idaes_filmevap.correlations import film_limits, surfactants, water
from idaes_filmevap.io.units import ATMOSPHERE
from idaes_filmevap.plant.economics import specify_costs
from idaes_filmevap.plant.station import Station
from idaes_filmevap.plant.steam_wiring import MACHINE_LABELS
from idaes_filmevap.property_packages.juice import numeric_fields

_TUBE_VARIABLES = {
    "inner_diameter": "tube_inner_diameter",
    "wall_thickness": "wall_thickness",
    "length": "tube_length",
    "fouling": "fouling_resistance",
    "wall_conductivity": "wall_conductivity",
}


def specify(station: Station, case: Case) -> None:
    """Fix every variable that the case gives."""
    station.case, fs = case, station.fs
    for name, number in numeric_fields(case.juice).items():
        fs.juice.component(name).set_value(number)
    _specify_juice(fs.feed, case.feed.flow, case.feed.brix, case.feed.temperature)
    _hold(station.product.mass_frac_comp["solids"], case.product.brix and case.product.brix / 100)
    for level, temperature in enumerate(case.levels):
        _hold(station.level_state(level).temperature_sat, temperature)
    for n, effect in enumerate(case.effects, 1):
        _specify_effect(station, n, effect)
    if fs.component("area_excess") is not None:
        fs.area_excess.fix(0.0)
    if case.flash_temperature is not None:
        fs.product_flash.properties_vapor[0].temperature_sat.fix(case.flash_temperature)
    _specify_users(station)
    _specify_recompression(station)
    _specify_condenser(station)
    specify_costs(station)


def heater_coefficient(case: Case, heater: Heater) -> float | None:
    """The heater's overall coefficient, with a surfactant's thinner boundary layer if the case asks for it."""
    if not case.properties.surfactant_in_heaters or heater.u is None:
        return heater.u
    state = (heater.brix or case.feed.brix) / 100, heater.inlet_temperature or case.feed.temperature
    plain = type(case.juice)().surface_tension(*state), film_limits.DEFAULT_CONTACT_ANGLE
    ratio = surfactants.boundary_layer_ratio(case.juice.surface_tension(*state), case.contact_angle, *plain)
    return 1 / (1 / heater.u - (1 - ratio) / heater.juice_side_coefficient)


def _hold(variable: Any, number: float | None) -> None:
    variable.fixed = number is not None
    if number is not None:
        variable.set_value(number, skip_validation=True)


def _specify_juice(feed: Any, flow: float | None, brix: float, temperature: float) -> None:
    state = feed.properties[0]
    state.mass_frac_comp["solids"].fix(brix / 100)
    _hold(state.flow_mass_comp["solids"], flow and flow * brix / 100)
    state.temperature.fix(temperature)
    state.pressure.fix(ATMOSPHERE)


def _specify_effect(station: Station, n: int, effect: Effect) -> None:
    unit, fs = station.effects[n - 1], station.fs
    _hold(unit.overall_heat_transfer_coefficient[0], effect.u)
    _hold(unit.boiling_point_elevation[0], effect.boiling_point_elevation)
    unit.heat_loss_fraction.fix(effect.heat_loss or 0.0)
    if effect.u is None:
        _hold(unit.area, effect.area)
        _hold(unit.tube_count, effect.tube_count)
        for key, name in _TUBE_VARIABLES.items():
            _hold(unit.component(name), getattr(effect, key))
        _hold(unit.contact_angle, station.case.contact_angle)
        if held := effect.given("wetting_rate", "wetting_factor"):
            _hold(unit.held_wetting, getattr(effect, held[0]))
        _hold(unit.recirculation_ratio[0], None if held else effect.recirculation or 0.0)
    else:
        _hold(unit.area, effect.given_area)
    if effect.bleed is not None:
        station.vapour_users[n][f"Bleed {n}"].flow_mass.fix(effect.bleed)
    if effect.line_loss is not None:
        fs.component(f"line_{n}").temperature_loss.fix(effect.line_loss)
    if effect.vent_loss is not None:
        fs.component(f"vent_{n}").split_fraction[0, "vent"].fix(effect.vent_loss)


def _specify_users(station: Station) -> None:
    case = station.case
    for n, (table, heater) in enumerate(zip(case.heater, station.heaters, strict=True), 1):
        _hold(heater.properties_outlet[0].temperature, table.outlet_temperature)
        _hold(heater.approach[0], table.approach)
        if table.area is not None:
            heater.area.fix(table.area)
            heater.overall_heat_transfer_coefficient.fix(heater_coefficient(case, table))
        if table.flow is not None and table.inlet_temperature is not None:
            other_juice = station.fs.component(f"other_juice_{n}")
            _specify_juice(other_juice, table.flow, table.brix or case.feed.brix, table.inlet_temperature)
    for user, unit in zip(case.user, station.users, strict=True):
        _hold(unit.heat_duty[0], user.duty and -user.duty)
        _hold(unit.inlet.flow_mass[0], user.flow)


def _specify_recompression(station: Station) -> None:
    case, fs = station.case, station.fs
    for name, machine in case.recompressions.items():
        _hold(station.vapour_users[machine.from_effect][MACHINE_LABELS[name]].flow_mass, machine.flow)
        _hold(fs.component(f"header_{machine.from_effect}").split_fraction[0, name], machine.fraction)
    if case.mvr:
        fs.mvr.efficiency_isentropic.fix(case.mvr.efficiency)
    if case.thermocompressor:
        fs.motive_steam.pressure.fix(case.thermocompressor.motive_pressure)
        _hold(fs.thermocompressor.motive_ratio[0], case.thermocompressor.motive_ratio)


def _specify_condenser(station: Station) -> None:
    case, fs = station.case, station.fs
    if (temperature := case.cooling_water_temperature) is None:
        return
    fs.cooling_water.pressure.fix(ATMOSPHERE)
    fs.cooling_water.enth_mass.fix(water.subcooled_enthalpy(temperature, ATMOSPHERE))
    fs.condenser.approach.fix(case.condenser.approach)
    # The air leaves a counter-current condenser where the cold water enters.
    fs.vacuum_pump.vent_temperature.fix(temperature + case.condenser.approach)
    fs.vacuum_pump.volume.fix(case.condenser.volume)
