"""Juices as sets of correlations in the solids mass fraction ``w`` and the temperature in K.

A new fluid is a subclass of :class:`Juice`. Its float fields become parameters of the property package.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import (
    GAS_CONSTANT,
    ZERO_CELSIUS,
    Number,
    exp,
    invert,
    log,
    polynomial,
)

LN10 = math.log(10)
HIGHEST_SOLIDS_FRACTION = 0.8
"""No juice is modelled beyond this: the viscosity equations run to a pole."""

# ICUMSA's density of sucrose solutions over water's: rows are powers of (t - 20)/100, columns of w from 1.
_ICUMSA = (
    (385.1761, 135.3705, 40.9299, -3.9643, 13.4853, -17.2890),
    (-46.2720, -7.1720, 1.1597, 5.1126, 17.5254),
    (59.7712, 7.2491, 12.3630, -35.4791),
    (-47.2207, -21.6977, 27.6301),
    (18.3184, 12.3081),
)


@dataclass(frozen=True, kw_only=True)
class Juice(ABC):
    """Water with dissolved solids. The methods that are not abstract default to those of sucrose."""

    name: ClassVar[str] = "juice"
    thickness_correlation: ClassVar[str] = "ardashev"
    highest_brix: ClassVar[float] = 80.0
    celsius_range: ClassVar[tuple[float, float]] = (10.0, 140.0)
    lowest_brix: ClassVar[float] = 0.0
    lowest_purity: ClassVar[float] = 80.0

    given_heat_capacity: tuple[float, ...] | None = None
    """Polynomial in w, J/(kg K), in place of the fluid's own; then h = cp t, with t in degC."""
    given_elevation: tuple[float, ...] | None = None
    """Polynomial in w, K, in place of the fluid's own boiling-point elevation."""
    given_surface_tension: Number | None = None
    """N/m, in place of the fluid's own."""

    @abstractmethod
    def viscosity(self, w: Number, temperature: Number) -> Number:
        """Pa s."""

    @abstractmethod
    def log_water_activity(self, w: Number, temperature: Number) -> Number:
        """The natural logarithm of the water activity."""

    def solids_molar_mass(self) -> Number:
        """kg/mol."""
        return 0.3423

    def solids_heat_capacity_at_zero(self) -> Number:
        """J/(kg K) of the dissolved solids at 0 degC."""
        return 1216.8 + 460.0

    def density(self, w: Number, temperature: Number) -> Number:
        """kg/m3, by ICUMSA's equation."""
        rows = [polynomial(row, w) for row in _ICUMSA]
        return water.liquid_density(temperature) + w * polynomial(rows, (temperature - 293.15) / 100)

    def enthalpy(self, w: Number, temperature: Number) -> Number:
        """J/kg, after Bubnik et al. on real water, without heat of dilution."""
        t = temperature - ZERO_CELSIUS
        if self.given_heat_capacity is not None:
            return polynomial(self.given_heat_capacity, w) * t
        solids = (self.solids_heat_capacity_at_zero() + 3.75 * t) * t
        return (1 - w) * water.liquid_enthalpy(temperature) + w * solids

    def heat_capacity(self, w: Number, temperature: Number) -> Number:
        """J/(kg K). It is the slope of the enthalpy over one kelvin, so a new fluid cannot contradict it."""
        return self.enthalpy(w, temperature + 0.5) - self.enthalpy(w, temperature - 0.5)

    def conductivity(self, w: Number, temperature: Number) -> Number:
        """W/(m K), by Riedel's ratio on real water."""
        return water.liquid_conductivity(temperature) * (1 - 0.54 * w)

    def surface_tension(self, w: Number, temperature: Number) -> Number:
        """N/m."""
        if self.given_surface_tension is not None:
            return self.given_surface_tension
        return water.surface_tension(temperature) + 0.006 * w

    def purity_percent(self) -> Number | None:
        """The sucrose in its solids, or None for a juice that has no purity."""
        return None

    def supersaturation(self, w: Number, temperature: Number) -> Number:
        """Its solute over the saturated amount. A juice that can crystallise overrides this."""
        raise NotImplementedError

    def inversion_rate(self, w: Number, temperature: Number, ph: Number) -> Number:
        """1/s. A juice whose sucrose is of value overrides this."""
        raise NotImplementedError

    @classmethod
    def has_own(cls, method: str) -> bool:
        """Whether it overrides a method. That is how to ask if it has a supersaturation, say."""
        return getattr(cls, method) is not getattr(Juice, method)

    def solids_mole_fraction(self, w: Number) -> Number:
        """The solids' share of all molecules."""
        solids = w / self.solids_molar_mass()
        return solids / (solids + (1 - w) / water.MOLAR_MASS)

    def log_vapor_pressure(self, w: Number, temperature: Number) -> Number:
        """The natural logarithm of the pressure, in Pa, at which the juice boils."""
        if self.given_elevation is not None:
            return water.log_saturation_pressure(temperature - polynomial(self.given_elevation, w))
        return self.log_water_activity(w, temperature) + water.log_saturation_pressure(temperature)

    def boiling_temperature(self, w: Number, pressure: Number) -> Number:
        """K. For floats and arrays; a model states the equation for the pressure instead."""
        guess = water.saturation_temperature(pressure) + 12 * w**3
        return invert(lambda t: self.log_vapor_pressure(w, t), log(pressure), guess)

    def temperature_at(self, w: Number, enthalpy: Number) -> Number:
        """K of juice with this enthalpy. For floats and arrays."""
        return invert(lambda t: self.enthalpy(w, t), enthalpy, ZERO_CELSIUS + enthalpy / 3500)


