"""The intermittency model of a falling film: a mixing length that is damped at the wall and at the surface.

The source is the intermittency paper of docs/bibliography.md, whose authors are not identified, and the equation
numbers are its own. The signs of the exponents in eq. 25, and the argument of eq. 24, are inferred from a damaged
print. The source states no range. Its figures span Re 500 to 1,100, Pr 3.2 to 7 and a scaled shear of 0 to 50.

Every quantity here is dimensionless::

    thickness    d*   = delta / Lv            Lv = (nu^2 / g)^(1/3) is the viscous length
    shear        tau* = tau / (rho g Lv)      tau is the vapour's shear stress on the film
    reynolds     Re   = 4 Gamma / mu
    eta          y / delta, from 0 at the wall to 1 at the surface
"""

from collections.abc import Callable, Mapping, Sequence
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
    """Give ``count`` Gauss-Legendre positions and weights across the film, drawn toward the wall and the surface.

    The layers there hold the resistance. Twelve nodes are within 0.1 % up to Re 4,000 and a scaled shear of 50, where
    twelve plain ones are within 0.3 %.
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
    """Give how sharply the turbulence dies toward the surface, by eq. 25 of the intermittency paper.

    ::

        n = 19.435 Re^-0.345 Pr^-0.34 (1 + tau*)^0.163

    The signs of the exponents are inferred. The source states no range.

    Args:
        reynolds: The film's Reynolds number.
        prandtl: The liquid's Prandtl number.
        shear: The scaled shear, ``tau*``.

    Returns:
        The dimensionless exponent n.

    >>> round(damping_exponent(1100.0, 3.5, 0.0), 3)
    1.133
    """
    return 19.435 * reynolds**-0.345 * prandtl**-0.34 * (1 + shear) ** 0.163


def plus_thickness(thickness: Number, shear: Number) -> Number:
    """Give the film's thickness in wall units, ``d+ = d* sqrt(d* + tau*)``, from its scaled thickness and shear."""
    return thickness * sqrt(thickness + shear)


def gravity_share(thickness: Number, shear: Number) -> Number:
    """Give the share of the wall's shear that the film's weight causes, ``d* / (d* + tau*)``."""
    return thickness / (thickness + shear)


