"""Heat transfer through a falling film, the tube wall and the condensate outside it.

Nusselt numbers are h Lv / k, with the viscous length Lv, and Reynolds numbers are 4 Gamma / mu.
"""

from collections.abc import Callable

from idaes_filmevap.correlations import intermittency, water
from idaes_filmevap.correlations.maths import GRAVITY, Number, log, smooth_max, sqrt

HeatTransferCorrelation = Callable[[Number, Number, Number], Number]
"""The Nusselt number from the Reynolds number, the Prandtl number and the scaled shear."""


def viscous_length(kinematic_viscosity: Number) -> Number:
    """Lv = (nu^2/g)^(1/3), m."""
    return (kinematic_viscosity**2 / GRAVITY) ** (1 / 3)


def film_reynolds(wetting_rate: Number, viscosity: Number) -> Number:
    """From the mass flow for each metre of perimeter."""
    return 4 * wetting_rate / viscosity


def scaled_shear(shear: Number, density: Number, length: Number) -> Number:
    """tau* = tau / (rho g Lv)."""
    return shear / (density * GRAVITY * length)


def intermittency_model(reynolds: Number, prandtl: Number, shear: Number) -> Number:
    """The intermittency model, solved for its thickness. For floats and arrays."""
    return intermittency.solve(reynolds, prandtl, shear).nusselt()


def nusselt(reynolds: Number, prandtl: Number, shear: Number) -> Number:
    """Nusselt's smooth laminar film, without shear."""
    return (4 / (3 * reynolds)) ** (1 / 3)


def chun_seban(reynolds: Number, prandtl: Number, shear: Number) -> Number:
    """Chun and Seban 1971, without shear: the larger of their wavy and turbulent lines.

    The corner between the two is rounded by a norm of order 40, which adds 1.7 % at the corner itself.

    >>> round(chun_seban(100.0, 3.0, 0.0), 3)
    0.298
    """
    wavy, turbulent = 0.821 * reynolds**-0.22, 0.0038 * reynolds**0.4 * prandtl**0.65
    return wavy * (1 + (turbulent / wavy) ** 40) ** (1 / 40)


def prost(reynolds: Number, prandtl: Number, shear: Number) -> Number:
    """Prost, Gonzalez and Urbicain 2006 for sucrose solutions, without shear."""
    return 1.6636 * reynolds**-0.2648 * prandtl**0.1592


CORRELATIONS: dict[str, HeatTransferCorrelation] = {
    "intermittency": intermittency_model,
    "nusselt": nusselt,
    "chun_seban": chun_seban,
    "prost": prost,
}
ROLLING_LAYERS = "rolling_layers"
"""The intermittency model times ``rolling_layers_factor``. It needs more than the three numbers of the others."""
NAMES = (*CORRELATIONS, ROLLING_LAYERS)
UNTESTED = "rolling_layers is this project's own hypothesis for thick juice, and no measurement tests it"


def rolling_layers_factor(model_thickness: Number, measured_thickness: Number) -> Number:
    """How much better a film conducts if layers roll over one as thin as was measured. Both are without shear."""
    return smooth_max(model_thickness / measured_thickness, 1.0, 0.01)


def chen_gerner_tien(reynolds: Number, prandtl: Number) -> Number:
    """Chen, Gerner and Tien 1987: the mean Nusselt number of condensation, from the flow at the foot."""
    return sqrt(reynolds**-0.44 + 5.82e-6 * reynolds**0.8 * prandtl**1.3)


def condensation_coefficient(wetting_rate: Number, temperature: Number) -> Number:
    """W/(m2 K) of steam that condenses on a vertical tube, from the condensate at its foot, kg/(m s)."""
    viscosity, conductivity = water.liquid_viscosity(temperature), water.liquid_conductivity(temperature)
    prandtl = viscosity * water.liquid_heat_capacity(temperature) / conductivity
    mean_nusselt = chen_gerner_tien(film_reynolds(wetting_rate, viscosity), prandtl)
    return mean_nusselt * conductivity / viscous_length(viscosity / water.liquid_density(temperature))


def wall_resistance(inner_diameter: Number, outer_diameter: Number, conductivity: Number) -> Number:
    """m2 K/W of inner surface."""
    return inner_diameter * log(outer_diameter / inner_diameter) / (2 * conductivity)
