"""From a solved station to a result. This is the last code that touches Pyomo."""

import math
from collections.abc import Iterator
from typing import Any

from idaes_filmevap.case.phrases import labels
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import SugarSolution
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.plant.economics import costed_units
from idaes_filmevap.plant.findings import warnings_of
from idaes_filmevap.plant.limits import heat_damage, limits_of, supersaturation
from idaes_filmevap.plant.specify import heater_coefficient
from idaes_filmevap.plant.station import JUICE, Link, Station
from idaes_filmevap.plant.steam_wiring import MACHINE_LABELS
from idaes_filmevap.property_packages.si import value_of
from idaes_filmevap.results.energy import balance_errors
from idaes_filmevap.results.records import Row, Stream, Unit
from idaes_filmevap.results.result import Result
from idaes_filmevap.unit_models.evaporator.profile import TubeProfile

_HOUR = 3600.0
# A plant that takes less steam than this for each kg of water runs on its compressor, and has no economy.
_LEAST_STEAM = 1e-5


def read_result(station: Station) -> Result:
    """Everything that the solved station says."""
    case = station.case
    profiles = {n: TubeProfile.of(e.tube[0]) for n, e in enumerate(station.effects, 1) if e.config.has_film_model}
    streams = [_stream(station, link) for link in station.links]
    units = {label: _unit(kind, block) for label, (kind, block) in station.units.items()}
    effects = [_effect_row(station, n, profiles.get(n)) for n in range(1, len(station.effects) + 1)]
    damage = heat_damage(station, value_of)
    limits = [limit.row() for limit in limits_of(station, value_of, damage)]
    summary = _summary(station, effects) | balance_errors(streams, units) | damage
    if case.economics or "limits" in case.model_fields_set:
        summary["limits_met"] = all(limit["met"] for limit in limits)
    return Result(
        case=case,
        summary=summary,
        warnings=list(warnings_of(station, profiles, limits)),
        rows={
            "effects": effects,
            "vapours": list(_vapour_rows(station)),
            "heaters": list(_heater_rows(station)),
            "equipment": list(_equipment_rows(station)),
            "limits": limits,
            **_cost_rows(station),
        },
        stream_records=streams,
        units=units,
        tubes=profiles,
    )


def _celsius(variable: Any) -> float:
    return variable.value - ZERO_CELSIUS


def _stream(station: Station, link: Link) -> Stream:
    state, place = (
        link.states[0],
        (link.outlet.name, link.outlet.kind, link.source, link.destination, link.account),
    )
    if link.outlet.kind != JUICE:
        return Stream(*place, state.flow_mass.value, state.enth_mass.value, state.pressure.value)
    (flow, w), temperature = state.flow_and_solids(), state.temperature.value
    return Stream(*place, flow, station.case.juice.enthalpy(w, temperature), None, w, temperature)


def _unit(kind: str, block: Any) -> Unit:
    if kind == "effect":
        loss = block.heat_loss_fraction.value
        return Unit(kind, heat_out=block.heat_duty[0].value * loss / (1 - loss))
    if kind == "user":
        return Unit(kind, heat_out=-block.heat_duty[0].value)
    return Unit(kind, work_in=block.work_mechanical[0].value) if kind == "compressor" else Unit(kind)


def _summary(station: Station, effects: list[Row]) -> Row:
    fs, case = station.fs, station.case
    feed, (product, solids) = fs.feed.properties[0].flow_and_solids()[0], station.product.flow_and_solids()
    steam, evaporation = max(fs.live_steam.value, 0.0), feed - product
    summary = {
        "status": "solved",
        "feed_kg_h": feed * _HOUR,
        "product_kg_h": product * _HOUR,
        "product_brix": 100 * solids,
        "product_temperature_C": _celsius(station.product.temperature),
        "steam_kg_h": steam * _HOUR,
        "steam_temperature_C": effects[0]["steam_temperature_C"],
        "steam_pressure_kPa": station.level_state(0).pressure.value / 1e3,
        "condenser_temperature_C": effects[-1]["vapour_temperature_C"],
        "condenser_pressure_kPa": effects[-1]["pressure_kPa"],
        "evaporation_kg_h": evaporation * _HOUR,
        "economy": evaporation / steam if steam > _LEAST_STEAM * evaporation else None,
        "steam_kg_per_t_water": 1e3 * steam / evaporation,
        "total_area_m2": sum(effect["area_m2"] for effect in effects),
        "electricity_kW": max(fs.electricity.value, 0.0) / 1e3,
    }
    if case.plant.crop_rate:
        summary["steam_percent_on_crop"] = 100 * steam / case.plant.crop_rate
    if case.cooling_water_temperature is not None:
        summary["cooling_water_kg_h"] = max(fs.cooling_water.properties[0].flow_mass.value, 0.0) * _HOUR
    if isinstance(case.juice, SugarSolution):
        summary["supersaturation"] = supersaturation(station, value_of)
    if case.economics:
        summary["co2_kg_h"] = fs.costing.co2_flow() * _HOUR
        summary["capital_cost"] = fs.costing.total_capital()
        summary["annual_cost"] = fs.costing.annual_cost()
    return summary


