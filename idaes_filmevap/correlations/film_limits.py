"""Where a film stops being the smooth, whole sheet that the model assumes: dry patches and bubbles."""

import math
from collections.abc import Callable

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import GRAVITY, Number, cos, sqrt

DEFAULT_CONTACT_ANGLE = math.radians(40)
"""For juice on stainless steel. Water then needs 0.09 kg/(m s), within the measured 0.065 to 0.22."""
MEASURED_OVER_ESTIMATE = 1.45
"""Measured minimum wetting rates, of water on steel, over Hartley and Murgatroyd's at that angle, on average."""
MORISON_ANGLES = (64.0, 98.0)
"""The contact angles, in degrees, at which Morison's formula was measured."""


def hartley_murgatroyd(density: Number, viscosity: Number, surface_tension: Number, angle: Number) -> Number:
    """Hartley and Murgatroyd 1964: the minimum wetting rate by a balance of forces, kg/(m s)."""
    return 1.69 * (viscosity * density / GRAVITY) ** 0.2 * (surface_tension * (1 - cos(angle))) ** 0.6


def morison(density: Number, viscosity: Number, surface_tension: Number, angle: Number) -> Number:
    """Morison, Worth and O'Dea 2006: the minimum wetting rate, kg/(m s). The coefficients are unconfirmed."""
    return 0.13 * (surface_tension * (1 - cos(angle))) ** 0.764 * density**0.255 * viscosity**-0.018


MINIMUM_WETTING: dict[str, Callable[[Number, Number, Number, Number], Number]] = {
    "hartley_murgatroyd": hartley_murgatroyd,
    "morison": morison,
}


def morison_doubt(angle: float) -> str | None:
    """Say so if a contact angle, in radians, is one at which Morison's formula was not measured."""
    (low, high), degrees = MORISON_ANGLES, math.degrees(angle)
    if low - 1e-6 <= degrees <= high + 1e-6:
        return None
    return (
        f"Morison's minimum wetting rate was measured at contact angles of {low:g} to {high:g} deg, and is used at "
        f"{degrees:.3g}. At 40 deg it gives a third of what water needs on steel"
    )


def thin_margin(factor: float) -> str | None:
    """Say so if a film of this multiple of its estimated minimum is wetted by the estimate, but not by measurements."""
    if not 1 - 1e-5 <= factor < MEASURED_OVER_ESTIMATE - 1e-5:
        return None
    return (
        f"the wetting rate is only {factor:.2f} times the estimated minimum. Measured minima, of water on steel, "
        f"average {MEASURED_OVER_ESTIMATE:g} times the default estimate, so the tubes may run dry in patches"
    )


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
