"""The juice side of any vessel from which juice and its vapour leave in equilibrium."""

from typing import Any

from pyomo.environ import value

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import Number, log
from idaes_filmevap.property_packages import si
from idaes_filmevap.property_packages.si import unitless
from idaes_filmevap.readers import Reader
from idaes_filmevap.unit_models.base import JUICE_PACKAGE, STEAM_PACKAGE, UnitData


class BoilingUnitData(UnitData):
    """A unit with the ports ``inlet``, ``concentrate`` and ``vapor``. The feed may come at any pressure."""

    def log_boiling_pressure(self, t: float, w: Number, temperature: Number) -> Number:
        """Express the natural logarithm of the pressure in Pa at which the juice boils in this unit.

        Args:
            t: The time point.
            w: The solids mass fraction, Brix/100.
            temperature: The juice's temperature in K.
        """
        return self.config.property_package.fluid.log_vapor_pressure(w, temperature)

    def juice_head(self, w: Number, temperature: Number, read: Reader) -> Number:
        """Calculate the Pa by which the juice's own depth raises the pressure at which it boils; 0 without a level.

        Args:
            w: The solids mass fraction, Brix/100.
            temperature: The juice's temperature in K.
            read: ``readers.value_of`` for a number, or ``si.unitless`` for an expression.
        """
        return 0

    def boiling_temperature(self, t: float, w: Number, pressure: Number) -> Number:
        """Calculate the temperature in K at which the juice boils in this unit, for floats and arrays.

        Args:
            t: The time point.
            w: The solids mass fraction, Brix/100.
            pressure: The pressure of the vapour above the juice, in Pa.
        """
        return self.config.property_package.numeric_fluid.boiling_temperature(w, pressure)

    def estimate_outlets(self, t: float, evaporation: float) -> float:
        """Give the outlets start values for a flow of vapour, at the vapour's present pressure.

        Args:
            t: The time point.
            evaporation: The flow of vapour, in kg/s.

        Returns:
            The heat that this needs, in W.
        """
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

        @self.Constraint(
            time,
            self.config.property_package.component_list,
            doc="The feed's water and solids leave as concentrate and vapour",
        )
        def material_balance(b: Any, t: float, j: str) -> Any:
            evaporated = vapor[t].flow_mass if j == "H2O" else 0
            return feed[t].flow_mass_comp[j] == product[t].flow_mass_comp[j] + evaporated

        @self.Constraint(time, doc="The feed's enthalpy and any heat duty leave with the concentrate and the vapour")
        def energy_balance(b: Any, t: float) -> Any:
            supplied = 0 if heat is None else heat[t]
            return feed[t].enth_flow + supplied == product[t].enth_flow + vapor[t].enth_flow

        @self.Constraint(time, doc="The concentrate boils at the vapour's pressure, plus the head of any juice level")
        def boiling_eqn(b: Any, t: float) -> Any:
            state = product[t].mass_frac_comp["solids"], unitless(product[t].temperature)
            pressure = unitless(vapor[t].pressure) + b.juice_head(*state, unitless)
            return log(pressure) == b.log_boiling_pressure(t, *state)

        @self.Constraint(time, doc="The concentrate leaves at the vapour's pressure")
        def concentrate_pressure_eqn(b: Any, t: float) -> Any:
            return product[t].pressure == vapor[t].pressure

        @self.Constraint(time, doc="The vapour leaves superheated, at the concentrate's temperature")
        def vapor_enthalpy_eqn(b: Any, t: float) -> Any:
            enthalpy = water.vapor_enthalpy(unitless(product[t].temperature), unitless(vapor[t].pressure))
            return vapor[t].enth_mass == enthalpy * si.J_KG
