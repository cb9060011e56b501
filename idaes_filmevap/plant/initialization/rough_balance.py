"""A whole plant as a small set of equations in plain numbers. Nothing here imports IDAES.

Each part writes its own equations, and each body is a conductance in series with its boiling-point elevation.
Solved, they give every stream a start value. In their *ideal* form a kg of steam raises a kg of vapour, and
nothing else couples the plant's quantities, which shows whether a case gives too much or too little.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import HIGHEST_SOLIDS_FRACTION
from idaes_filmevap.correlations.maths import ZERO_CELSIUS, Number
from idaes_filmevap.plant.streams import RoughStream

if TYPE_CHECKING:
    from idaes_filmevap.plant.equipment.part import Part
    from idaes_filmevap.plant.network import Network

LATENT_HEAT = 2.25e6
USUAL_DIFFERENCE = 9.0
"""K from one header to the next, and the size against which an equation in temperatures is judged."""
USUAL_COEFFICIENT = 1500.0
_TEMPERATURES = (283.0, 495.0)
_STEP = 1e-7
_NEWTON_STEPS = 12


class Equation(NamedTuple):
    """A residual of about unit size. One with a key holds only if the case gives that key."""

    residual: Number
    key: str | None = None
    is_active: bool = True
    header: str | None = None
    """The header whose balance it is."""


class _Unknown(NamedTuple):
    place: int
    guess: float
    scale: float
    low: float
    high: float


class RoughBalance:
    """The equations of a network. A number in them is a float, or an array with a value for each trial point."""

    def __init__(self, network: Network, is_ideal: bool = False) -> None:
        self.network, self.is_ideal = network, is_ideal
        self.corrections: dict[str, float] = {}
        """By a body's id, the factor by which its film's coefficient differs from the first guess."""
        self._unknowns: dict[str, _Unknown] = {}
        self._point: np.ndarray | None = None
        self._evaluate(None)
        self._point = np.array([each.guess / each.scale for each in self._unknowns.values()])

    def unknown(self, key: str, guess: Number, scale: float, low: float = -np.inf, high: float = np.inf) -> Number:
        """The present value of a variable, which comes to be when it is first asked for."""
        if self._point is None:
            guess = min(max(guess, low + 1e-3 * scale), high - 1e-3 * scale)
            return self._unknowns.setdefault(key, _Unknown(len(self._unknowns), guess, scale, low, high)).guess
        return self._point[self._unknowns[key].place] * scale

    def flow(self, key: str, guess: Number = None) -> Number:
        """A mass flow."""
        return self.unknown(key, self.usual_flow if guess is None else guess, self.usual_flow, low=0.0)

    def drawn(self, part: Part) -> Number:
        """The vapour that a part takes from its header."""
        return self.flow(f"{part.id}.drawn")

    def delivered(self, part: Part, guess: Number = None) -> Number:
        """The vapour that a part gives."""
        return self.flow(f"{part.id}.delivered", guess)

    def temperature(self, header: str) -> Number:
        """A header's saturation temperature where its vapour is made."""
        return self.unknown(f"{header}.temperature", self._levels[header], USUAL_DIFFERENCE, *_TEMPERATURES)

    def offered(self, header: str) -> Number:
        """The same after its line."""
        return self.temperature(header) - (self.network.headers[header].line_loss or 0.0)

    def require(self, residual: Number) -> None:
        """Add an equation that always holds."""
        self.equations.append(Equation(residual))

    def require_flows(self, one: Number, other: Number, header: str | None = None) -> None:
        """Add the equation that two flows are equal."""
        self.equations.append(Equation((one - other) / self.usual_flow, header=header))

    def setting(self, key: str, is_given: bool, residual: Number) -> None:
        """Add the equation that a key of the case stands for, whether or not the case gives it."""
        self.equations.append(Equation(residual, key, is_given))

    def flow_setting(self, key: str, flow: Number, given: float | None) -> None:
        """The same for a key that gives a flow."""
        self.setting(key, given is not None, (flow - (given or 0.0)) / self.usual_flow)

    def brix_setting(self, key: str, juice: RoughStream, brix: float | None) -> None:
        """The same for a key that gives a Brix."""
        w = brix / 100 if brix else self.product_solids * 0.937  # any value but one that the case gives
        self.setting(key, brix is not None, (juice.solids / w - juice.flow) / self.usual_flow)

    def prefer_positive(self, flow: Number) -> None:
        """Keep a flow above zero in a plant that the equations cannot satisfy, so that its start is still a plant."""
        if not self.is_ideal:
            self.require(10 * np.minimum(flow, 0.0) / self.usual_flow)

    def latent_heat(self, temperature: Number) -> Number:
        """J/kg, along a straight line."""
        return LATENT_HEAT if self.is_ideal else 2.507e6 - 2530 * (temperature - ZERO_CELSIUS)

    def solids_fraction(self, juice: RoughStream) -> Number:
        return np.clip(juice.solids / np.maximum(juice.flow, 1e-12), 0.0, HIGHEST_SOLIDS_FRACTION)

    def heat_capacity_flow(self, juice: RoughStream) -> Number:
        """W/K."""
        return 4200 * juice.flow - 2200 * juice.solids

    def pressure(self, temperature: Number) -> Number:
        return water.saturation_pressure(np.maximum(temperature, 275.0))

    def solve(self, signed: bool = False) -> bool:
        """Go as near to a solution as flows and areas above zero allow or, if ``signed``, any. False if not near."""
        bounds = np.array([(each.low / each.scale, each.high / each.scale) for each in self._unknowns.values()]).T
        if signed:
            bounds[0, bounds[1] == np.inf] = -np.inf
        if self._solve_by_newton(*bounds):
            return True
        from scipy.optimize import least_squares

        found = least_squares(
            lambda point: np.array([each.residual for each in self._evaluate(point) if each.is_active]),
            self._point,
            lambda point: np.array([row for each, row in self.linearised(point) if each.is_active]),
            bounds,
            ftol=1e-4,
            gtol=1e-7,
            max_nfev=60,
        )
        self._evaluate(found.x)
        return bool(np.abs(found.fun).max() < 1e-2)

    def _solve_by_newton(self, low: np.ndarray, high: np.ndarray) -> bool:
        """Take whole steps, as least squares can stall where juice is near dryness. On failure nothing moves."""
        start = point = self._point
        for _ in range(_NEWTON_STEPS):
            residuals = np.array([each.residual for each in self._evaluate(point) if each.is_active])
            if np.abs(residuals).max() < 1e-6:
                return True
            slopes = np.array([row for each, row in self.linearised(point) if each.is_active])
            if not np.isfinite(slopes).all():
                break
            step = np.linalg.lstsq(slopes, -residuals, rcond=None)[0]
            # A flow that is at zero already stays there, and does not hold the others back.
            room = np.where(step < 0, point - low, high - point)
            reach = np.where(room > 1e-3, 0.8 * room / np.maximum(np.abs(step), 1e-12), 1.0)
            point = np.clip(point + step * min(1.0, reach.min()), low, high)
        self._evaluate(start)
        return False

    def linearised(self, point: np.ndarray | None = None) -> list[tuple[Equation, np.ndarray]]:
        """Each equation with its derivatives: at a point or, without one, at a point that is in no way special."""
        if point is None:
            guesses = np.array([each.guess / each.scale for each in self._unknowns.values()])
            point = guesses + 0.1 * np.minimum(guesses, 1.0) * np.sin(np.arange(len(guesses)) ** 2)
        trials = point[:, None] + _STEP * np.eye(len(point), len(point) + 1, 1)
        columns = [(each, np.broadcast_to(each.residual, len(point) + 1)) for each in self._evaluate(trials)]
        return [(each, (values[1:] - values[0]) / _STEP) for each, values in columns]

    def _evaluate(self, point: np.ndarray | None) -> list[Equation]:
        self._point = point
        self.equations: list[Equation] = []
        self.juice: dict[str, RoughStream] = {}
        """By the id of the part that it leaves, or of its pipe."""
        self.condensate: dict[str, RoughStream] = {}
        self.duty: dict[str, Number] = {}
        self.live_steam: list[Number] = []
        self.network.juice.balance(self)
        for part in self.network.parts:
            part.balance(self)
        return self.equations

    @cached_property
    def product_solids(self) -> float:
        """A first guess of the product's solids fraction."""
        case, feed = self.network.case, self.network.case.feed.brix / 100
        given = case.product.brix or max((body.table.brix or 0.0 for body in self.network.bodies), default=0.0)
        # Most of the way to dryness: a plant that is rated for its Brix is nearer that than its feed.
        return max(given / 100, 1.001 * feed) if given else feed / (1 - 0.7 * (1 - feed / HIGHEST_SOLIDS_FRACTION))

    @cached_property
    def feed_flow(self) -> float:
        """The main feed's flow, or a first guess of it."""
        case, bodies = self.network.case, self.network.bodies
        areas = [body.table.given_area for body in bodies if body.table.given_area]
        by_area = len(bodies) * np.mean(areas or [100.0]) * USUAL_COEFFICIENT * USUAL_DIFFERENCE / LATENT_HEAT
        by_steam = case.steam.flow and case.steam.flow * max(self.network.depths.values())
        evaporation = case.plant.evaporation or by_steam or float(by_area)
        return case.feed.flow or evaporation / max(1 - case.feed.brix / 100 / self.product_solids, 1e-3)

    @cached_property
    def usual_flow(self) -> float:
        """The vapour of an average body, against which every flow is judged."""
        share = max(1 - self.network.case.feed.brix / 100 / self.product_solids, 0.02)
        return self.feed_flow * share / len(self.network.bodies)

    @cached_property
    def evaporated_share(self) -> float:
        """A first guess of the share of its juice that each body evaporates."""
        bodies = self.network.bodies
        met: dict[str, float] = {}
        for part in self.network.juice.order:
            before = (met[pipe.source.id] for pipe in self.network.juice.pipes_to[part.id])
            met[part.id] = max(before, default=0) + (part in bodies)
        return 1 - (self.network.case.feed.brix / 100 / self.product_solids) ** (1 / max(met.values()))

    @cached_property
    def _levels(self) -> dict[str, float]:
        """First guesses of the headers' temperatures: a network of equal resistors between those that are given."""
        headers = self.network.headers
        row = dict(zip(headers, np.eye(len(headers)), strict=True))
        rows = [(1e-3 * each, 1e-3 * 370.0) for each in row.values()]
        rows += [(1e3 * row[name], 1e3 * each.temperature) for name, each in headers.items() if each.temperature]
        rows += [(row[hot] - row[cold], USUAL_DIFFERENCE) for part in self.network.parts for hot, cold in part.falls()]
        matrix, wanted = zip(*rows, strict=True)
        levels = np.linalg.lstsq(np.array(matrix), np.array(wanted), rcond=None)[0]
        return dict(zip(headers, levels.tolist(), strict=True))
