"""The warnings of a solved station."""

from collections.abc import Iterator
from typing import Any

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import SugarSolution
from idaes_filmevap.correlations.water_state import water_state
from idaes_filmevap.plant.limits import supersaturation
from idaes_filmevap.plant.station import Station, state_of
from idaes_filmevap.property_packages.si import value_of
from idaes_filmevap.results.records import Row
from idaes_filmevap.unit_models.costing import cost_range_warning
from idaes_filmevap.unit_models.evaporator.profile import TubeProfile

_FILM_ONLY = ("fouling", "recirculation", "wetting_rate", "wetting_factor")


def warnings_of(station: Station, profiles: dict[int, TubeProfile], limits: list[Row]) -> Iterator[str]:
    """Each names its place, and where there is a limit, the value and the limit."""
    yield from station.case._notes
    if (brix := 100 * station.product.mass_frac_comp["solids"].value) < 1:
        yield f"Product: {brix:.3g} Brix is nearly pure water; Brix is in per cent, and not a fraction"
    for limit in limits:
        # A film below the minimum wetting rate has its own warning.
        if not limit["met"] and (limit["name"] != "wetting_factor" or station.case.limits.wetting_factor > 1):
            yield (
                f"{limit['where']}: {limit['name'].replace('_', ' ')} {limit['value']:.4g} breaks the limit of "
                f"{limit['sense']} {limit['limit']:.4g} {limit['unit']}".rstrip()
            )
    for n, effect in enumerate(station.effects, 1):
        found = profiles[n].warnings() if n in profiles else effect.warnings()
        table = station.case.effect[n - 1 : n]
        if n not in profiles and table and (unused := table[0].given(*_FILM_ONLY)):
            found.append(f"its u is given, so {', '.join(unused)} has no effect")
        yield from (f"Effect {n}: {warning}" for warning in found)
    for label, (kind, unit) in station.units.items():
        yield from (f"{label}: {warning}" for warning in _unit_warnings(kind, unit) if warning)
    if isinstance(station.case.juice, SugarSolution) and (ratio := supersaturation(station, value_of)) > 1:
        yield f"Product: supersaturation {ratio:.3g} is above 1, so sugar may crystallise"


def _unit_warnings(kind: str, unit: Any) -> Iterator[str | None]:
    if kind in ("thermocompressor", "pump", "heater"):
        yield from unit.warnings()
    if kind == "compressor":
        outlet = state_of(unit.outlet)
        state = water_state(outlet.enth_mass.value, outlet.pressure.value)
        if (superheat := state.temperature - state.temperature_sat) > water.LARGEST_SUPERHEAT:
            yield f"superheat {superheat:.0f} K is above the steam properties' limit of {water.LARGEST_SUPERHEAT:g}"
    if (costing := unit.component("costing")) is not None:
        yield cost_range_warning(costing)
