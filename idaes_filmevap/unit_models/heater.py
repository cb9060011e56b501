"""A juice heater. IDAES's own HeatExchanger would count the steam's superheat as temperature difference."""

from typing import TYPE_CHECKING, Any

import numpy as np
from idaes.core import declare_process_block_class
from pyomo.environ import Var, value

from idaes_filmevap.correlations.maths import Number, exp, log, smooth_abs, smooth_max
from idaes_filmevap.correlations.ranges import Departure, juice_departures, messages
from idaes_filmevap.property_packages import si
from idaes_filmevap.property_packages.si import guess
from idaes_filmevap.readers import Reader, value_of
from idaes_filmevap.unit_models.base import JUICE_PACKAGE, STEAM_PACKAGE, UnitData, unit_config
from idaes_filmevap.unit_models.steam_chest import add_steam_chest, estimate_steam_chest

if TYPE_CHECKING:  # declare_process_block_class defines it at run time
    JuiceHeater: Any

CORNER = 3e-3
"""K over which a heater passes from heating to standing idle."""
_LEAST_APPROACH = 0.01
"""K. A heater that is asked for more than its vapour can give is sized as if it came this near."""


@declare_process_block_class("JuiceHeater")
class JuiceHeaterData(UnitData):
    """A heater in which condensing steam heats juice, which stays liquid and keeps its pressure.

    The juice's ports are ``inlet`` and ``outlet``. The steam enters by ``steam``, and leaves saturated by
    ``condensate``. Its superheat adds to the duty, but not to the temperature difference.

    Fix the state of ``inlet``, the ``pressure`` and ``enth_mass`` of ``steam``, and one of the outlet's temperature,
    ``approach`` (K) and ``heat_duty`` (W). The steam's flow follows. ``required_area`` then gives the surface for a
    coefficient. To rate a heater of given size, call ``add_surface``.

    Args:
        property_package: The juice's property package; by default the flowsheet's.
        steam_property_package: A ``SteamParameterBlock``.
    """

    CONFIG = unit_config(JUICE_PACKAGE, STEAM_PACKAGE)
    REPORTED = ("heat_duty", "approach", "area", "overall_heat_transfer_coefficient")

    def build(self) -> None:
        """Add the ports, variables and constraints."""
        super().build()
        time = self.flowsheet().time
        self.heat_duty = Var(time, initialize=1e5, units=si.W, doc="Heat duty")
        self.approach = Var(time, initialize=5.0, units=si.K, doc="Steam temperature less the outlet's")
        self._add_stream("inlet", JUICE_PACKAGE, inlet=True)
        self._add_stream("outlet", JUICE_PACKAGE, inlet=False)
        add_steam_chest(self, lambda t: self.heat_duty[t])
        inlet, outlet = self.properties_inlet, self.properties_outlet

        @self.Constraint(
            time, self.config.property_package.component_list, doc="The juice's water and solids pass through unchanged"
        )
        def material_balance(b: Any, t: float, j: str) -> Any:
            return outlet[t].flow_mass_comp[j] == inlet[t].flow_mass_comp[j]

        @self.Constraint(time, doc="The juice keeps its pressure")
        def pressure_balance(b: Any, t: float) -> Any:
            return outlet[t].pressure == inlet[t].pressure

        @self.Constraint(time, doc="The heat duty raises the juice's enthalpy flow")
        def energy_balance(b: Any, t: float) -> Any:
            return outlet[t].enth_flow == inlet[t].enth_flow + b.heat_duty[t]

        @self.Constraint(time, doc="The approach is the steam's saturation temperature less the outlet's temperature")
        def approach_eqn(b: Any, t: float) -> Any:
            return b.approach[t] == b.properties_steam[t].temperature_sat - outlet[t].temperature

    def add_coefficient(self) -> None:
        """Add ``overall_heat_transfer_coefficient`` in W/(m2 K). Fix it to cost a heater of given duty."""
        self.overall_heat_transfer_coefficient = Var(
            initialize=1500.0, bounds=(0, None), units=si.W_M2K, doc="Overall coefficient"
        )

    def add_surface(self, can_idle: bool = False) -> None:
        """Add ``area`` in m2, ``overall_heat_transfer_coefficient`` in W/(m2 K), and the equation for the duty.

        To rate the heater, fix both in place of the outlet's temperature.

        Args:
            can_idle: Whether juice that is hotter than the steam passes unchanged, where it would otherwise be cooled.
        """
        self.area = Var(initialize=50.0, bounds=(0, None), units=si.M2, doc="Surface")
        self.add_coefficient()

        @self.Constraint(self.flowsheet().time, doc="The juice nears the steam's temperature exponentially")
        def heat_transfer_eqn(b: Any, t: float) -> Any:
            inlet, outlet = b.properties_inlet[t], b.properties_outlet[t]
            capacity = inlet.flow_mass * (inlet.cp_mass + outlet.cp_mass) / 2
            first_difference = b.properties_steam[t].temperature_sat - inlet.temperature
            remaining = exp(-b.overall_heat_transfer_coefficient * b.area / capacity)
            if can_idle:
                driving = smooth_max(first_difference / si.K, 0.0, CORNER) * si.K
                return b.approach[t] == first_difference - driving * (1 - remaining)
            return b.approach[t] == first_difference * remaining

    def required_area(self, coefficient: Number, t: float = 0, read: Reader = value_of) -> Number:
        """Calculate the surface in m2 that the duty needs, by the logarithmic mean temperature difference.

        Args:
            coefficient: The overall heat-transfer coefficient, in W/(m2 K).
            t: The time point.
            read: ``readers.value_of`` for a number at the present values, or ``si.unitless`` for an expression.
        """
        inlet, fluid = self.properties_inlet[t], self.config.property_package.fluid_for(read)
        w, cold = read(inlet.mass_frac_comp["solids"]), read(inlet.temperature)
        hot = read(self.properties_outlet[t].temperature)
        # Simpson's rule gives the duty over the rise, without dividing by a rise that may be zero.
        weighted = ((1, cold), (4, (cold + hot) / 2), (1, hot))
        heat_capacity = sum(weight * fluid.heat_capacity(w, temperature) for weight, temperature in weighted) / 6
        flow, approach = sum(map(read, inlet.flow_mass_comp.values())), read(self.approach[t])
        first, last = (smooth_max(each, _LEAST_APPROACH, 1e-4) for each in (approach + hot - cold, approach))
        return flow * heat_capacity * log(smooth_abs(first / last)) / coefficient

    def warnings(self, t: float = 0) -> list[str]:
        """List, as text, where the solved juice leaves its fluid's range at the time point ``t``."""
        return messages(self.departures(t))

    def departures(self, t: float = 0) -> list[Departure]:
        """List, as data, where the solved juice leaves its fluid's range at the time point ``t``."""
        inlet, outlet = self.properties_inlet[t], self.properties_outlet[t]
        temperatures = np.array([inlet.temperature.value, outlet.temperature.value])
        return juice_departures(self.config.property_package.numeric_fluid, inlet.flow_and_solids()[1], temperatures)

    def initialization_candidates(self) -> list[Any]:
        candidates = []
        for t in self.flowsheet().time:
            steam = self.properties_steam[t]
            candidates += [*self.properties_inlet[t].state_variables(), steam.enth_mass, steam.pressure]
        return candidates + list(self.approach.values())

    def estimate(self) -> None:
        for t in self.flowsheet().time:
            inlet, outlet, steam = (
                self.properties_inlet[t],
                self.properties_outlet[t],
                self.properties_steam[t],
            )
            inlet.estimate()
            steam.estimate()
            temperature = steam.temperature_sat.value - self.approach[t].value
            outlet.guess_state(*inlet.flow_and_solids(), temperature, inlet.pressure.value)
            guess(self.approach[t], steam.temperature_sat.value - outlet.temperature.value)
            guess(self.heat_duty[t], value(outlet.enth_flow - inlet.enth_flow))
            estimate_steam_chest(self, t, self.heat_duty[t].value)
