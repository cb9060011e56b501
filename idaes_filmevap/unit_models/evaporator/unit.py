"""The falling-film evaporator: one effect, with its tubes, sump and steam chest."""

import math
import sys
from typing import TYPE_CHECKING, Any

import pandas as pd
from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import Bool, ConfigValue, In, PositiveInt
from pyomo.environ import Var

from idaes_filmevap.correlations import equipment, film_limits, friction, heat_transfer, thickness, water
from idaes_filmevap.correlations.maths import GRAVITY, Number, smooth_abs, smooth_max
from idaes_filmevap.correlations.ranges import Departure, juice_departures, messages
from idaes_filmevap.defaults import DEFAULT_ELEMENTS, DEFAULT_WALL_CONDUCTIVITY
from idaes_filmevap.property_packages import si
from idaes_filmevap.property_packages.si import guess, unitless
from idaes_filmevap.readers import Reader, value_of
from idaes_filmevap.unit_models.base import JUICE_PACKAGE, STEAM_PACKAGE, unit_config
from idaes_filmevap.unit_models.boiling import BoilingUnitData
from idaes_filmevap.unit_models.evaporator.initializer import EvaporatorInitializer, estimate_evaporator
from idaes_filmevap.unit_models.evaporator.local_film import FilmCorrelations
from idaes_filmevap.unit_models.evaporator.profile import TubeProfile
from idaes_filmevap.unit_models.evaporator.tube import Tube
from idaes_filmevap.unit_models.steam_chest import add_steam_chest

if TYPE_CHECKING:  # declare_process_block_class defines it at run time
    FallingFilmEvaporator: Any

_CHOICES: dict[str, dict[str, Any]] = {
    "heat_transfer": heat_transfer.CORRELATIONS | {"intermittency": None, heat_transfer.ROLLING_LAYERS: None},
    "friction": friction.CORRELATIONS,
    "thickness": thickness.CORRELATIONS | {"intermittency": None},
}
_PUMP_EFFICIENCY = 0.7


def _evaporator_config() -> Any:
    config = unit_config(JUICE_PACKAGE, STEAM_PACKAGE)
    for name, default in (("heat_transfer", "intermittency"), ("friction", "petrenko"), ("thickness", None)):
        named = In(list(_CHOICES[name]))
        config.declare(
            name,
            ConfigValue(
                default=default,
                domain=lambda choice, named=named: choice if callable(choice) else named(choice),
                description=f"The film's {name} correlation: one of {', '.join(_CHOICES[name])}, or a function",
            ),
        )
    for name, default_value, domain, description in (
        (
            "minimum_wetting",
            "hartley_murgatroyd",
            In(list(film_limits.MINIMUM_WETTING)),
            "The correlation for the minimum wetting rate",
        ),
        ("elements", DEFAULT_ELEMENTS, PositiveInt, "The number of elements of the boiling zone, each of three points"),
        ("has_film_model", True, Bool, "If False, fix overall_heat_transfer_coefficient: the textbook lump"),
        ("has_given_elevation", False, Bool, "If True, fix boiling_point_elevation in place of the fluid's"),
        ("has_juice_level", False, Bool, "If True, fix juice_level: the lump boils under half its depth"),
        ("has_subcooling", False, Bool, "If True, fix condensate_subcooling"),
    ):
        config.declare(name, ConfigValue(default=default_value, domain=domain, description=description))
    return config


def _build_tube(tube: Any, t: float) -> None:
    """A rule, so that discretising a dynamic flowsheet builds the tubes at its new times."""
    unit = tube.parent_block()
    first = unit.recirculation_ratio[unit.flowsheet().time.first()]
    if first.fixed and not unit.recirculation_ratio[t].fixed:
        unit.recirculation_ratio[t].fix(first.value)
    tube.build(unit.film_correlations(), unit.config.elements)


