"""The equations that hold at one height of a tube.

Each is written once. With arrays for the four state values, the quantities compute themselves, which gives
start values. With a Pyomo variable stored under each name, the same functions give the constraints.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from idaes_filmevap.correlations import friction, heat_transfer, intermittency, thickness, water
from idaes_filmevap.correlations.juices import Juice
from idaes_filmevap.correlations.maths import GRAVITY, Number, exp, log, smooth_abs
from idaes_filmevap.property_packages import si

INTERMITTENCY, LAYERS = "intermittency", "layers"


class FilmCorrelations(NamedTuple):
    """None stands for the intermittency model, which is a pair of equations and not a function."""

    heat_transfer: heat_transfer.HeatTransferCorrelation | None
    friction: friction.FrictionCorrelation
    thickness: thickness.ThicknessCorrelation | None
    thickness_under_layers: Callable[[Number, Number, Number], Number] | None = None
    """The measured thickness, for the hypothesis of rolling layers."""
    has_heating_film: bool = True
    """False for a user's own function, which then serves the heating zone too."""

    @property
    def models(self) -> set[str]:
        """The optional parts of the film that they need."""
        is_needed = {INTERMITTENCY: None in (self.heat_transfer, self.thickness), LAYERS: self.thickness_under_layers}
        return {name for name, needed in is_needed.items() if needed}


class TubeConditions(NamedTuple):
    """What is the same at every height, in SI. Flows and the perimeter are those of all tubes together."""

    fluid: Juice
    correlations: FilmCorrelations
    diameter: Number
    perimeter: Number
    top_flow: Number
    steam_temperature: Number
    outer_resistance: Number
    """Fouling, wall and condensate together."""
    film_factor: Number = 1.0

    @classmethod
    def of(
        cls, fluid: Juice, correlations: FilmCorrelations, diameter: Number, tube_count: Number, *others: Number
    ) -> "TubeConditions":
        """Make the conditions, with the number of tubes in place of their perimeter."""
        return cls(fluid, correlations, diameter, math.pi * diameter * tube_count, *others)

    @property
    def section(self) -> Number:
        return self.perimeter * self.diameter / 4


class Quantity(cached_property):
    """A quantity of the film, with the unit and bounds of its variable."""

    unit: Any
    bounds: tuple[float | None, float | None]
    only_for: str | None


def _quantity(
    unit: Any, lower: float | None = None, upper: float | None = None, only_for: str | None = None
) -> Callable[[Callable[[Any], Number]], Any]:
    def declare(function: Callable[[Any], Number]) -> Quantity:
        quantity = Quantity(function)
        quantity.unit, quantity.bounds, quantity.only_for = unit, (lower, upper), only_for
        return quantity

    return declare


