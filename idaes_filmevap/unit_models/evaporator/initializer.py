"""Initialising one evaporator: a rough balance, then the textbook lump, then the film."""

from typing import Any

from idaes.core.util.exceptions import InitializationError
from pyomo.environ import value

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import HIGHEST_SOLIDS_FRACTION
from idaes_filmevap.errors import CaseError
from idaes_filmevap.property_packages.si import guess
from idaes_filmevap.property_packages.steam import START_PRESSURE
from idaes_filmevap.solver.newton import Newton
from idaes_filmevap.unit_models.base import UnitInitializer
from idaes_filmevap.unit_models.evaporator.lumping import lumped, match_coefficients
from idaes_filmevap.unit_models.evaporator.tube_estimate import estimate_tubes
from idaes_filmevap.unit_models.steam_chest import estimate_steam_chest

_USUAL_DIFFERENCE = 10.0


class EvaporatorInitializer(UnitInitializer):
    """Solves the evaporator as a lump, matches its coefficient to the film, and then solves the whole."""

    def converge(self, model: Any) -> None:
        tubes = list(model.tube.values()) if model.config.has_film_model else []
        try:
            with lumped(tubes):
                match_coefficients(Newton(model), tubes)
        except CaseError:
            # The user has specified something inside the tubes, so the lump alone is not square.
            for tube in tubes:
                estimate_tubes([tube])
        if not Newton(model).follow():
            raise InitializationError(f"{model.name} failed to initialize: {_obstacle(model)}")

    def postcheck(self, model: Any, **arguments: Any) -> Any:
        status = super().postcheck(model, **arguments)
        for warning in model.warnings():
            self.get_logger(model).warning(warning)
        return status


def _obstacle(unit: Any) -> str:
    for t in unit.flowsheet().time:
        feed, product = unit.properties_inlet[t], unit.properties_concentrate[t]
        if product.mass_frac_comp["solids"].value > HIGHEST_SOLIDS_FRACTION - 0.005:
            return "the surface would dry the juice out; give it more feed, fewer tubes or cooler steam"
        if unit.properties_steam[t].temperature_sat.value <= product.temperature.value + 1e-3:
            return "the steam is no hotter than the boiling juice"
        if unit.properties_vapor[t].flow_mass.value < 1e-3 * value(feed.flow_mass):
            return "the feed does not reach its boiling point in these tubes"
    return "no solution was found for this specification"


def estimate_evaporator(unit: Any, t: float) -> None:
    """Start values for the ports and the lump's variables."""
    feed, product = unit.properties_inlet[t], unit.properties_concentrate[t]
    steam, vapor = unit.properties_steam[t], unit.properties_vapor[t]
    _estimate_pressures(steam, vapor)
    if unit.config.has_film_model:
        if unit.area.fixed:
            unit.estimate_tube_count()
        guess(unit.area, value(unit.perimeter * unit.tube_length))

    flow, w = feed.flow_and_solids()
    coefficient = unit.overall_heat_transfer_coefficient[t].value
    difference = max(steam.temperature_sat.value - unit.boiling_temperature(t, w, vapor.pressure.value), 0.5)
    most = flow * (1 - w / HIGHEST_SOLIDS_FRACTION)
    if product.mass_frac_comp["solids"].fixed:
        evaporation = flow * (1 - w / product.mass_frac_comp["solids"].value)
    else:
        passed = coefficient * unit.area.value * difference
        evaporation = min(passed / water.latent_heat(vapor.temperature_sat.value), 0.7 * most)
    duty = max(unit.estimate_outlets(t, evaporation), 1.0)
    guess(unit.heat_duty[t], duty)
    guess(unit.boiling_point_elevation[t], product.temperature.value - vapor.temperature_sat.value)
    estimate_steam_chest(unit, t, duty)


def _estimate_pressures(steam: Any, vapor: Any) -> None:
    """Where a pressure is free and has no start value of its own, or leaves no difference, give it a usual one."""
    steam.estimate()
    vapor.estimate()
    is_unset = not vapor.pressure.fixed and vapor.pressure.value == START_PRESSURE
    if is_unset or steam.temperature_sat.value - vapor.temperature_sat.value < 0.5:
        guess(vapor.pressure, water.saturation_pressure(steam.temperature_sat.value - _USUAL_DIFFERENCE))
        vapor.estimate()
        guess(steam.pressure, water.saturation_pressure(vapor.temperature_sat.value + _USUAL_DIFFERENCE))
        steam.estimate()
    if not steam.enth_mass.value > water.liquid_enthalpy(steam.temperature_sat.value):
        guess(steam.enth_mass, water.saturated_vapor_enthalpy(steam.temperature_sat.value))
