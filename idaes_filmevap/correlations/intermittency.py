"""The intermittency model of a falling film: a mixing length that is damped at the wall and at the surface.

``eta`` runs from 0 at the wall to 1 at the surface. The signs of the exponents in eq. 25, and the
argument of eq. 24, are inferred from a damaged print; see docs/equations.md.

>>> round(float(solve(1100.0, 3.5, 0.0).nusselt()), 3)
0.176
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import Legendre

from idaes_filmevap.correlations.maths import Number, exp, gauss_nodes, invert, log, smooth_abs, sqrt

HIGHEST_REYNOLDS = 4000.0
"""Beyond this the model falls well below Chun and Seban's measurements."""
HIGHEST_PLUS_THICKNESS = 2000.0
"""The turbulent Prandtl number reaches zero at a thickness of 3,700 wall units."""
THICKEST_STILL_FILM = HIGHEST_PLUS_THICKNESS ** (2 / 3)
"""The same bound for a film without shear, in viscous lengths."""

Nodes = list[tuple[float, float]]


def film_nodes(count: int) -> Nodes:
    """Gauss-Legendre nodes, drawn toward the wall and the surface, whose layers hold the resistance.

    Twelve are within 0.1 % up to Re 4,000 and a scaled shear of 50; twelve plain ones, within 0.3 %.
    """
    return [
        (0.3 * x + 0.7 * x**2 * (3 - 2 * x), weight * (0.3 + 4.2 * x * (1 - x))) for x, weight in gauss_nodes(count)
    ]


NODES = film_nodes(12)


@cache
def _flow_weights(nodes: tuple[tuple[float, float], ...]) -> list[list[float]]:
    """Row i integrates the velocity gradient twice, which gives the flow between the wall and node i."""
    positions, plain = np.transpose(gauss_nodes(len(nodes)))
    bases = [Legendre.fit(positions, row, len(nodes) - 1, domain=(0, 1)) for row in np.eye(len(nodes))]
    stretch = np.array(nodes)[:, 1] / plain
    once = np.transpose([basis.integ(lbnd=0)(positions) for basis in bases]) * stretch
    return (once @ once).tolist()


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
    eddies: Mapping[float, Number] = field(default_factory=dict)
    """A model's own variables for the eddy viscosity, by node."""

    def with_eddies(self, eddies: Mapping[float, Number]) -> "TurbulentFilm":
        """The same film, with these in place of the eddy viscosity's formula."""
        return replace(self, eddies=eddies).knowing(
            plus_thickness=self.plus_thickness, gravity_share=self.gravity_share
        )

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
        if self.eddies:
            return self.eddies[eta]
        y = eta * self.plus_thickness
        mixing_length = 0.4 * y * (1 - exp(y / -26)) * self.intermittency(eta)
        return sqrt(0.25 + mixing_length**2 * self.stress_ratio(eta)) - 0.5

    def velocity_gradient(self, eta: Number) -> Number:
        """Eq. 5: dv+/dy+."""
        return self.stress_ratio(eta) / (1 + self.eddy_viscosity(eta))

    def temperature_gradient(self, eta: Number) -> Number:
        """Eq. 9: dT+/dy+, over the Prandtl number."""
        conduction = 1 + self.eddy_viscosity(eta) * self.prandtl / self.turbulent_prandtl
        return 1 / (smooth_abs(conduction) if self.eddies else conduction)

    def reynolds(self, nodes: Nodes = NODES) -> Number:
        """Eq. 6, integrated by parts: the flow that this film carries."""
        flow = self._integral(lambda eta: (1 - eta) * self.velocity_gradient(eta), nodes)
        return 4 * self.plus_thickness**2 * flow

    def nusselt(self, nodes: Nodes = NODES) -> Number:
        """Eqs. 10 and 11: h (nu^2/g)^(1/3) / k."""
        return 1 / (self.thickness * self._integral(self.temperature_gradient, nodes))

    def heating_nusselt(self, nodes: Nodes = NODES) -> Number:
        """Lyon's integral: the same number from the wall to the bulk, for a film that keeps the heat.

        >>> round(float(TurbulentFilm(1.0, 0.0, 5.0, 0.0).heating_nusselt()) * 17, 3)
        35.0
        """
        gradients = [self.velocity_gradient(eta) for eta, _ in nodes]
        whole = sum(weight * (1 - eta) * gradient for (eta, weight), gradient in zip(nodes, gradients, strict=True))
        resistance = 0
        for (eta, weight), row in zip(nodes, _flow_weights(tuple(nodes)), strict=True):
            inside = sum(each * gradient for each, gradient in zip(row, gradients, strict=True)) / whole
            resistance = resistance + weight * (1 - inside) ** 2 * self.temperature_gradient(eta)
        return 1 / smooth_abs(self.thickness * resistance)

    def _integral(self, integrand: Callable[[Number], Number], nodes: Nodes) -> Number:
        """Across the film. Arrays take all the nodes at once, which makes start values several times quicker."""
        if isinstance(self.thickness, np.ndarray) and self.thickness.ndim == 1:
            positions, weights = np.transpose(nodes)
            return weights @ integrand(positions[:, None])
        return sum(weight * integrand(eta) for eta, weight in nodes)


def still_film(thickness: Number, reynolds: Number, prandtl: Number) -> TurbulentFilm:
    """A film of this thickness without shear. It carries this flow only if its ``reynolds()`` says so."""
    film = TurbulentFilm(thickness, 0.0, prandtl, damping_exponent(reynolds, prandtl, 0.0))
    return film.knowing(plus_thickness=thickness**1.5, gravity_share=1.0)


def solve(reynolds: Number, prandtl: Number, shear: Number, nodes: Nodes = NODES) -> TurbulentFilm:
    """The film that carries this flow. For floats and arrays; a model states the equation instead."""
    exponent = damping_exponent(reynolds, prandtl, shear)

    def film(thickness: Number) -> TurbulentFilm:
        return TurbulentFilm(thickness, shear, prandtl, exponent)

    laminar_guess = np.minimum((0.75 * reynolds) ** (1 / 3), sqrt(reynolds / (2 * shear + 1e-9)))
    return film(invert(lambda d: log(film(d).reynolds(nodes)), log(reynolds), laminar_guess))