class LocalFilm:
    """The film and its vapour core. Any quantity given as a keyword is used in place of its equation."""

    flow_mass_vapor: Number
    solids_fraction: Number
    temperature: Number
    pressure: Number

    def __init__(self, tube: TubeConditions, **values: Number) -> None:
        self.tube = tube
        vars(self).update(values)

    @_quantity(si.KG_M3, 500, 2000)
    def dens_mass(self) -> Number:
        """Density of the juice"""
        return self.tube.fluid.density(self.solids_fraction, self.temperature)

    @_quantity(si.NONE, -12, 6)
    def log_visc_d(self) -> Number:
        """Natural logarithm of the juice's viscosity in Pa s"""
        return log(self.tube.fluid.viscosity(self.solids_fraction, self.temperature))

    @_quantity(si.W_MK, 0.01, 2)
    def therm_cond(self) -> Number:
        """Thermal conductivity of the juice"""
        return self.tube.fluid.conductivity(self.solids_fraction, self.temperature)

    @_quantity(si.KG_M3, 1e-3)
    def dens_mass_vapor(self) -> Number:
        """Density of the vapour"""
        return water.vapor_density(self.temperature, self.pressure)

    @_quantity(si.KG_MS, 1e-7)
    def wetting_rate(self) -> Number:
        """Wetting rate, the juice flow for each metre of tube perimeter"""
        return (self.tube.top_flow - self.flow_mass_vapor) / self.tube.perimeter

    @_quantity(si.M_S)
    def velocity(self) -> Number:
        """Velocity of the vapour over the tube's whole section"""
        return self.flow_mass_vapor / (self.dens_mass_vapor * self.tube.section)

    @_quantity(si.NONE, 1e-6, 1e6)
    def reynolds(self) -> Number:
        """Reynolds number of the film"""
        return heat_transfer.film_reynolds(self.wetting_rate, self.visc_d)

    @_quantity(si.NONE, 0.1, 1e6)
    def prandtl(self) -> Number:
        """Prandtl number of the juice"""
        return self.visc_d * self.heat_capacity / self.therm_cond

    @_quantity(si.M)
    def film_thickness(self) -> Number:
        """Mean thickness of the film"""
        correlation = self.tube.correlations.thickness
        if correlation is None:
            return self.scaled_thickness * self.viscous_length
        return correlation(self.volume_wetting_rate, self.dens_mass, self.visc_k)

    @_quantity(si.NONE)
    def friction_factor(self) -> Number:
        """Darcy friction factor between vapour and film"""
        return self.tube.correlations.friction(self.annular_flow)

    @_quantity(si.PA)
    def interfacial_shear(self) -> Number:
        """Shear stress of the vapour on the film"""
        return friction.interfacial_shear(self.friction_factor, self.dens_mass_vapor, self.velocity)

    @_quantity(si.NONE, -1e-3)
    def scaled_shear(self) -> Number:
        """Shear stress of the vapour over the weight of a film one viscous length thick"""
        return heat_transfer.scaled_shear(self.interfacial_shear, self.dens_mass, self.viscous_length)

    @_quantity(si.NONE, 0, only_for=INTERMITTENCY)
    def damping_exponent(self) -> Number:
        """Exponent by which the film's surface damps turbulence in the intermittency model"""
        return intermittency.damping_exponent(self.reynolds, self.prandtl, self.scaled_shear)

    @_quantity(si.NONE, 2e-3, only_for=INTERMITTENCY)
    def scaled_thickness(self) -> Number:
        """Thickness of the film by the intermittency model, in viscous lengths"""
        return intermittency.solve(self.reynolds, self.prandtl, self.scaled_shear).thickness

    @_quantity(si.NONE, 1e-6, intermittency.HIGHEST_PLUS_THICKNESS, only_for=INTERMITTENCY)
    def plus_thickness(self) -> Number:
        """Thickness of the film by the intermittency model, in wall units"""
        return intermittency.plus_thickness(self.scaled_thickness, self.scaled_shear)

    @_quantity(si.NONE, 0, 1.002, only_for=INTERMITTENCY)
    def gravity_share(self) -> Number:
        """Share of the wall's shear that the film's weight causes"""
        return intermittency.gravity_share(self.scaled_thickness, self.scaled_shear)

    @_quantity(si.NONE, 2e-3, intermittency.THICKEST_STILL_FILM, only_for=LAYERS)
    def still_thickness(self) -> Number:
        """Thickness of the film by the intermittency model without shear, in viscous lengths"""
        return intermittency.solve(self.reynolds, self.prandtl, 0.0).thickness

    @_quantity(si.NONE, 1e-4)
    def nusselt(self) -> Number:
        """Nusselt number of the film, on the viscous length"""
        chosen = self.tube.correlations
        if chosen.heat_transfer is not None:
            return chosen.heat_transfer(self.reynolds, self.prandtl, self.scaled_shear)
        if chosen.thickness_under_layers is None:
            return self.turbulent_film.nusselt()
        measured = chosen.thickness_under_layers(self.volume_wetting_rate, self.dens_mass, self.visc_k)
        factor = heat_transfer.rolling_layers_factor(self.still_thickness * self.viscous_length, measured)
        return factor * self.turbulent_film.nusselt()

    @_quantity(si.W_M2K, 1e-2)
    def heat_transfer_coefficient(self) -> Number:
        """Local overall heat-transfer coefficient, on the inner surface"""
        return 1 / smooth_abs(self.film_resistance + self.tube.outer_resistance)

    @_quantity(si.W_M2)
    def heat_flux(self) -> Number:
        """Heat flux through the inner surface"""
        return self.heat_transfer_coefficient * (self.tube.steam_temperature - self.temperature)

    @_quantity(si.W)
    def enth_flow(self) -> Number:
        """Enthalpy flow of juice and vapour"""
        juice = self.tube.fluid.enthalpy(self.solids_fraction, self.temperature)
        vapor = water.vapor_enthalpy(self.temperature, self.pressure)
        return (self.tube.top_flow - self.flow_mass_vapor) * juice + self.flow_mass_vapor * vapor

    @property
    def heat_capacity(self) -> Number:
        return self.tube.fluid.heat_capacity(self.solids_fraction, self.temperature)

    @property
    def surface_tension(self) -> Number:
        return smooth_abs(self.tube.fluid.surface_tension(self.solids_fraction, self.temperature))

    @cached_property
    def visc_d(self) -> Number:
        return exp(self.log_visc_d)

    @property
    def visc_k(self) -> Number:
        return self.visc_d / self.dens_mass

    @property
    def volume_wetting_rate(self) -> Number:
        return self.wetting_rate / self.dens_mass

    @property
    def viscous_length(self) -> Number:
        return heat_transfer.viscous_length(self.visc_k)

    @property
    def film_resistance(self) -> Number:
        return self.resistance_at(self.nusselt)

    def resistance_at(self, nusselt: Number) -> Number:
        """m2 K/W of the film alone."""
        return self.viscous_length / (self.tube.film_factor * nusselt * self.therm_cond)

    def heating_inertia(self, nusselt: Number) -> Number:
        """The heat capacity over the overall coefficient: the m2 that a kg/s needs for one transfer unit."""
        return self.heat_capacity * (self.resistance_at(nusselt) + self.tube.outer_resistance)

    @property
    def momentum_flux(self) -> Number:
        return self.dens_mass_vapor * self.velocity**2

    @property
    def core_force(self) -> Number:
        """Weight less friction, for each cubic metre of the core."""
        return self.dens_mass_vapor * GRAVITY - 4 * self.interfacial_shear / self.tube.diameter

    @property
    def slowness(self) -> Number:
        """Seconds for each metre of its fall."""
        return self.film_thickness / self.volume_wetting_rate

    @property
    def solids_holdup(self) -> Number:
        """kg of solids for each metre of height."""
        return self.tube.perimeter * self.film_thickness * self.dens_mass * self.solids_fraction

    @property
    def diameter(self) -> Number:
        return self.tube.diameter

    @property
    def vapor_velocity(self) -> Number:
        return self.velocity

    @property
    def vapor_density(self) -> Number:
        return self.dens_mass_vapor

    @property
    def vapor_viscosity(self) -> Number:
        return smooth_abs(water.vapor_viscosity(self.temperature, self.pressure))

    @property
    def annular_flow(self) -> friction.AnnularFlow:
        return friction.AnnularFlow(
            diameter=self.diameter,
            volume_wetting_rate=self.volume_wetting_rate,
            density=self.dens_mass,
            kinematic_viscosity=self.visc_k,
            surface_tension=self.surface_tension,
            vapor_velocity=self.velocity,
            vapor_density=self.dens_mass_vapor,
            vapor_viscosity=self.vapor_viscosity,
            thickness=self.film_thickness,
        )

    @property
    def turbulent_film(self) -> intermittency.TurbulentFilm:
        film = intermittency.TurbulentFilm(
            self.scaled_thickness, self.scaled_shear, self.prandtl, self.damping_exponent
        )
        return film.knowing(plus_thickness=self.plus_thickness, gravity_share=self.gravity_share)

    def equation(self, name: str) -> tuple[Number, Number]:
        """The two sides of the equation that determines a quantity."""
        if name == "scaled_thickness":
            return self.reynolds, self.turbulent_film.reynolds()
        if name == "still_thickness":
            return self.reynolds, intermittency.still_film(self.still_thickness, self.reynolds, self.prandtl).reynolds()
        return getattr(self, name), QUANTITIES[name].func(self)


QUANTITIES = {name: each for name, each in vars(LocalFilm).items() if isinstance(each, Quantity)}
