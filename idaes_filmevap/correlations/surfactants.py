"""Bilonoha and Maksysko's laminar boundary layer in turbulent pipe flow, which a surfactant thins.

The paper measured surface tension, contact angle and viscosity in water, and no heat transfer.
Its two surfactants are not juice additives.
"""

import math
from typing import NamedTuple

from idaes_filmevap.correlations.friction import blasius
from idaes_filmevap.correlations.maths import Number, cos, sqrt

_CRITICAL_REYNOLDS = 2320
_LAYER_REYNOLDS = 10.5
"""The paper's N: the Reynolds number of the boundary layer itself."""


class Additive(NamedTuple):
    """What the paper measured in water at 10 degC, at the dose that lowers the surface tension most."""

    surface_tension: float
    """N/m."""
    contact_angle: float
    """rad."""
    viscosity: float
    """Pa s."""


PLAIN_WATER = Additive(73.25e-3, math.acos(0.866), 1.290e-3)
ADDITIVES: dict[str, Additive] = {
    "sodium_lauryl_sulfate": Additive(38.12e-3, math.acos(0.963), 1.275e-3),  # 0.505 % by mass
    "sodium_alkane_sulfonate": Additive(34.06e-3, math.acos(0.971), 1.274e-3),  # 0.712 % by mass
}


def _adhesion(surface_tension: Number, contact_angle: Number) -> Number:
    return surface_tension * cos(contact_angle)


def boundary_layer_thickness(
    *,
    diameter: Number,
    length: Number,
    reynolds: Number,
    density: Number,
    viscosity: Number,
    surface_tension: Number,
    contact_angle: Number,
) -> Number:
    """Eq. 2, restored from the paper's worked examples: m, for a contact angle below 90 degrees."""
    root = sqrt(2 * _adhesion(surface_tension, contact_angle) * density / (blasius(reynolds) * length))
    return diameter**2 / (reynolds * viscosity) * root / (reynolds / _CRITICAL_REYNOLDS)


def boundary_layer_ratio(
    surface_tension: Number, contact_angle: Number, plain_surface_tension: Number, plain_contact_angle: Number
) -> Number:
    """Eq. 2's thickness with an additive over that without, all else equal.

    >>> round(boundary_layer_ratio(*ADDITIVES["sodium_lauryl_sulfate"][:2], *PLAIN_WATER[:2]), 2)
    0.76
    """
    plain = _adhesion(plain_surface_tension, plain_contact_angle)
    return sqrt(_adhesion(surface_tension, contact_angle) / plain)


def near_wall_velocity(thickness: Number, density: Number, viscosity: Number) -> Number:
    """m/s in a boundary layer of this thickness."""
    return _LAYER_REYNOLDS * viscosity / (density * thickness)


def surface_criterion(surface_tension: Number, contact_angle: Number, viscosity: Number, velocity: Number) -> Number:
    """Eq. 1: Po, the ratio of adhesion to viscous force, at the near-wall velocity."""
    return 2 * math.pi * _adhesion(surface_tension, contact_angle) / (_LAYER_REYNOLDS * viscosity * velocity)