@dataclass(frozen=True, kw_only=True)
class SugarSolution(Juice):
    """Sucrose with non-sugars: 0 to 80 Brix, purity 80 to 100, 10 to 140 degC.

    >>> round(SugarSolution().boiling_temperature(0.7, 101325.0) - water.saturation_temperature(101325.0), 2)
    4.99
    """

    name: ClassVar[str] = "sugar"

    purity: Number = 100.0
    """Sucrose as a percentage of the solids."""

    def purity_percent(self) -> Number:
        return self.purity

    def solids_molar_mass(self) -> Number:
        q = self.purity / 100
        return 1 / (q / super().solids_molar_mass() + (1 - q) / 0.250)

    def solids_heat_capacity_at_zero(self) -> Number:
        return super().solids_heat_capacity_at_zero() - 4.6 * (100 - self.purity)

    def viscosity(self, w: Number, temperature: Number) -> Number:
        """Genotelle's equation, anchored to real water, for which it reads 16 % high at 135 degC."""
        q, t = self.purity / 100, temperature - ZERO_CELSIUS
        v = w * (0.962 + 0.038 * q)
        n = v / (19 - 18 * v)
        phi = (30 - t) / (91 + t)
        log_water = LN10 * (1.1 * phi - 0.114 - 3)
        # n**1.25 has no second derivative in pure water; the tiny addend gives it one.
        log_ratio = LN10 * (22.46 * n + phi * 43.1 * (0.85 + 0.15 * q) * (n**2 + 1e-20) ** 0.625)
        anchor = (1 - w) ** 2 * (water.liquid_log_viscosity(temperature) - log_water)
        return exp(log_water + log_ratio + anchor)

    def log_water_activity(self, w: Number, temperature: Number) -> Number:
        """Starzak and Peacock 1997, with the non-sugars counted by their molar mass."""
        x = self.solids_mole_fraction(w)
        return log(1 - x) - 17638 / (GAS_CONSTANT * temperature) * x**2 * (1 - 1.0038 * x - 0.24653 * x**2)

    def supersaturation(self, w: Number, temperature: Number) -> Number:
        """Sucrose per water over its saturated value: Vavrinecz's solubility, which holds to 100 degC."""
        q = self.purity / 100
        percent = polynomial((64.447, 0.08222, 1.6169e-3, -1.558e-6, -4.63e-8), temperature - ZERO_CELSIUS)
        non_sugars = w * (1 - q) / (1 - w)
        saturation_coefficient = 0.194 * non_sugars + 0.771 + 0.229 * exp(-1.8 * non_sugars)
        return w * q / (1 - w) / (percent / (100 - percent) * saturation_coefficient)

    def inversion_rate(self, w: Number, temperature: Number, ph: Number) -> Number:
        """1/s, first order, by Vukov. The pH is that at process temperature."""
        water_content = (1 - w) * self.density(w, temperature) / 1000
        return water_content * exp(LN10 * (16.91 - 5670 / temperature - ph)) / 60


@dataclass(frozen=True, kw_only=True)
class AppleJuice(Juice):
    """Clarified apple juice, from the literature: 0 to 75 Brix, 10 to 105 degC."""

    name: ClassVar[str] = "apple"
    thickness_correlation: ClassVar[str] = "pryadko"
    highest_brix: ClassVar[float] = 75.0
    celsius_range: ClassVar[tuple[float, float]] = (10.0, 105.0)

    def solids_molar_mass(self) -> Number:
        return 0.194

    def viscosity(self, w: Number, temperature: Number) -> Number:
        """Constenla, Lozano and Crapiste 1989; the coefficients are unconfirmed."""
        a = -0.25801 + 817.11 / temperature
        b = 1.8909 - 3.0212e-3 * temperature
        return exp(water.liquid_log_viscosity(temperature) + a * w / (1 - b * w))

    def log_water_activity(self, w: Number, temperature: Number) -> Number:
        """Norrish's equation, with the constants of a blend of fructose, glucose and sucrose."""
        return norrish(self.solids_mole_fraction(w), temperature, 2.55)


def norrish(x: Number, temperature: Number, constant: Number) -> Number:
    """The logarithm of the water activity, from the solids' mole fraction and Norrish's constant at 25 degC."""
    return log(1 - x) - constant * 298.15 / temperature * x**2


def relative_damage_rate(temperature: Number, reference: Number, activation_energy: Number) -> Number:
    """How many times faster heat damage runs than at the reference temperature; energy in J/mol."""
    return exp(-activation_energy / GAS_CONSTANT * (1 / temperature - 1 / reference))
