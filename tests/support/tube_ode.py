"""One tube as an initial-value problem, for checking the evaporator.

It shares the correlations with the Pyomo model, and nothing else: an adaptive integrator carries the
enthalpy and momentum flows down the tube, and shooting finds what is not known at the top.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid, solve_ivp, trapezoid
from scipy.optimize import root

from idaes_filmevap.correlations import friction, heat_transfer, intermittency, water
from idaes_filmevap.correlations.juices import AppleJuice, Juice, SugarSolution
from idaes_filmevap.correlations.maths import GRAVITY, ZERO_CELSIUS

BEET = SugarSolution(purity=92.0)


@dataclass(frozen=True)
class Tube:
    juice: Juice
    feed_kg_h: float
    brix: float
    feed_celsius: float
    steam_celsius: float
    vapor_celsius: float
    diameter: float = 0.033
    length: float = 9.0
    fouling: float = 1e-4
    recirculation: float = 0.0
    wall: float = 0.0015
    wall_conductivity: float = 16.0

    @property
    def pressure(self):
        """Pa at the foot."""
        return water.saturation_pressure(self.vapor_celsius + ZERO_CELSIUS)


TUBES = {
    "thin juice": Tube(BEET, 150, 15, 126, 132, 125),
    "flashing thick juice": Tube(BEET, 90, 55, 95, 95, 78, fouling=2e-4),
    "deep vacuum": Tube(AppleJuice(), 120, 25, 70, 72, 55, diameter=0.035, length=6.0),
    "very fast vapour": Tube(AppleJuice(), 120, 12, 55, 62, 40, diameter=0.035, length=6.0),
    "cold feed": Tube(BEET, 150, 15, 20, 112, 100),
    "subcooled": Tube(BEET, 120, 15, 70, 112, 100),
    "recirculated": Tube(AppleJuice(), 30, 40, 62, 75, 55, diameter=0.035, length=6.0, recirculation=3.0),
}


class Outcome(NamedTuple):
    vapor_kg_h: float
    duty: float
    pressure_drop: float
    """Pa, from the top, after any flash, to the foot."""
    heating_length: float


class _Point(NamedTuple):
    vapor: float
    w: float
    temperature: float
    pressure: float


def lyon_nusselt(reynolds, prandtl, shear):
    """Lyon's integral by the trapezoid rule on a fine grid, where the model has twelve nodes and a matrix."""
    film, eta = intermittency.solve(reynolds, prandtl, shear), np.linspace(0, 1, 801)
    velocity = cumulative_trapezoid(film.velocity_gradient(eta), eta, initial=0)
    flow = cumulative_trapezoid(velocity, eta, initial=0)
    return 1 / (film.thickness * trapezoid((1 - flow / flow[-1]) ** 2 * film.temperature_gradient(eta), eta))


