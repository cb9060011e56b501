"""Where a film stops being the smooth, whole sheet that the model assumes: dry patches and bubbles."""

import math
from collections.abc import Callable

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import GRAVITY, Number, cos, sqrt

DEFAULT_CONTACT_ANGLE = math.radians(40)
"""For juice on stainless steel. Water then needs 0.09 kg/(m s), within the measured 0.065 to 0.22."""


def hartley_murgatroyd(density: Number, viscosity: Number, surface_tension: Number, angle: Number) -> Number:
    """Hartley and Murgatroyd 1964: an upper estimate of the minimum wetting rate, kg/(m s)."""
    return 1.69 * (viscosity * density / GRAVITY) ** 0.2 * (surface_tension * (1 - cos(angle))) ** 0.6


def morison(density: Number, viscosity: Number, surface_tension: Number, angle: Number) -> Number:
    """Morison, Worth and O'Dea 2006: the minimum wetting rate, kg/(m s). The coefficients are unconfirmed."""
    return 0.13 * (surface_tension * (1 - cos(angle))) ** 0.764 * density**0.255 * viscosity**-0.018


MINIMUM_WETTING: dict[str, Callable[[Number, Number, Number, Number], Number]] = {
    "hartley_murgatroyd": hartley_murgatroyd,
    "morison": morison,
}


def davis_anderson(
    heat_flux: Number,
    temperature: Number,
    surface_tension: Number,
    conductivity: Number,
    vapor_density: Number,
) -> Number:
    """Davis and Anderson 1966: the least wall superheat, K, at which bubbles can form.

    >>> round(davis_anderson(2e4, 373.15, 0.0589, 0.677, 0.598), 1)
    2.0
    """
    latent_heat = water.latent_heat(temperature)
    return sqrt(8 * surface_tension * temperature * heat_flux / (conductivity * latent_heat * vapor_density))