@dataclass(frozen=True)
class TurbulentFilm:
    """A film of known thickness, by the equations of the intermittency paper.

    ::

        s     = 1 - eta d* / (d* + tau*)
        gamma = 1 - exp(n (eta - 1))                                   eq. 19
        l+    = 0.4 eta d+ (1 - exp(-eta d+ / 26)) gamma               eq. 22
        eps+  = (sqrt(1 + 4 l+^2 s) - 1) / 2                           eq. 15
        Pr_t  = 1 - 0.1 d+^0.28                                        eq. 24
        Re    = 4 d+^2 integral((1 - eta) s / (1 + eps+) d eta)        eq. 6
        1/Nu  = d* integral(1 / (1 + eps+ Pr / Pr_t) d eta)            eqs. 10 and 11

    The integrals run from 0 to 1. The thickness and the shear are scaled, and every result is dimensionless.
    """

    thickness: Number
    shear: Number
    prandtl: Number
    exponent: Number
    """The n of :func:`damping_exponent`. Zero gives Nusselt's film, and a very large one the single-phase model."""
    eddies: Mapping[float, Number] = field(default_factory=dict)
    """A model's own variables for the eddy viscosity, by node."""

    def with_eddies(self, eddies: Mapping[float, Number]) -> "TurbulentFilm":
        """Give the same film, with these values at its nodes in place of the eddy viscosity's formula."""
        return replace(self, eddies=eddies).knowing(
            plus_thickness=self.plus_thickness, gravity_share=self.gravity_share
        )

    def knowing(self, **values: Number) -> "TurbulentFilm":
        """Make this film use a model's own, bounded ``plus_thickness`` and ``gravity_share``, and return it."""
        vars(self).update(values)
        return self

    @cached_property
    def plus_thickness(self) -> Number:
        """The film's thickness in wall units, ``d+``."""
        return plus_thickness(self.thickness, self.shear)

    @cached_property
    def turbulent_prandtl(self) -> Number:
        """The turbulent Prandtl number, by the intermittency paper's eq. 24, whose argument ``d+`` is inferred."""
        return 1 - 0.1 * self.plus_thickness**0.28

    @cached_property
    def gravity_share(self) -> Number:
        """The share of the wall's shear that the film's weight causes."""
        return gravity_share(self.thickness, self.shear)

    def stress_ratio(self, eta: Number) -> Number:
        """Give s, the shear stress at ``eta`` over that at the wall."""
        return 1 - eta * self.gravity_share

    def intermittency(self, eta: Number) -> Number:
        """Give the share of the time for which the flow at ``eta`` is turbulent (intermittency paper, eq. 19)."""
        return 1 - exp(self.exponent * (eta - 1))

    def eddy_viscosity(self, eta: Number) -> Number:
        """Give the eddy viscosity at ``eta`` over the molecular one (intermittency paper, eqs. 15 and 22)."""
        if self.eddies:
            return self.eddies[eta]
        y = eta * self.plus_thickness
        mixing_length = 0.4 * y * (1 - exp(y / -26)) * self.intermittency(eta)
        return sqrt(0.25 + mixing_length**2 * self.stress_ratio(eta)) - 0.5

    def velocity_gradient(self, eta: Number) -> Number:
        """Give the velocity gradient at ``eta`` in wall units, ``dv+/dy+`` (intermittency paper, eq. 5)."""
        return self.stress_ratio(eta) / (1 + self.eddy_viscosity(eta))

    def temperature_gradient(self, eta: Number) -> Number:
        """Give the temperature gradient ``dT+/dy+`` at ``eta``, over Pr (intermittency paper, eq. 9)."""
        conduction = 1 + self.eddy_viscosity(eta) * self.prandtl / self.turbulent_prandtl
        return 1 / (smooth_abs(conduction) if self.eddies else conduction)

    def reynolds(self, nodes: Nodes = NODES) -> Number:
        """Give the Reynolds number of the flow that this film carries (intermittency paper, eq. 6, by parts)."""
        flow = self._integral(lambda eta: (1 - eta) * self.velocity_gradient(eta), nodes)
        return 4 * self.plus_thickness**2 * flow

    def nusselt(self, nodes: Nodes = NODES) -> Number:
        """Give the Nusselt number ``h Lv / k`` from the wall to the surface (intermittency paper, eqs. 10 and 11)."""
        return 1 / (self.thickness * self._integral(self.temperature_gradient, nodes))

    def heating_nusselt(self, nodes: Nodes = NODES) -> Number:
        """Give the Nusselt number of a film that keeps the heat and does not boil, by the integral of Lyon (1951).

        ::

            1/Nu = d* integral((1 - F)^2 / (1 + eps+ Pr / Pr_t) d eta)

        F is the share of the flow between the wall and eta. A laminar film without shear has ``Nu d* = 35/17``.

        Args:
            nodes: The positions and weights of the integral, from :func:`film_nodes`.

        Returns:
            The Nusselt number ``h Lv / k``, from the wall to the bulk temperature.

        >>> round(float(TurbulentFilm(1.0, 0.0, 5.0, 0.0).heating_nusselt()) * 17, 3)
        35.0
        """
        gradients = self._at_nodes(self.velocity_gradient, nodes)
        whole = _weighted([weight * (1 - eta) for eta, weight in nodes], gradients)
        rows, slopes = _flow_weights(tuple(nodes)), self._at_nodes(self.temperature_gradient, nodes)
        terms = [(1 - _weighted(row, gradients) / whole) ** 2 * slope for row, slope in zip(rows, slopes, strict=True)]
        return 1 / smooth_abs(self.thickness * _weighted([weight for _, weight in nodes], terms))

    def _integral(self, integrand: Callable[[Number], Number], nodes: Nodes) -> Number:
        return _weighted([weight for _, weight in nodes], self._at_nodes(integrand, nodes))

    def _at_nodes(self, function: Callable[[Number], Number], nodes: Nodes) -> Sequence[Number] | np.ndarray:
        """Arrays take all the nodes at once, which makes start values several times quicker."""
        positions = [eta for eta, _ in nodes]
        if isinstance(self.thickness, np.ndarray) and self.thickness.ndim:
            return function(np.reshape(positions, (-1,) + (1,) * self.thickness.ndim))
        return [function(eta) for eta in positions]


def _weighted(weights: Sequence[float], values: Sequence[Number] | np.ndarray) -> Number:
    if isinstance(values, np.ndarray):
        return np.dot(weights, values.reshape(len(values), -1)).reshape(values.shape[1:])
    return sum(weight * value for weight, value in zip(weights, values, strict=True))


def still_film(thickness: Number, reynolds: Number, prandtl: Number) -> TurbulentFilm:
    """Give a film of this scaled thickness without shear. It carries this flow only if its ``reynolds()`` says so."""
    film = TurbulentFilm(thickness, 0.0, prandtl, damping_exponent(reynolds, prandtl, 0.0))
    return film.knowing(plus_thickness=thickness**1.5, gravity_share=1.0)


def solve(reynolds: Number, prandtl: Number, shear: Number, nodes: Nodes = NODES) -> TurbulentFilm:
    """Find the film that carries this flow, by solving eq. 6 of the intermittency paper for the thickness.

    It is for floats and arrays; a model states the equation instead. The source states no range, and this project
    uses it up to Re 4,000.

    Args:
        reynolds: The film's Reynolds number.
        prandtl: The liquid's Prandtl number.
        shear: The scaled shear, ``tau*``.
        nodes: The positions and weights of the integrals, from :func:`film_nodes`.

    Returns:
        The film, with its thickness in viscous lengths.

    >>> round(float(solve(1100.0, 3.5, 0.0).nusselt()), 3)
    0.176
    """
    exponent = damping_exponent(reynolds, prandtl, shear)

    def film(thickness: Number) -> TurbulentFilm:
        return TurbulentFilm(thickness, shear, prandtl, exponent)

    laminar_guess = np.minimum((0.75 * reynolds) ** (1 / 3), sqrt(reynolds / (2 * shear + 1e-9)))
    return film(invert(lambda d: log(film(d).reynolds(nodes)), log(reynolds), laminar_guess))
