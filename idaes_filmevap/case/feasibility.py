"""Plants that are impossible on their face, refused before any model is built.

Each check uses a bound that holds for every solution, so no possible plant is refused here.
"""

from itertools import pairwise

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.phrases import celsius, labels, tonnes, vapour_name
from idaes_filmevap.case.schema import LIVE_STEAM
from idaes_filmevap.correlations import equipment, water
from idaes_filmevap.correlations.juices import HIGHEST_SOLIDS_FRACTION
from idaes_filmevap.correlations.maths import polynomial
from idaes_filmevap.errors import CaseError

_MOST_HEAT_OF_VAPOUR = 2.6e6  # J/kg


def check_feasible(case: Case) -> None:
    """Raise CaseError, saying why in the engineer's terms."""
    _check_properties(case)
    _check_concentration(case)
    _check_temperatures(case)
    _check_bleeds(case)
    _check_heaters(case)
    _check_condenser(case)
    _check_thermocompressor(case)


def elevation(case: Case, number: int, w: float, saturation: float) -> float:
    """K by which the juice in an effect boils above its vapour's saturation."""
    given = case.effects[number - 1].boiling_point_elevation
    if given is not None:
        return given
    if case.juice.given_elevation is not None:
        return polynomial(case.juice.given_elevation, w)
    return case.juice.boiling_temperature(w, water.saturation_pressure(saturation)) - saturation


def _check_properties(case: Case) -> None:
    highest = (case.product.brix or 100 * HIGHEST_SOLIDS_FRACTION) / 100
    for key, low, high in (("heat_capacity_kJ_kgK", 0.5, 10.0), ("boiling_point_elevation_K", 0.0, 50.0)):
        if (coefficients := getattr(case.properties, key)) is not None:
            for w in (case.feed.brix / 100, (case.feed.brix / 100 + highest) / 2, highest):
                if not low <= (value := polynomial(coefficients, w)) <= high:
                    raise CaseError(
                        f"properties.{key} gives {value:.4g} at {100 * w:.3g} Brix, outside {low:g} to {high:g}; "
                        "the polynomial is in the solids fraction (Brix/100), lowest power first"
                    )


def _check_concentration(case: Case) -> None:
    if case.product.brix is not None and case.product.brix <= case.feed.brix:
        raise CaseError(
            f"the product ({case.product.brix:g} Brix) is no thicker than the feed ({case.feed.brix:g} Brix); "
            "raise product.brix above feed.brix"
        )


def _check_temperatures(case: Case) -> None:
    known = [(n, level) for n, level in enumerate(case.levels) if level is not None]
    for (hot, hot_level), (cold, cold_level) in pairwise(known):
        top = "the steam" if hot == 0 else vapour_name(hot)
        bottom = "the condenser" if cold == case.plant.effects else vapour_name(cold)
        if hot_level <= cold_level:
            raise CaseError(
                f"{top} ({celsius(hot_level)}) must be hotter than {bottom} ({celsius(cold_level)}): "
                "there is no temperature difference to drive the heat"
            )
        used = sum(elevation(case, n, _least_solids(case, n), cold_level) for n in range(hot + 1, cold + 1))
        lines = sum(effect.line_loss or 0.0 for effect in case.effects[max(hot - 1, 0) : cold - 1])
        if used + lines >= hot_level - cold_level:
            raise CaseError(
                f"boiling-point elevation (at least {used:.1f} K)"
                + (f" with line losses ({lines:.1f} K)" if lines else "")
                + f" uses up the temperature difference of {hot_level - cold_level:.1f} K between {top} and "
                f"{bottom}; use hotter steam, a deeper vacuum or fewer effects"
            )


def _least_solids(case: Case, number: int) -> float:
    finishes = (case.is_parallel or number == case.path[-1]) and not case.has_product_flash
    return ((finishes and case.product.brix) or case.feed.brix) / 100


def _check_bleeds(case: Case) -> None:
    if case.feed.flow is None:
        return
    most = case.feed.flow * (1 - case.feed.brix / (case.product.brix or 100 * HIGHEST_SOLIDS_FRACTION))
    bleeds = {f"effect {n}": effect.bleed for n, effect in enumerate(case.effects, 1) if effect.bleed}
    for label, user in zip(labels(case, "user"), case.user, strict=True):
        if user.vapour != LIVE_STEAM:
            bleeds[label] = user.flow or (user.duty or 0.0) / _MOST_HEAT_OF_VAPOUR
    # No condensate flashes by half, and no plant has more of it than its feed and its evaporation together.
    flashed = (case.feed.flow + most) / 2 if case.plant.condensate_flash else 0.0
    if sum(bleeds.values()) > most + flashed:
        listed = ", ".join(f"{name}: {tonnes(flow)}" for name, flow in bleeds.items())
        raise CaseError(
            f"the bleeds ({listed}) exceed all the vapour that the plant evaporates, {tonnes(most)} at most; bleed less"
        )


def _check_heaters(case: Case) -> None:
    feed_temperature = case.feed.temperature
    for label, heater in zip(labels(case, "heater"), case.heater, strict=True):
        inlet, outlet = heater.inlet_temperature or feed_temperature, heater.outlet_temperature
        hottest = next((level for level in case.levels[heater.vapour :: -1] if level is not None), None)
        if outlet is not None and outlet < inlet:
            raise CaseError(f"{label} would cool its juice from {celsius(inlet)} to {celsius(outlet)}")
        if hottest is not None and hottest <= (outlet or inlet):
            raise CaseError(
                f"{label} cannot heat juice at {celsius(outlet or inlet)}: {vapour_name(heater.vapour)} is at "
                f"{celsius(hottest)} at most; use an earlier vapour, or ask for less"
            )
        if heater.flow is None:
            feed_temperature = outlet or inlet


def _check_condenser(case: Case) -> None:
    cooling, saturation = case.cooling_water_temperature, case.levels[-1]
    if cooling is None or saturation is None:
        return
    if reason := cooling_water_fault(case, saturation - (case.effects[-1].line_loss or 0.0)):
        raise CaseError(reason)


def cooling_water_fault(case: Case, saturation: float) -> str | None:
    """Why the cooling water cannot condense vapour at this temperature, or None."""
    cooling, approach = case.cooling_water_temperature, case.condenser.approach
    if cooling is None or saturation - approach > cooling + 0.1:
        return None
    return (
        f"the cooling water ({celsius(cooling)}) is too warm for this vacuum: the vapour condenses at "
        f"{celsius(saturation)}, and the water leaves {approach:g} K below that; raise condenser.pressure, "
        "or lower condenser.water_temperature"
    )


def _check_thermocompressor(case: Case) -> None:
    ejector = case.thermocompressor
    if ejector is None or (chest := case.levels[ejector.to_effect - 1]) is None:
        return
    discharge, suction = water.saturation_pressure(chest), case.levels[ejector.from_effect]
    if ejector.motive_pressure <= discharge:
        raise CaseError(
            f"thermocompressor.motive_pressure ({ejector.motive_pressure / 1e5:.3g} bar) must be above that of "
            f"the chest it feeds ({discharge / 1e5:.3g} bar)"
        )
    if ejector.correlation == "truffault" and suction is not None:
        entrained = equipment.truffault_entrainment(ejector.motive_pressure, discharge, chest, suction)
        if entrained <= 1e-3:
            raise CaseError("thermocompressor.motive_pressure is too low for this lift; raise it")
