"""Where the energy goes, from a result's plain records. Enthalpy counts from liquid water at 0 degC."""

from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import Juice
from idaes_filmevap.correlations.maths import ZERO_CELSIUS, gauss_nodes
from idaes_filmevap.correlations.water_state import water_state
from idaes_filmevap.results.records import Row, Stream, Unit
from idaes_filmevap.unit_models.evaporator.axial_grid import FIRST_BOILING_POINT
from idaes_filmevap.unit_models.evaporator.profile import TubeProfile

AMBIENT = 298.15
_POSITIONS, _WEIGHTS = np.transpose(gauss_nodes(12))


def _crossings(streams: list[Stream]) -> Iterator[tuple[int, Stream]]:
    """The streams that cross the boundary, with +1 for in and -1 for out."""
    return ((1 if each.source is None else -1, each) for each in streams if each.account is not None)


def net_inflows(streams: list[Stream], units: Collection[Unit]) -> dict[str, float]:
    """W into the plant on each line of the account. Cooling water and other juices count by what they gain."""
    lines: dict[str, float] = defaultdict(float)
    for sign, stream in _crossings(streams):
        lines[str(stream.account)] += sign * stream.flow * stream.enthalpy
    for unit in units:
        if unit.work_in:
            lines["Electricity"] += unit.work_in
        if unit.heat_out:
            lines["Heat loss" if unit.kind == "effect" else unit.label] -= unit.heat_out
    return lines


def balance_errors(streams: list[Stream], units: Collection[Unit]) -> Row:
    """What enters less what leaves, as a share of what enters. Cooling water is left out of that base."""
    crossings = list(_crossings(streams))
    entering = sum(each.flow for sign, each in crossings if sign > 0 and each.kind != "cooling water")
    water_error = sum(sign * each.flow for sign, each in crossings)
    solids_error = sum(sign * each.flow * each.solids for sign, each in crossings)
    lines = net_inflows(streams, units).values()
    return {
        "mass_balance_error": max(abs(water_error), abs(solids_error)) / entering,
        "energy_balance_error": abs(sum(lines)) / sum(line for line in lines if line > 0),
    }


def account_rows(streams: list[Stream], units: Collection[Unit], electricity: float) -> list[Row]:
    """Inflows first. The pumps' share of ``electricity`` enters and leaves without touching the juice."""
    lines = net_inflows(streams, units)
    if (pumps := electricity - lines.get("Electricity", 0.0)) > 1e-9 * electricity + 1e-3:
        lines["Electricity"], lines["Pumps"] = electricity, -pumps
    total = sum(line for line in lines.values() if line > 0)
    return [
        {
            "item": item,
            "direction": "in" if line > 0 else "out",
            "heat_kW": abs(line) / 1e3,
            "percent": 100 * abs(line) / total,
        }
        for item, line in sorted(lines.items(), key=lambda pair: (pair[1] <= 0, -abs(pair[1])))
    ]


def exergy_rows(streams: list[Stream], units: Collection[Unit], juice: Juice) -> list[Row]:
    """The exergy destroyed in each unit: the ambient temperature times the entropy that it makes.

    What a user does with its heat lies outside the station.
    """
    made: dict[str | None, float] = defaultdict(float)
    for stream in streams:
        entropy = stream.flow * _entropy(stream, juice)
        made[stream.source_id] += entropy
        made[stream.destination_id] -= entropy
    feeds = {each.destination_id: each for each in streams if each.kind == "juice"}
    products = {each.source_id: each for each in streams if each.kind == "juice"}
    for unit in units:
        made[unit.id] += unit.heat_out / AMBIENT
        if unit.kind in ("effect", "flash") and unit.id in feeds:
            made[unit.id] += _unmixing_entropy(feeds[unit.id], products[unit.id], juice)
        elif unit.kind == "mixer" and unit.id in feeds:
            inlets = [each for each in streams if each.destination_id == unit.id]
            made[unit.id] += _mixing_entropy(inlets, products[unit.id], juice)
    return [
        {"unit": unit.label, "destroyed_kW": AMBIENT * made[unit.id] / 1e3}
        for unit in units
        if unit.kind not in ("splitter", "pump", "user")
    ]


def _entropy(stream: Stream, juice: Juice) -> float:
    """J/(kg K). For juice it is water's, corrected for the heat capacity; mixing is counted apart."""
    if stream.temperature is None:
        return water_state(stream.enthalpy, stream.pressure or 0.0).entropy(stream.pressure)
    span = stream.temperature - ZERO_CELSIUS
    temperatures = ZERO_CELSIUS + span * _POSITIONS
    excess = juice.heat_capacity(stream.solids, temperatures) - water.liquid_heat_capacity(temperatures)
    return water.liquid_entropy(stream.temperature) + span * float(_WEIGHTS @ (excess / temperatures))


def _unmixing_entropy(feed: Stream, product: Stream, juice: Juice) -> float:
    """W/K, negative: water that is taken from a solution keeps the work of separating it."""
    flows = product.flow * (feed.flow / product.flow) ** _POSITIONS
    log_activity = juice.log_vapor_pressure(feed.flow * feed.solids / flows, product.temperature)
    log_activity -= water.log_saturation_pressure(product.temperature)
    integral = np.log(feed.flow / product.flow) * (_WEIGHTS @ (log_activity * flows))
    return water.SPECIFIC_GAS_CONSTANT * float(integral)


def _mixing_entropy(inlets: list[Stream], mixed: Stream, juice: Juice) -> float:
    """W/K that juices of different Brix make in mixing: each is brought to the mixture's by moving water."""
    return sum(
        _unmixing_entropy(each, mixed._replace(flow=each.flow * each.solids / mixed.solids), juice) for each in inlets
    )


def temperature_split_row(passes: list[Row], tubes: list[TubeProfile | None]) -> Row:
    """What uses the difference from an effect's steam to its vapour, as means over the surface of its passes."""
    splits = [_split(row, tube) for row, tube in zip(passes, tubes, strict=True)]
    weights = [row["area_m2"] or 1.0 for row in passes]
    means = {key: float(np.average([split[key] for split in splits], weights=weights)) for key in splits[0]}
    return {"effect": passes[0]["effect"], **means}


def _split(effect: Row, tube: TubeProfile | None) -> Row:
    """That of one pass.

    A cold feed's heating zone has more than the whole difference to use, and ``subcooling_K`` takes that back.
    """
    vapour = effect["vapour_temperature_C"]
    row = {"total_K": effect["steam_temperature_C"] - vapour}
    if tube is None:
        rise, head = effect["boiling_temperature_C"] - vapour, effect.get("juice_level_K")
        row |= {"elevation_K": rise - (head or 0.0), "given_u_K": row["total_K"] - rise}
        return row if head is None else row | {"juice_level_K": head}
    film, saturation = tube.film, water.saturation_temperature(tube.film.pressure)
    boiling = film.temperature.copy()
    boiling[:FIRST_BOILING_POINT] = boiling[FIRST_BOILING_POINT]
    parts = {
        "elevation_K": boiling - saturation,
        "pressure_drop_K": saturation - ZERO_CELSIUS - vapour,
        "film_K": film.heat_flux * film.film_resistance,
        "fouling_K": film.heat_flux * tube.fouling_resistance,
        "wall_K": film.heat_flux * tube.wall_resistance,
        "condensation_K": film.heat_flux * tube.shell_resistance,
        "subcooling_K": film.temperature - boiling,
    }
    return row | {name: float(tube.length_share @ part) for name, part in parts.items()}
