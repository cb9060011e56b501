"""Why a plant has no solution, read from the point at which the search for one ended."""

from collections.abc import Iterator

from idaes_filmevap.case.feasibility import cooling_water_fault
from idaes_filmevap.case.phrases import celsius, labels, tonnes, vapour_name
from idaes_filmevap.case.schema import LIVE_STEAM
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import HIGHEST_SOLIDS_FRACTION
from idaes_filmevap.plant.initialization.rough_balance import LATENT_HEAT
from idaes_filmevap.plant.station import Station

_SMALLEST_DIFFERENCE = 0.02
_FLASHES_TOO_MUCH = (
    "flashing alone takes more water from the juice than the product's Brix allows; "
    "raise product.brix, cool the feed, or use fewer effects"
)


def impossibility(station: Station, *, solved: bool) -> str | None:
    """What the present values show to be impossible, or None.

    Solved equations can still be no plant: a negative flow, say. Unsolved ones end just short of what blocks
    them, so a value near its limit counts too.
    """
    scale = sum(abs(effect.properties_vapor[0].flow_mass.value) for effect in station.effects)
    least_flow = scale * (-1e-7 if solved else 1e-4)
    checks = (
        _dry_out(station, solved),
        _ranges(station, solved),
        _flashing(station),
        _heaters(station),
        _ejector(station),
        _vapour_shortage(station, least_flow),
        _temperature_differences(station, solved),
        _evaporation(station, least_flow),
        _product_flash(station),
    )
    return next((reason for check in checks for reason in check), None)


def _dry_out(station: Station, solved: bool) -> Iterator[str]:
    highest = HIGHEST_SOLIDS_FRACTION + (1e-9 if solved else 0.002)
    if station.case.product.brix is None and station.product.mass_frac_comp["solids"].value > highest:
        yield (
            f"the surface would dry the juice out: the product would pass {100 * HIGHEST_SOLIDS_FRACTION:g} Brix; "
            "give more feed, cooler steam, less vacuum or less surface"
        )


def _ranges(station: Station, solved: bool) -> Iterator[str]:
    case, (lowest, highest) = station.case, water.PRESSURE_RANGE
    last = station.vapours[len(station.effects)]
    margin = 1.0 if solved else 1.03
    if case.levels[0] is None and station.level_state(0).pressure.value * margin > highest:
        yield f"no steam up to {highest / 1e5:g} bar gets this duty through the surface; add surface, or feed less"
    if case.levels[-1] is None:
        if last.pressure.value < lowest * margin:
            yield "no vacuum gets this duty through the surface; add surface, use hotter steam, or feed less"
        if cooling_water_fault(case, last.temperature_sat.value - (0.0 if solved else 0.5)):
            yield (
                "the cooling water is too warm for the vacuum that this duty needs; add surface, use hotter steam, "
                "feed less, or lower condenser.water_temperature"
            )


def _flashing(station: Station) -> Iterator[str]:
    """Steam can only add to the vapour that a hot feed gives as it cools on its way through the effects."""
    case = station.case
    if case.product.brix is None or case.path != sorted(case.path) or case.is_parallel or case.heater:
        return
    flow, w = station.fs.feed.properties[0].flow_and_solids()
    released = case.juice.enthalpy(w, case.feed.temperature) - case.juice.enthalpy(w, station.product.temperature.value)
    # On average the flashed vapour is used again in half of the effects.
    flashed = flow * released / LATENT_HEAT * (len(station.effects) + 1) / 2
    evaporation = flow * (1 - case.feed.brix / case.product.brix)
    if flashed > evaporation and any(min(e.heat_duty[0].value, e.area.value) < 1e-9 for e in station.effects):
        yield _FLASHES_TOO_MUCH


def _heaters(station: Station) -> Iterator[str]:
    for label, table, heater in zip(labels(station.case, "heater"), station.case.heater, station.heaters, strict=True):
        inlet, outlet = heater.properties_inlet[0].temperature.value, heater.properties_outlet[0].temperature.value
        source = f"{vapour_name(table.vapour)} is at {celsius(heater.properties_steam[0].temperature_sat.value)}"
        if outlet < inlet - 1e-6:
            yield f"{label} would cool its juice from {celsius(inlet)} to {celsius(outlet)}: {source}"
        elif heater.approach[0].value <= 0 and table.area is None:
            yield f"{label} cannot reach {celsius(outlet)}: {source}; use an earlier vapour, or ask for less"