def _effect_row(station: Station, n: int, profile: TubeProfile | None) -> Row:
    unit = station.effects[n - 1]
    feed, product = unit.properties_inlet[0], unit.properties_concentrate[0]
    steam, vapour = unit.properties_steam[0], unit.properties_vapor[0]
    feed_flow, feed_solids = feed.flow_and_solids()
    bled = [state for label, state in station.vapour_users[n].items() if label not in MACHINE_LABELS.values()]
    row = {
        "effect": n,
        "feed_kg_h": feed_flow * _HOUR,
        "feed_temperature_C": _celsius(feed.temperature),
        "brix_in": 100 * feed_solids,
        "brix_out": 100 * product.flow_and_solids()[1],
        "steam_kg_h": steam.flow_mass.value * _HOUR,
        "vapour_kg_h": vapour.flow_mass.value * _HOUR,
        "bleed_kg_h": sum(state.flow_mass.value for state in bled) * _HOUR,
        "steam_temperature_C": _celsius(steam.temperature_sat),
        "boiling_temperature_C": _celsius(product.temperature),
        "vapour_temperature_C": _celsius(vapour.temperature_sat),
        "pressure_kPa": vapour.pressure.value / 1e3,
        "duty_kW": unit.heat_duty[0].value / 1e3,
        "area_m2": unit.area.value,
        "u_W_m2K": unit.overall_heat_transfer_coefficient[0].value,
    }
    if profile is None:
        return row
    return row | {
        "tube_count": unit.tube_count.value,
        "whole_tubes": math.ceil(unit.tube_count.value * (1 - 1e-8)),
        "tube_length_m": unit.tube_length.value,
        "fouling_m2K_kW": unit.fouling_resistance.value * 1e3,
        "pressure_drop_Pa": unit.tube[0].pressure_drop.value,
        "residence_time_s": unit.tube[0].residence_time.value,
        "recirculation": max(unit.recirculation_ratio[0].value, 0.0),
        "wetting_rate_kg_m_s": unit.tube[0].foot_wetting_rate.value,
        "minimum_wetting_rate_kg_m_s": profile.minimum_wetting_rate,
        "vapour_velocity_m_s": float(profile.film.velocity[-1]),
        "bubble_margin_K": float(profile.bubble_margin().min()),
    }


def _vapour_rows(station: Station) -> Iterator[Row]:
    """Who takes each vapour, and the heat that it gives in condensing."""
    for level, users in station.vapour_users.items():
        saturation = station.vapours[level].temperature_sat.value
        liquid = water.liquid_enthalpy(saturation)
        onward = f"Effect {level + 1}" if level < len(station.effects) else "Condenser"
        for user, state in {onward: station.onward[level], **users}.items():
            flow = max(state.flow_mass.value, 0.0)
            yield {
                "vapour": level,
                "user": user,
                "temperature_C": saturation - ZERO_CELSIUS,
                "flow_kg_h": flow * _HOUR,
                "heat_kW": flow * (state.enth_mass.value - liquid) / 1e3,
            }


def _heater_rows(station: Station) -> Iterator[Row]:
    case = station.case
    for label, table, heater in zip(labels(case, "heater"), case.heater, station.heaters, strict=True):
        coefficient = heater_coefficient(case, table)
        yield {
            "heater": label,
            "vapour": table.vapour,
            "juice_kg_h": heater.properties_inlet[0].flow_and_solids()[0] * _HOUR,
            "inlet_temperature_C": _celsius(heater.properties_inlet[0].temperature),
            "outlet_temperature_C": _celsius(heater.properties_outlet[0].temperature),
            "steam_temperature_C": _celsius(heater.properties_steam[0].temperature_sat),
            "steam_kg_h": heater.properties_steam[0].flow_mass.value * _HOUR,
            "duty_kW": heater.heat_duty[0].value / 1e3,
            "u_W_m2K": coefficient,
            "area_m2": table.area or (coefficient and heater.required_area(coefficient)),
        }


def _equipment_rows(station: Station) -> Iterator[Row]:
    """One row for each machine, with the keys that apply to it."""
    fs = station.fs
    for label, (kind, unit) in station.units.items():
        if kind == "compressor":
            yield _lift(label, unit.inlet, unit.outlet) | {
                "power_kW": unit.work_mechanical[0].value / 1e3,
                "spray_kg_h": fs.desuperheater.inlet_2.flow_mass[0].value * _HOUR,
            }
        elif kind == "thermocompressor":
            yield _lift(label, unit.suction, unit.discharge) | {
                "motive_kg_h": unit.motive.flow_mass[0].value * _HOUR,
                "motive_ratio": unit.motive_ratio[0].value,
            }
        elif kind in ("flash", "condenser"):
            vapour = unit.properties_vapor[0]
            row = {"unit": label, "vapour_kg_h": max(vapour.flow_mass.value, 0.0) * _HOUR}
            row["pressure_kPa"] = vapour.pressure.value / 1e3
            if kind == "condenser":
                row["water_kg_h"] = max(unit.properties_water[0].flow_mass.value, 0.0) * _HOUR
            yield row
        elif kind == "pump":
            air, power = unit.air_flow[0].value * _HOUR, unit.work_mechanical[0].value / 1e3
            yield {"unit": label, "air_kg_h": air, "power_kW": power}


def _lift(label: str, suction: Any, discharge: Any) -> Row:
    return {
        "unit": label,
        "vapour_kg_h": suction.flow_mass[0].value * _HOUR,
        "pressure_kPa": suction.pressure[0].value / 1e3,
        "pressure_ratio": discharge.pressure[0].value / suction.pressure[0].value,
    }


def _cost_rows(station: Station) -> dict[str, list[Row]]:
    if not station.case.economics:
        return {"costs": [], "capital": []}
    costing = station.fs.costing
    capital = {label: unit.costing.capital_cost.value for label, (_, unit) in costed_units(station).items()}
    if costing.extra_capital.value:
        capital["Extra capital"] = costing.extra_capital.value
    return {
        "costs": [{"item": name, "annual_cost": item.value} for name, item in costing.annual_cost_item.items()],
        "capital": [{"unit": label, "capital_cost": cost} for label, cost in capital.items()],
    }
