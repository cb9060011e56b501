"""Water and steam: short algebraic fits to IAPWS-95, on its reference state.

Temperatures are in K and pressures in Pa. The fits cover 1 kPa to 2.5 MPa and 150 K of superheat.

>>> round(saturation_temperature(101325.0) - 273.15, 2)
99.97
"""

from idaes_filmevap.correlations import water_coefficients as fit
from idaes_filmevap.correlations.maths import (
    ZERO_CELSIUS,
    Number,
    derivative,
    exp,
    invert,
    log,
    polynomial,
    smooth_abs,
    sqrt,
)

MOLAR_MASS = 0.018015
SPECIFIC_GAS_CONSTANT = 461.526
PRESSURE_RANGE = (1e3, 2.5e6)
LARGEST_SUPERHEAT = 150.0

_ENTHALPY_SLOPE = derivative(fit.LIQUID_ENTHALPY)
_DENSITY_SLOPE = derivative(fit.LIQUID_DENSITY)


def _hecto_celsius(temperature: Number) -> Number:
    return (temperature - ZERO_CELSIUS) / 100


def log_saturation_pressure(temperature: Number) -> Number:
    """The natural logarithm of the saturation pressure in Pa."""
    return polynomial(fit.LOG_SATURATION_PRESSURE, 300 / temperature - 1)


def saturation_pressure(temperature: Number) -> Number:
    """Pa."""
    return exp(log_saturation_pressure(temperature))


def saturation_temperature(pressure: Number) -> Number:
    """K. For floats and arrays; a model states the equation for the pressure instead."""
    log_pressure = log(pressure)
    antoine_guess = 46.13 + 3816.44 / (23.1964 - log_pressure)
    return invert(log_saturation_pressure, log_pressure, antoine_guess)


def liquid_enthalpy(temperature: Number) -> Number:
    """J/kg of saturated liquid."""
    return polynomial(fit.LIQUID_ENTHALPY, _hecto_celsius(temperature))


def liquid_heat_capacity(temperature: Number) -> Number:
    """J/(kg K) along the saturation line."""
    return polynomial(_ENTHALPY_SLOPE, _hecto_celsius(temperature)) / 100


def liquid_entropy(temperature: Number) -> Number:
    """J/(kg K) of saturated liquid."""
    return polynomial(fit.LIQUID_ENTROPY, _hecto_celsius(temperature))


def liquid_density(temperature: Number) -> Number:
    """kg/m3."""
    return polynomial(fit.LIQUID_DENSITY, _hecto_celsius(temperature))


def _liquid_volume(temperature: Number) -> Number:
    return 1 / smooth_abs(liquid_density(temperature))


def _thermal_expansion(temperature: Number) -> Number:
    """The rise of the liquid's specific volume with temperature, m3/(kg K)."""
    return -polynomial(_DENSITY_SLOPE, _hecto_celsius(temperature)) / 100 * _liquid_volume(temperature) ** 2


def subcooled_enthalpy(temperature: Number, pressure: Number) -> Number:
    """J/kg of liquid held above its saturation pressure."""
    per_pascal = _liquid_volume(temperature) - temperature * _thermal_expansion(temperature)
    return liquid_enthalpy(temperature) + per_pascal * (pressure - saturation_pressure(temperature))


def subcooled_entropy(temperature: Number, pressure: Number) -> Number:
    """J/(kg K) of liquid held above its saturation pressure."""
    excess_pressure = pressure - saturation_pressure(temperature)
    return liquid_entropy(temperature) - _thermal_expansion(temperature) * excess_pressure


def liquid_conductivity(temperature: Number) -> Number:
    """W/(m K)."""
    return polynomial(fit.LIQUID_CONDUCTIVITY, _hecto_celsius(temperature))


def liquid_log_viscosity(temperature: Number) -> Number:
    """The natural logarithm of the viscosity in Pa s."""
    return polynomial(fit.LIQUID_LOG_VISCOSITY, 300 / temperature - 1)


def liquid_viscosity(temperature: Number) -> Number:
    """Pa s."""
    return exp(liquid_log_viscosity(temperature))


def surface_tension(temperature: Number) -> Number:
    """N/m, by the IAPWS equation."""
    theta = 1 - temperature / 647.096
    return 0.2358 * theta**1.256 * (1 - 0.625 * theta)


def _departures(temperature: Number, pressure: Number) -> list[tuple[Number, int, int]]:
    """The terms of the residual Gibbs energy over RT, each with its powers of p and 1/T."""
    pi, tau = pressure / 1e6, 500 / temperature
    return [(c * pi**i * tau**j, i, j) for c, i, j in fit.VAPOR_DEPARTURE]


def vapor_enthalpy(temperature: Number, pressure: Number) -> Number:
    """J/kg of saturated or superheated steam."""
    h0, _, *cp = fit.VAPOR_IDEAL
    departure = sum(j * term for term, _, j in _departures(temperature, pressure))
    ideal = 500 * polynomial((h0, *cp), temperature / 500)
    return SPECIFIC_GAS_CONSTANT * (ideal + temperature * departure)


def vapor_entropy(temperature: Number, pressure: Number) -> Number:
    """J/(kg K) of saturated or superheated steam."""
    _, s0, c1, c2, c3 = fit.VAPOR_IDEAL
    theta = temperature / 500
    ideal = polynomial((s0, 2 * c2, 1.5 * c3), theta) + c1 * log(theta) - log(pressure / 1e6)
    departure = sum((j - 1) * term for term, _, j in _departures(temperature, pressure))
    return SPECIFIC_GAS_CONSTANT * (ideal + departure)


def vapor_density(temperature: Number, pressure: Number) -> Number:
    """kg/m3 of saturated or superheated steam."""
    compressibility = 1 + sum(i * term for term, i, _ in _departures(temperature, pressure))
    return pressure / (SPECIFIC_GAS_CONSTANT * temperature * smooth_abs(compressibility))


def _vapor_transport(coefficients: tuple[float, ...], temperature: Number, pressure: Number) -> Number:
    theta, pi = temperature / 500, pressure / 1e6
    *dilute, a, b, c = coefficients
    return polynomial(dilute, theta) + pi * (a * theta**-4 + b * theta**-7 + c * pi * theta**-12)


def vapor_viscosity(temperature: Number, pressure: Number) -> Number:
    """Pa s."""
    return _vapor_transport(fit.VAPOR_VISCOSITY, temperature, pressure)


def vapor_conductivity(temperature: Number, pressure: Number) -> Number:
    """W/(m K)."""
    return _vapor_transport(fit.VAPOR_CONDUCTIVITY, temperature, pressure)


def saturated_vapor_enthalpy(temperature: Number) -> Number:
    """J/kg."""
    return vapor_enthalpy(temperature, saturation_pressure(temperature))


def latent_heat(temperature: Number) -> Number:
    """J/kg."""
    return saturated_vapor_enthalpy(temperature) - liquid_enthalpy(temperature)


def speed_of_sound(temperature: Number) -> Number:
    """m/s in steam as an ideal gas with a heat-capacity ratio of 1.32."""
    return sqrt(1.32 * SPECIFIC_GAS_CONSTANT * temperature)
