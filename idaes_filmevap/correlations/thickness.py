"""The mean thickness of a falling film, in m, from its volume flow for each metre of perimeter."""

from collections.abc import Callable

from idaes_filmevap.correlations.maths import GRAVITY, Number

ThicknessCorrelation = Callable[[Number, Number, Number], Number]
"""The thickness from the volume wetting rate, the density and the kinematic viscosity."""

MEASURED_FLOW_RANGE = (4.6e-5, 48e-5)
"""m2/s, for both fits. They were measured without vapour flow at 10 to 35 degC, with 25 % scatter."""


def ardashev(volume_wetting_rate: Number, density: Number, kinematic_viscosity: Number) -> Number:
    """Ardashev's dimensional fit for sugar solutions: eq. 1 of Pryadko, Globa, Forsiuk and Globa."""
    return 2.17 * volume_wetting_rate**0.55 * density**-0.35 * kinematic_viscosity**0.10


def pryadko(volume_wetting_rate: Number, density: Number, kinematic_viscosity: Number) -> Number:
    """Pryadko, Globa, Forsiuk and Globa's dimensional fit for apple juice, eq. 2."""
    return 3.32 * volume_wetting_rate**0.55 * density**-0.30 * kinematic_viscosity**0.16


def nusselt(volume_wetting_rate: Number, density: Number, kinematic_viscosity: Number) -> Number:
    """Nusselt's smooth laminar film.

    >>> round(1e3 * nusselt(2e-4, 1300.0, 2e-5), 2)
    1.07
    """
    return (3 * kinematic_viscosity * volume_wetting_rate / GRAVITY) ** (1 / 3)


CORRELATIONS: dict[str, ThicknessCorrelation] = {"ardashev": ardashev, "pryadko": pryadko, "nusselt": nusselt}


def measured(name: str) -> ThicknessCorrelation:
    """The fit of measurements that goes with a fluid's own correlation."""
    return ardashev if name == "ardashev" else pryadko
