"""The juice side of any vessel from which juice and its vapour leave in equilibrium."""

from typing import Any

from pyomo.environ import value

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import Number, log
from idaes_filmevap.property_packages import si
from idaes_filmevap.property_packages.si import Reader, unitless
from idaes_filmevap.unit_models.base import JUICE_PACKAGE, STEAM_PACKAGE, UnitData


class BoilingUnitData(UnitData):
    """A unit with the ports ``inlet``, ``concentrate`` and ``vapor``. The feed may come at any pressure."""

    def log_boiling_pressure(self, t: float, w: Number, temperature: Number) -> Number:
        """The logarithm of the pressure at which the juice boils here, as an expression."""
        return self.config.property_package.fluid.log_vapor_pressure(w, temperature)

    def juice_head(self, w: Number, temperature: Number, read: Reader) -> Number:
        """Pa by which the juice's own depth raises the pressure at which it boils."""
        return 0

    def boiling_temperature(self, t: float, w: Number, pressure: Number) -> Number:
        """K at which the juice boils under vapour of this pressure, for floats and arrays."""
        return self.config.property_package.numeric_fluid.boiling_temperature(w, pressure)

    def estimate_outlets(self, t: float, evaporation: float) -> float:
        """Set the outlets for this vapour flow at the vapour's present pressure. Returns the heat needed."""
        feed, product, vapor = (
            self.properties_inlet[t],
            self.properties_concentrate[t],
            self.properties_vapor[t],
        )
        feed.estimate()
        vapor.estimate()
        (flow, w), pressure = feed.flow_and_solids(), vapor.pressure.value
        w = flow * w / (flow - evaporation)
        temperature = self.boiling_temperature(t, w, pressure)
        product.guess_state(flow - evaporation, w, temperature, pressure)
        vapor.guess_state(evaporation, water.vapor_enthalpy(temperature, pressure), pressure)
        return value(product.enth_flow + vapor.enth_flow - feed.enth_flow)

    def _add_boiling(self, heat: Any = None) -> None:
        self._add_stream("inlet", JUICE_PACKAGE, inlet=True)
        self._add_stream("concentrate", JUICE_PACKAGE, inlet=False)
        self._add_stream("vapor", STEAM_PACKAGE, inlet=False)
        time = self.flowsheet().time
        feed, product, vapor = self.properties_inlet, self.properties_concentrate, self.properties_vapor

        @self.Constraint(time, self.config.property_package.component_list)
        def material_balance(b: Any, t: float, j: str) -> Any:
            evaporated = vapor[t].flow_mass if j == "H2O" else 0
            return feed[t].flow_mass_comp[j] == product[t].flow_mass_comp[j] + evaporated

        @self.Constraint(time)
        def energy_balance(b: Any, t: float) -> Any:
            supplied = 0 if heat is None else heat[t]
            return feed[t].enth_flow + supplied == product[t].enth_flow + vapor[t].enth_flow

        @self.Constraint(time, doc="The product boils at the body's pressure")
        def boiling_eqn(b: Any, t: float) -> Any:
            state = product[t].mass_frac_comp["solids"], unitless(product[t].temperature)
            pressure = unitless(vapor[t].pressure) + b.juice_head(*state, unitless)
            return log(pressure) == b.log_boiling_pressure(t, *state)

        @self.Constraint(time)
        def concentrate_pressure_eqn(b: Any, t: float) -> Any:
            return product[t].pressure == vapor[t].pressure

        @self.Constraint(time, doc="The vapour leaves at the juice's temperature, superheated")
        def vapor_enthalpy_eqn(b: Any, t: float) -> Any:
            enthalpy = water.vapor_enthalpy(unitless(product[t].temperature), unitless(vapor[t].pressure))
            return vapor[t].enth_mass == enthalpy * si.J_KG