@declare_process_block_class("FallingFilmEvaporator")
class FallingFilmEvaporatorData(BoilingUnitData):
    """One evaporator body, in whose tubes juice and vapour run down while steam condenses outside them.

    The steady model integrates the balances of mass, energy and momentum down the tubes, in the block ``tube[t]``, and
    so predicts the overall coefficient and the pressure drop. ``warnings()`` says where a solution leaves the range of
    a correlation. All variables are in SI units.

    The juice's ports are ``inlet`` and ``concentrate``. Those of water and steam are ``steam`` (the heating steam),
    ``condensate`` and ``vapor`` (the water evaporated).

    Fix these:

    - The state of ``inlet``.
    - The ``pressure`` and ``enth_mass`` of ``steam``. Its flow follows, because all of it condenses.
    - The ``pressure`` of ``vapor``.
    - ``tube_count``, ``tube_length``, ``tube_inner_diameter`` and ``wall_thickness``. For a design, fix the
      concentrate's solids fraction in place of ``tube_count``.

    These start fixed: ``fouling_resistance``, ``heat_loss_fraction`` and ``recirculation_ratio`` at 0, ``film_factor``
    at 1, ``wall_conductivity`` at 16 W/(m K), and ``contact_angle`` at 0.698 rad (40 degrees).

    Args:
        property_package: The juice's property package; by default the flowsheet's.
        steam_property_package: A ``SteamParameterBlock``.
        heat_transfer: The boiling film's correlation: "intermittency" (default), "nusselt", "chun_seban", "prost", the
            untested "rolling_layers", or a function that gives the Nusselt number from the Reynolds number, the Prandtl
            number and the scaled shear.
        friction: The correlation for friction between vapour and film: "petrenko" (default), "dry_wall", "wallis", or a
            function that gives the Darcy factor from an ``AnnularFlow``.
        thickness: The correlation for the film's thickness: "ardashev", "pryadko", "nusselt", "intermittency", or a
            function that gives it in m from the volume flow per perimeter, the density and the kinematic viscosity. The
            default is the fluid's own.
        minimum_wetting: The correlation for the minimum wetting rate: "hartley_murgatroyd" (default) or "morison".
        elements: The number of elements of the boiling zone, each of three points; by default 3.
        has_film_model: If False, the unit is the textbook lump, with no tubes, pressure drop or recirculation. Fix
            ``area`` and ``overall_heat_transfer_coefficient`` in place of the tubes.
        has_given_elevation: If True, fix ``boiling_point_elevation``, which replaces the fluid's own.
        has_juice_level: If True, fix ``juice_level``; the juice boils under half that depth. It needs
            ``has_film_model=False``.
        has_subcooling: If True, fix ``condensate_subcooling``. Otherwise the condensate leaves saturated.
    """

    CONFIG = _evaporator_config()
    default_initializer = EvaporatorInitializer
    REPORTED = (
        *("heat_duty", "area", "overall_heat_transfer_coefficient", "boiling_point_elevation", "tube_count"),
        *(
            "tube_length",
            "tube_inner_diameter",
            "recirculation_ratio",
            "wetting_rate",
            "minimum_wetting_rate",
        ),
        *("pressure_drop", "residence_time"),
    )

    def build(self) -> None:
        """Add the ports, variables and constraints that the configuration asks for."""
        super().build()
        if self.config.has_juice_level and self.config.has_film_model:
            raise ConfigurationError(f"{self.name}: a falling film has no juice level; set has_film_model=False")
        self._add_heat_transfer()
        self._add_boiling(self.heat_duty)
        subcooling = self.component("condensate_subcooling")
        add_steam_chest(self, lambda t: self.heat_duty[t] / (1 - self.heat_loss_fraction), subcooling)
        self._add_overall_coefficient()
        if self.config.has_film_model:
            self._add_geometry()
            self._add_recirculation()
            self._add_tubes()

    def profiles(self, time_point: float = 0) -> pd.DataFrame:
        """Tabulate the solved profiles down the tubes.

        Args:
            time_point: The time point of the flowsheet.

        Returns:
            A row for each axial point from the top down, with the unit in each column's name.

        Raises:
            ConfigurationError: The unit has no film model.
        """
        if not self.config.has_film_model:
            raise ConfigurationError(f"{self.name} has a given coefficient, and so no profiles")
        return TubeProfile.of(self.tube[time_point]).frame()

    def warnings(self, time_point: float | None = None) -> list[str]:
        """List where the solved unit leaves the range of its fluid or of a correlation, or wets its tubes too little.

        Args:
            time_point: The time point to check; by default all of them.
        """
        if time_point is None:
            times = self.flowsheet().time
            return [f"at time {t:g}, " * (len(times) > 1) + text for t in times for text in self.warnings(t)]
        if self.config.has_film_model:
            return TubeProfile.of(self.tube[time_point]).warnings()
        return messages(self.product_departures(time_point))

    def product_departures(self, time_point: float = 0) -> list[Departure]:
        """List, as data, where the concentrate leaves its fluid's range at a time point."""
        product, fluid = self.properties_concentrate[time_point], self.config.property_package.numeric_fluid
        return juice_departures(fluid, product.mass_frac_comp["solids"].value, product.temperature.value)

    def report(self, time_point: float = 0, dof: bool = False, ostream: Any = None, prefix: str = "") -> None:
        """Print IDAES's report of the unit, followed by its ``warnings``.

        Args:
            time_point: The time point to report.
            dof: Whether to show the degrees of freedom too.
            ostream: The stream to write to; by default standard output.
            prefix: The text to put before each line.
        """
        super().report(time_point, dof, ostream, prefix)
        for warning in self.warnings(time_point):
            print(f"{prefix}Warning: {warning}", file=ostream or sys.stdout)

    def hold_wetting_rate(self, least: Any) -> None:
        """Free ``recirculation_ratio``, and add a constraint that recirculates just enough to wet the tubes.

        Args:
            least: The least wetting rate at the foot of the tubes, with Pyomo units of kg/(m s). It may be an
                expression, such as ``1.5 * unit.minimum_wetting_rate[0]``.
        """
        self.recirculation_ratio.unfix()

        @self.Constraint(
            self.flowsheet().time, doc="The recirculation makes up what the concentrate lacks of the held wetting rate"
        )
        def recirculation_eqn(b: Any, t: float) -> Any:
            product = b.properties_concentrate[t].flow_mass
            shortfall = least * b.perimeter / si.KG_S / smooth_abs(product / si.KG_S) - 1
            return b.recirculation_flow[t] == product * smooth_max(shortfall, 0.0, 1e-3)

    def estimate_tube_count(self) -> None:
        """Give a free tube count the value that the present area needs."""
        guess(self.tube_count, self.area.value / (math.pi * self.tube_inner_diameter.value * self.tube_length.value))

    def estimate(self) -> None:
        for t in self.flowsheet().time:
            estimate_evaporator(self, t)

    def initialization_candidates(self) -> list[Any]:
        candidates = []
        for t in self.flowsheet().time:
            steam = self.properties_steam[t]
            candidates += [*self.properties_inlet[t].state_variables(), steam.enth_mass, steam.pressure]
        if self.config.has_film_model:
            candidates += [self.tube_inner_diameter, self.wall_thickness, self.wall_conductivity]
            candidates += [
                self.fouling_resistance,
                self.film_factor,
                *self.recirculation_ratio.values(),
                self.tube_length,
            ]
        size = self.tube_count if self.config.has_film_model else self.area
        return [*candidates, *(state.pressure for state in self.properties_vapor.values()), size]

    def fix_initialization_states(self) -> None:
        self._free_arriving_steam()
        # A variable that is about to be held needs a sensible value first.
        self.estimate()
        super().fix_initialization_states()

    def _free_arriving_steam(self) -> None:
        """Pyomo's sequential decomposition fixes all that an Arc brings, but the tubes decide the steam's flow."""
        if self.steam.sources():
            self.steam.flow_mass.unfix()

    def log_boiling_pressure(self, t: float, w: Number, temperature: Number) -> Number:
        if self.config.has_given_elevation:
            return water.log_saturation_pressure(temperature - unitless(self.boiling_point_elevation[t]))
        return super().log_boiling_pressure(t, w, temperature)

    def juice_head(self, w: Number, temperature: Number, read: Reader) -> Number:
        if not self.config.has_juice_level:
            return 0
        density = self.config.property_package.fluid_for(read).density(w, temperature)
        return equipment.mean_head(density, read(self.juice_level))

    def boiling_temperature(self, t: float, w: Number, pressure: Number) -> Number:
        if self.config.has_juice_level:
            pressure = pressure + self.juice_head(w, water.saturation_temperature(pressure), value_of)
        if self.config.has_given_elevation:
            return water.saturation_temperature(pressure) + self.boiling_point_elevation[t].value
        return super().boiling_temperature(t, w, pressure)

    def least_wetting_rate(self, t: float, read: Reader) -> Number:
        """Calculate the wetting rate in kg/(m s) below which the film may break at the foot of the tubes.

        Args:
            t: The time point.
            read: ``readers.value_of`` for a number, or ``si.unitless`` for an expression.
        """
        fluid, product = self.config.property_package.fluid_for(read), self.properties_concentrate[t]
        state = read(product.mass_frac_comp["solids"]), read(product.temperature)
        density, viscosity, tension = (
            smooth_abs(f(*state)) for f in (fluid.density, fluid.viscosity, fluid.surface_tension)
        )
        correlation = film_limits.MINIMUM_WETTING[self.config.minimum_wetting]
        return correlation(density, viscosity, tension, read(self.contact_angle))

    def correlation_names(self) -> dict[str, str]:
        """Return the names of the correlations for heat transfer, friction and thickness. A function is "custom"."""
        return {kind: "custom" if callable(choice) else choice for kind, choice in self._choices().items()}

    def film_correlations(self) -> FilmCorrelations:
        """Return the correlations for heat transfer, friction and thickness, as functions."""
        choices = self._choices().items()
        chosen = FilmCorrelations(**{kind: each if callable(each) else _CHOICES[kind][each] for kind, each in choices})
        if self.config.heat_transfer != heat_transfer.ROLLING_LAYERS:
            return chosen._replace(has_heating_film=not callable(self.config.heat_transfer))
        own = self.config.property_package.config.fluid.thickness_correlation
        return chosen._replace(thickness_under_layers=thickness.measured(own))

    def _choices(self) -> dict[str, Any]:
        own_thickness = self.config.property_package.config.fluid.thickness_correlation
        return {kind: self.config[kind] or own_thickness for kind in _CHOICES}

    def _add_heat_transfer(self) -> None:
        time = self.flowsheet().time
        self.heat_duty = Var(time, initialize=1e6, units=si.W, doc="Heat duty")
        self.area = Var(initialize=100.0, bounds=(0, None), units=si.M2, doc="Inner surface")
        self.overall_heat_transfer_coefficient = Var(
            time, initialize=1500.0, bounds=(0, None), units=si.W_M2K, doc="Overall coefficient"
        )
        self.boiling_point_elevation = Var(
            time, initialize=1.0, bounds=(-1, 60), units=si.K, doc="Boiling-point elevation"
        )
        self.heat_loss_fraction = Var(
            initialize=0.0, bounds=(0, 0.9), doc="Share of the heating steam's heat that is lost"
        )
        self.heat_loss_fraction.fix()
        if self.config.has_juice_level:
            self.juice_level = Var(initialize=0.0, bounds=(0, None), units=si.M, doc="Depth of the juice in the body")
        if self.config.has_subcooling:
            self.condensate_subcooling = Var(
                initialize=0.0, units=si.K, doc="Subcooling of the condensate below saturation"
            )

    def _add_overall_coefficient(self) -> None:
        @self.Constraint(
            self.flowsheet().time, doc="Duty = coefficient x area x (steam's saturation - concentrate's temperature)"
        )
        def heat_transfer_eqn(b: Any, t: float) -> Any:
            difference = b.properties_steam[t].temperature_sat - b.properties_concentrate[t].temperature
            return b.heat_duty[t] == b.overall_heat_transfer_coefficient[t] * b.area * difference

        @self.Constraint(
            self.flowsheet().time, doc="The concentrate is hotter than the vapour's saturation by the elevation"
        )
        def boiling_point_elevation_eqn(b: Any, t: float) -> Any:
            saturation = b.properties_vapor[t].temperature_sat
            return b.properties_concentrate[t].temperature == saturation + b.boiling_point_elevation[t]

        if self.config.has_given_elevation:
            # With a level, the head adds to the given elevation; without one, the two equations say the same.
            self.del_component("boiling_point_elevation_eqn" if self.config.has_juice_level else "boiling_eqn")

    def _add_geometry(self) -> None:
        self.tube_count = Var(initialize=100.0, bounds=(1e-4, 1e9), units=si.NONE, doc="Number of tubes")
        self.tube_length = Var(initialize=9.0, bounds=(0, None), units=si.M, doc="Tube length")
        self.tube_inner_diameter = Var(initialize=0.033, bounds=(1e-3, 1), units=si.M, doc="Tube inner diameter")
        self.wall_thickness = Var(initialize=0.0015, bounds=(0, 0.1), units=si.M, doc="Thickness of the tube wall")
        self.wall_conductivity = Var(
            initialize=DEFAULT_WALL_CONDUCTIVITY,
            bounds=(0.01, None),
            units=si.W_MK,
            doc="Thermal conductivity of the tube wall",
        )
        self.fouling_resistance = Var(initialize=0.0, units=si.M2K_W, doc="Fouling resistance, on the inner surface")
        self.contact_angle = Var(
            initialize=film_limits.DEFAULT_CONTACT_ANGLE,
            bounds=(0, 1.6),
            units=si.NONE,
            doc="Contact angle of the juice on the tube wall, in radians",
        )
        self.film_factor = Var(
            initialize=1.0, bounds=(0.01, 100), doc="Multiplier of the film's heat-transfer coefficient"
        )
        for variable in (self.wall_conductivity, self.fouling_resistance, self.contact_angle, self.film_factor):
            variable.fix()

        @self.Expression(doc="Wetted perimeter of all tubes")
        def perimeter(b: Any) -> Any:
            return math.pi * b.tube_inner_diameter * b.tube_count

        @self.Constraint(doc="The area is the inner surface of all tubes")
        def area_eqn(b: Any) -> Any:
            return b.area == b.perimeter * b.tube_length

    def _add_recirculation(self) -> None:
        time = self.flowsheet().time
        self.recirculation_ratio = Var(time, initialize=0.0, bounds=(-0.5, None), doc="Recirculation per feed")
        self.recirculation_ratio.fix()

        @self.Expression(time, doc="Flow of concentrate that returns from the sump to the top of the tubes")
        def recirculation_flow(b: Any, t: float) -> Any:
            return b.recirculation_ratio[t] * b.properties_inlet[t].flow_mass

        @self.Expression(time, doc="Minimum wetting rate")
        def minimum_wetting_rate(b: Any, t: float) -> Any:
            return b.least_wetting_rate(t, unitless) * si.KG_MS

        @self.Expression(time, doc="Power of the recirculation pump, which is left out of the energy balance")
        def recirculation_power(b: Any, t: float) -> Any:
            return b.recirculation_flow[t] * GRAVITY * si.M_S2 * b.tube_length / _PUMP_EFFICIENCY

    def _add_tubes(self) -> None:
        time = self.flowsheet().time
        self.tube = Tube(time, rule=_build_tube)

        @self.Expression(time, doc="Wetting rate at the foot")
        def wetting_rate(b: Any, t: float) -> Any:
            return b.tube[t].foot_wetting_rate

        @self.Expression(time, doc="Pressure drop")
        def pressure_drop(b: Any, t: float) -> Any:
            return b.tube[t].pressure_drop

        @self.Expression(time, doc="Residence time in the tubes")
        def residence_time(b: Any, t: float) -> Any:
            return b.tube[t].residence_time
