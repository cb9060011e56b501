"""The intermittency model of a falling film: a mixing length that is damped at the wall and at the surface.

``eta`` runs from 0 at the wall to 1 at the surface. The signs of the exponents in eq. 25, and the
argument of eq. 24, are inferred from a damaged print; see docs/equations.md.

>>> round(float(solve(1100.0, 3.5, 0.0).nusselt()), 3)
0.176
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from idaes_filmevap.correlations.maths import Number, exp, gauss_nodes, invert, log, sqrt

HIGHEST_REYNOLDS = 4000.0
"""Beyond this the model falls well below Chun and Seban's measurements."""
HIGHEST_PLUS_THICKNESS = 2000.0
"""The turbulent Prandtl number reaches zero at a thickness of 3,700 wall units."""

Nodes = list[tuple[float, float]]


def film_nodes(count: int) -> Nodes:
    """Gauss-Legendre nodes, drawn toward the wall and the surface, whose layers hold the resistance.

    Twelve are within 0.1 % up to Re 4,000 and a scaled shear of 50; twelve plain ones, within 0.3 %.
    """
    return [
        (0.3 * x + 0.7 * x**2 * (3 - 2 * x), weight * (0.3 + 4.2 * x * (1 - x))) for x, weight in gauss_nodes(count)
    ]


NODES = film_nodes(12)


def damping_exponent(reynolds: Number, prandtl: Number, shear: Number) -> Number:
    """Eq. 25: how sharply the turbulence dies toward the surface."""
    return 19.435 * reynolds**-0.345 * prandtl**-0.34 * (1 + shear) ** 0.163


def plus_thickness(thickness: Number, shear: Number) -> Number:
    """The film's thickness in wall units, delta+."""
    return thickness * sqrt(thickness + shear)


def gravity_share(thickness: Number, shear: Number) -> Number:
    """The share of the wall's shear that the film's weight causes."""
    return thickness / (thickness + shear)


@dataclass(frozen=True)
class TurbulentFilm:
    """A film of known thickness. Thickness and shear are scaled by the viscous length (nu^2/g)^(1/3)."""

    thickness: Number
    shear: Number
    prandtl: Number
    exponent: Number
    """Zero gives Nusselt's laminar film, and a very large one the single-phase model."""

    def knowing(self, **values: Number) -> "TurbulentFilm":
        """Use a model's own, bounded variables for ``plus_thickness`` and ``gravity_share``."""
        vars(self).update(values)
        return self

    @cached_property
    def plus_thickness(self) -> Number:
        """delta+."""
        return plus_thickness(self.thickness, self.shear)

    @cached_property
    def turbulent_prandtl(self) -> Number:
        """Eq. 24."""
        return 1 - 0.1 * self.plus_thickness**0.28

    @cached_property
    def gravity_share(self) -> Number:
        return gravity_share(self.thickness, self.shear)

    def stress_ratio(self, eta: Number) -> Number:
        """The local shear stress over that at the wall."""
        return 1 - eta * self.gravity_share

    def intermittency(self, eta: Number) -> Number:
        """Eq. 19: the share of the time for which the flow is turbulent."""
        return 1 - exp(self.exponent * (eta - 1))

    def eddy_viscosity(self, eta: Number) -> Number:
        """Eqs. 15 and 22, over the molecular viscosity."""
        y = eta * self.plus_thickness
        mixing_length = 0.4 * y * (1 - exp(y / -26)) * self.intermittency(eta)
        return sqrt(0.25 + mixing_length**2 * self.stress_ratio(eta)) - 0.5

    def velocity_gradient(self, eta: Number) -> Number:
        """Eq. 5: dv+/dy+."""
        return self.stress_ratio(eta) / (1 + self.eddy_viscosity(eta))

    def temperature_gradient(self, eta: Number) -> Number:
        """Eq. 9: dT+/dy+, over the Prandtl number."""
        return 1 / (1 + self.eddy_viscosity(eta) * self.prandtl / self.turbulent_prandtl)

    def reynolds(self, nodes: Nodes = NODES) -> Number:
        """Eq. 6, integrated by parts: the flow that this film carries."""
        flow = self._integral(lambda eta: (1 - eta) * self.velocity_gradient(eta), nodes)
        return 4 * self.plus_thickness**2 * flow

    def nusselt(self, nodes: Nodes = NODES) -> Number:
        """Eqs. 10 and 11: h (nu^2/g)^(1/3) / k."""
        return 1 / (self.thickness * self._integral(self.temperature_gradient, nodes))

    def _integral(self, integrand: Callable[[Number], Number], nodes: Nodes) -> Number:
        """Across the film. Arrays take all the nodes at once, which makes start values several times quicker."""
        if isinstance(self.thickness, np.ndarray) and self.thickness.ndim == 1:
            positions, weights = np.transpose(nodes)
            return weights @ integrand(positions[:, None])
        return sum(weight * integrand(eta) for eta, weight in nodes)


def solve(reynolds: Number, prandtl: Number, shear: Number, nodes: Nodes = NODES) -> TurbulentFilm:
    """The film that carries this flow. For floats and arrays; a model states the equation instead."""
    exponent = damping_exponent(reynolds, prandtl, shear)

    def film(thickness: Number) -> TurbulentFilm:
        return TurbulentFilm(thickness, shear, prandtl, exponent)

    laminar_guess = np.minimum((0.75 * reynolds) ** (1 / 3), sqrt(reynolds / (2 * shear + 1e-9)))
    return film(invert(lambda d: log(film(d).reynolds(nodes)), log(reynolds), laminar_guess))
