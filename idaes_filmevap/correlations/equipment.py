"""Robert bodies, thermocompressors and vacuum pumps, in SI units."""

import math

from idaes_filmevap.correlations.maths import (
    FOOT,
    GRAVITY,
    POUND,
    ZERO_CELSIUS,
    Number,
    log,
    polynomial,
    smooth_abs,
    smooth_max,
    sqrt,
)

_TORR = 133.322368
_CUBIC_FOOT = FOOT**3
_POUND_PER_HOUR = POUND / 3600
_AIR_GAS_CONSTANT = 287.05

LOWEST_PUMP_SUCTION = 25 * _TORR
"""Pa, for a liquid-ring pump of two stages."""
PUMP_SIZE_RANGE = (0.2, 16.0)
"""(kg/h)/torr."""
DESSIN_CONSTANT = 18_000.0
DESSIN_ZERO = ZERO_CELSIUS + (130 - 32) / 1.8
"""K: 130 degF, the steam temperature at which Dessin's formula gives no heat transfer."""


def dessin_coefficient(brix: Number, steam_temperature: Number, latent_heat: Number, constant: Number) -> Number:
    """The overall coefficient of a Robert body by Dessin's formula, in W/(m2 K).

    U = (100 - Brix) (T_steam - 130) latent_heat / C, in degF, Btu/lb and Btu/(h ft2 degF), as cane mills' balances
    transcribe it. It is an average over working bodies, fouling included, and needs steam well above 130 degF.

    Args:
        brix: Of the juice that leaves.
        steam_temperature: K, at saturation.
        latent_heat: J/kg of the vapour.
        constant: C, usually DESSIN_CONSTANT.

    At 20 Brix, 250 degF and 960 Btu/lb, it is 512 Btu/(h ft2 degF):

    >>> round(dessin_coefficient(20, 394.261, 960 * 2326, DESSIN_CONSTANT) / 5.678263)
    512
    """
    # The floor keeps a solver's trial points positive; a plant that needs it is refused.
    above_zero = smooth_max(steam_temperature - DESSIN_ZERO, 0.1, 1e-3)
    evaporation = (100 - brix) * 1.8 * above_zero / constant  # lb/(h ft2 degF)
    return evaporation * 1.8 * _POUND_PER_HOUR / FOOT**2 * latent_heat


def mean_head(density: Number, level: Number) -> Number:
    """Pa at half the depth of juice that stands ``level`` metres deep."""
    return density * GRAVITY * level / 2


def truffault_entrainment(
    motive: Number, discharge: Number, discharge_temperature: Number, suction_temperature: Number
) -> Number:
    """Truffault, in Hugot: entrained over motive mass, for suction near or above 1 bar.

    It is optimistic under vacuum, and negative where the ejector cannot lift the vapour.
    The temperatures are those of saturation.
    """
    drive = log(motive / discharge) / math.log(10) - 0.01008 * (suction_temperature - ZERO_CELSIUS - 100)
    square = 80 / smooth_abs(discharge_temperature - suction_temperature) * drive
    return sqrt(smooth_abs(smooth_max(square, 0.0, 1e-4))) - 1


def el_dessouky_ratio(motive: Number, discharge: Number, suction: Number, suction_temperature: Number) -> Number:
    """El-Dessouky: motive over entrained mass, for compression ratios above 1.89 and ratios below 4.

    >>> round(el_dessouky_ratio(1000e3, 40e3, 20e3, 333.21), 3)
    1.17
    """
    pm, pd, pe = motive / 1e3, discharge / 1e3, suction / 1e3
    pressure_factor = polynomial((1.6101, -0.0009, 3e-7), pm)
    temperature_factor = polynomial((1.0047, -0.0006, 2e-8), suction_temperature - ZERO_CELSIUS)
    return 0.296 * pd**1.19 / pe**1.04 * (pm / pe) ** 0.015 * pressure_factor / temperature_factor


def air_leakage(pressure: Number, volume: Number) -> Number:
    """Seider: kg/s of air that leaks into a vacuum system of this volume.

    >>> round(3600 * air_leakage(13332.2, 100.0), 1)
    18.2
    """
    per_volume = polynomial((0.0298, 0.03088, -0.0005733), log(pressure / _TORR))
    return (5 + per_volume * (volume / _CUBIC_FOOT) ** 0.66) * _POUND_PER_HOUR


def carried_vapor(air: Number, pressure: Number, water_pressure: Number) -> Number:
    """kg/s of vapour in air that is saturated at the vent's temperature."""
    return air * 0.622 * water_pressure / smooth_abs(pressure - water_pressure)


def pump_size(gas_flow: Number, pressure: Number) -> Number:
    """(kg/h)/torr."""
    return 3600 * gas_flow / (pressure / _TORR)


def liquid_ring_power(size: Number) -> Number:
    """Seider: W. A smaller load than the range covers still takes its smallest pump."""
    return 21.4e3 * smooth_abs(smooth_max(size, PUMP_SIZE_RANGE[0], 1e-3)) ** 0.924


def suction_volume(air: Number, pressure: Number, water_pressure: Number, temperature: Number) -> Number:
    """m3/s of saturated air."""
    return air * _AIR_GAS_CONSTANT * temperature / smooth_abs(pressure - water_pressure)
