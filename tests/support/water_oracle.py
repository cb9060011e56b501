"""The water equations beside CoolProp's IAPWS-95, from 1 kPa to 2.5 MPa and up to 150 K of superheat."""

from functools import cache
from typing import NamedTuple

import numpy as np
from CoolProp.CoolProp import PropsSI

from idaes_filmevap.correlations import water


class Agreement(NamedTuple):
    largest_error: float
    tolerance: float
    unit: str


def _absolute(ours, theirs, tolerance, unit):
    return Agreement(np.abs(ours - theirs).max(), tolerance, unit)


def _relative(ours, theirs, tolerance):
    return _absolute(100 * ours / theirs, 100, tolerance, "%")


def _saturated_liquid(p):
    def iapws(key):
        return PropsSI(key, "P", p, "Q", 0, "Water")

    t = iapws("T")
    return {
        "Saturation temperature": _absolute(water.saturation_temperature(p), t, 0.02, "K"),
        "Latent heat": _absolute(water.latent_heat(t), PropsSI("H", "P", p, "Q", 1, "Water") - iapws("H"), 500, "J/kg"),
        "Liquid enthalpy": _absolute(water.liquid_enthalpy(t), iapws("H"), 500, "J/kg"),
        "Liquid entropy": _absolute(water.liquid_entropy(t), iapws("S"), 2, "J/(kg K)"),
        "Liquid density": _relative(water.liquid_density(t), iapws("D"), 0.2),
        "Liquid heat capacity": _relative(water.liquid_heat_capacity(t), iapws("C"), 1),
        "Liquid viscosity": _relative(water.liquid_viscosity(t), iapws("V"), 1),
        "Liquid conductivity": _relative(water.liquid_conductivity(t), iapws("L"), 1),
    }


def _off_saturation(p, t, phase):
    return lambda key: PropsSI(key, f"T|{phase}", t, "P", p, "Water")


def _subcooled_liquid(pressures):
    p, share = (grid.ravel() for grid in np.meshgrid(pressures, np.linspace(0, 0.99, 6)))
    t = 279.0 + share * (PropsSI("T", "P", p, "Q", 0, "Water") - 279.0)
    iapws = _off_saturation(p, t, "liquid")
    return {
        "Subcooled enthalpy": _absolute(water.subcooled_enthalpy(t, p), iapws("H"), 500, "J/kg"),
        "Subcooled entropy": _absolute(water.subcooled_entropy(t, p), iapws("S"), 2, "J/(kg K)"),
    }


def _vapor(pressures):
    superheats = np.array([0, 1, 3, 8, 20, 45, 90, water.LARGEST_SUPERHEAT])
    p, superheat = (grid.ravel() for grid in np.meshgrid(pressures, superheats))
    t = PropsSI("T", "P", p, "Q", 1, "Water") + superheat
    iapws = _off_saturation(p, t, "gas")
    return {
        "Vapour enthalpy": _absolute(water.vapor_enthalpy(t, p), iapws("H"), 500, "J/kg"),
        "Vapour entropy": _absolute(water.vapor_entropy(t, p), iapws("S"), 2, "J/(kg K)"),
        "Vapour density": _relative(water.vapor_density(t, p), iapws("D"), 0.2),
        "Vapour viscosity": _relative(water.vapor_viscosity(t, p), iapws("V"), 1),
        "Vapour conductivity": _relative(water.vapor_conductivity(t, p), iapws("L"), 1),
    }


@cache
def agreements():
    """The largest error of each property, with the tolerance that it must meet."""
    pressures = np.geomspace(*water.PRESSURE_RANGE, 47)
    return _saturated_liquid(pressures) | _subcooled_liquid(pressures) | _vapor(pressures)