def _is_starved(station: Station, level: int, least_flow: float) -> bool:
    left = station.onward[level].flow_mass.value
    if level == len(station.effects):  # the condenser may get nothing
        return left < -abs(least_flow)
    heated = station.effects[level]
    has_hot_feed = heated.properties_inlet[0].temperature.value >= heated.properties_concentrate[0].temperature.value
    return left < least_flow or (has_hot_feed and heated.properties_vapor[0].flow_mass.value < least_flow)


def _vapour_shortage(station: Station, least_flow: float) -> Iterator[str]:
    taken = {}
    for level in range(1, len(station.effects) + 1):
        taken[level] = sum(user.flow_mass.value for user in station.vapour_users[level].values())
        if max(taken.values()) > abs(least_flow) and _is_starved(station, level, least_flow):
            # A large bleed from an early effect shows as a shortage further down.
            n = max(taken, key=lambda n: n * taken[n])
            bleed = f"the bleed from effect {n} ({tonnes(taken[n])} to {', '.join(station.vapour_users[n])})"
            made = station.vapours[n].flow_mass.value
            if taken[n] > made:
                fault = f"exceeds the effect's vapour (about {tonnes(max(made, 0.0))})"
            else:
                fault = "leaves too little vapour for the later effects and their users"
            yield f"{bleed} {fault}; bleed less, or from an earlier effect"
    if station.case.recompressions and station.onward[LIVE_STEAM].flow_mass.value < -abs(least_flow):
        yield "recompression delivers more vapour than the first effect can condense; recompress less"


def _temperature_differences(station: Station, solved: bool) -> Iterator[str]:
    for n, effect in enumerate(station.effects, 1):
        steam, juice = (
            effect.properties_steam[0].temperature_sat.value,
            effect.properties_concentrate[0].temperature.value,
        )
        if effect.heat_duty[0].value > 0 and steam - juice < (0.0 if solved else _SMALLEST_DIFFERENCE):
            total = sum(each.boiling_point_elevation[0].value for each in station.effects)
            yield (
                f"boiling-point elevation ({total:.1f} K in all) uses up the temperature difference: effect {n} would "
                f"boil at {celsius(juice)}, with its steam at {celsius(steam)}; use hotter steam, a deeper vacuum or "
                "fewer effects"
            )


def _evaporation(station: Station, least_flow: float) -> Iterator[str]:
    for n, effect in enumerate(station.effects, 1):
        if effect.properties_vapor[0].flow_mass.value < least_flow:
            feed = celsius(effect.properties_inlet[0].temperature.value)
            yield (
                f"effect {n} makes no vapour: its heat does not bring its feed, at {feed}, to the boil; "
                "preheat the feed, or evaporate more"
            )
    for n, effect in enumerate(station.effects, 1):
        if effect.properties_steam[0].flow_mass.value < least_flow:
            yield f"effect {n} would need no heat: {_FLASHES_TOO_MUCH}"


def _ejector(station: Station) -> Iterator[str]:
    """A plant whose temperatures have crossed has another fault, which a later check names."""
    if station.case.thermocompressor:
        ejector = station.fs.thermocompressor
        lifts = ejector.properties_discharge[0].pressure.value > ejector.properties_suction[0].pressure.value
        if lifts and (reason := ejector.impossibility()):
            yield f"thermocompressor: {reason}"


def _product_flash(station: Station) -> Iterator[str]:
    fs, case = station.fs, station.case
    if case.has_product_flash and fs.product_flash.properties_vapor[0].flow_mass.value < -1e-7:
        product = celsius(fs.product_flash.properties_inlet[0].temperature.value)
        yield (
            f"the product, at {product}, is too cool to flash at that pressure; "
            "lower product.flash_pressure, or drop the flash"
        )