class _Descent:
    """One pass down the tube, for a guess of the duty and of the product that is returned to the top."""

    def __init__(self, tube, duty, product_w):
        self.tube, juice = tube, tube.juice
        self.section, self.perimeter = math.pi * tube.diameter**2 / 4, math.pi * tube.diameter
        self.steam = tube.steam_celsius + ZERO_CELSIUS

        feed, feed_w = tube.feed_kg_h / 3600, tube.brix / 100
        returned = tube.recirculation * feed
        self.flow, self.solids = feed + returned, feed * feed_w + returned * product_w
        self.inlet_enthalpy = feed * juice.enthalpy(feed_w, tube.feed_celsius + ZERO_CELSIUS)
        if returned:
            product_temperature = juice.boiling_temperature(product_w, tube.pressure)
            self.inlet_enthalpy += returned * juice.enthalpy(product_w, product_temperature)

        outer = tube.diameter + 2 * tube.wall
        condensate = duty / water.latent_heat(self.steam) / (math.pi * outer)
        self.outer_resistance = (
            tube.fouling
            + heat_transfer.wall_resistance(tube.diameter, outer, tube.wall_conductivity)
            + tube.diameter / outer / heat_transfer.condensation_coefficient(condensate, self.steam)
        )

    def run(self, top_momentum):
        """The states are the heat received, W, and p + rho u^2, Pa."""
        start, tolerances = (
            (0.0, top_momentum),
            {"rtol": 1e-8, "atol": 3e-3, "max_step": self.tube.length / 12},
        )
        return solve_ivp(self.slopes, (0, self.tube.length), start, events=self.excess_enthalpy, **tolerances)

    def excess_enthalpy(self, z, state):
        """W beyond what brings all the liquid to the boil."""
        juice, w = self.tube.juice, self.solids / self.flow
        boiling = juice.enthalpy(w, juice.boiling_temperature(w, float(state[1])))
        return self.inlet_enthalpy + state[0] - self.flow * boiling

    def point(self, state):
        enthalpy, momentum = self.inlet_enthalpy + float(state[0]), float(state[1])
        juice, w = self.tube.juice, self.solids / self.flow
        if self.excess_enthalpy(0, state) <= 0:
            return _Point(0.0, w, juice.temperature_at(w, enthalpy / self.flow), momentum)
        vapor, pressure = 0.0, momentum
        for _ in range(200):
            w = self.solids / (self.flow - vapor)
            t = juice.boiling_temperature(w, pressure)
            liquid_enthalpy, previous = juice.enthalpy(w, t), vapor
            vapor = (enthalpy - self.flow * liquid_enthalpy) / (water.vapor_enthalpy(t, pressure) - liquid_enthalpy)
            pressure = momentum - (vapor / self.section) ** 2 / water.vapor_density(t, pressure)
            if abs(vapor - previous) < 1e-10 * self.flow:
                return _Point(vapor, w, t, pressure)
        raise ArithmeticError("the vapour is choked")

    def slopes(self, z, state):
        juice, diameter = self.tube.juice, self.tube.diameter
        vapor, w, t, pressure = self.point(state)
        density, viscosity, conductivity = (
            juice.density(w, t),
            juice.viscosity(w, t),
            juice.conductivity(w, t),
        )
        wetting_rate, vapor_density = (self.flow - vapor) / self.perimeter, water.vapor_density(t, pressure)
        flow = friction.AnnularFlow(
            diameter,
            wetting_rate / density,
            density,
            viscosity / density,
            juice.surface_tension(w, t),
            vapor / (vapor_density * self.section),
            vapor_density,
            water.vapor_viscosity(t, pressure),
        )
        shear = friction.interfacial_shear(friction.petrenko(flow), vapor_density, flow.vapor_velocity)
        length = heat_transfer.viscous_length(viscosity / density)
        correlation = heat_transfer.intermittency_model if vapor else lyon_nusselt
        nusselt = correlation(
            heat_transfer.film_reynolds(wetting_rate, viscosity),
            viscosity * juice.heat_capacity(w, t) / conductivity,
            heat_transfer.scaled_shear(shear, density, length),
        )
        heat_flux = (self.steam - t) / (length / (nusselt * conductivity) + self.outer_resistance)
        return self.perimeter * heat_flux, vapor_density * GRAVITY - 4 * shear / diameter


def integrate(tube):
    """Shoot on the pressure at the top, the duty that sets the condensate film, and the product."""
    passes = []

    def misses(guess):
        top, duty, product_w = tube.pressure * float(guess[0]), 1e4 * float(guess[1]), float(guess[2])
        descent = _Descent(tube, duty, product_w)
        path = descent.run(top)
        foot = descent.point(path.y[:, -1])
        passes.append((descent, path, foot))
        return foot.pressure / tube.pressure - 1, (path.y[0, -1] - duty) / 1e4, foot.w - product_w

    # Starting high keeps the first passes of a deep vacuum clear of choking.
    steam_pressure = water.saturation_pressure(tube.steam_celsius + ZERO_CELSIUS)
    start = ((steam_pressure / tube.pressure) ** 0.35, 1.0, tube.brix / 100 + 0.1)
    solution = root(misses, start, options={"eps": 1e-8, "xtol": 1e-6, "factor": 0.1})
    if max(abs(miss) for miss in misses(solution.x)) > 3e-5:
        raise ArithmeticError(f"the shooting failed: {solution.message}")
    descent, path, foot = passes[-1]
    heating_length = path.t_events[0][0] if path.t_events[0].size else 0.0
    drop = descent.point(path.y[:, 0]).pressure - foot.pressure
    return Outcome(3600 * foot.vapor, path.y[0, -1], drop, heating_length)
