"""Start values for the inside of the tubes, in plain arrays, from the streams at the unit's ports."""

from collections.abc import Callable
from typing import Any

import numpy as np

from idaes_filmevap.correlations import thickness, water
from idaes_filmevap.correlations.friction import AnnularFlow
from idaes_filmevap.property_packages.si import guess
from idaes_filmevap.readers import value_of
from idaes_filmevap.unit_models.evaporator.axial_grid import FIRST_BOILING_POINT, HEATING_POSITIONS
from idaes_filmevap.unit_models.evaporator.heating_film import solve_heating_film, start_heating_film
from idaes_filmevap.unit_models.evaporator.local_film import FilmCorrelations, LocalFilm, TubeConditions
from idaes_filmevap.unit_models.evaporator.tube import foot_pressure, heating_approach, preheat_needed

_PASSES = 4


def estimate_tube(tube: Any) -> float:
    """Fill the tube with profiles that end at the ports' values.

    Returns the tubes' length over the length that this duty needs, which is one at a solution.
    """
    profile = _Profile(tube)
    for _ in range(_PASSES):
        profile.improve()
    profile.store()
    return tube.unit.tube_length.value / profile.needed_length


class _Profile:
    """The ports fix how much vapour forms; each pass improves where it forms, and the pressures."""

    def __init__(self, tube: Any) -> None:
        self.tube, self.grid, self.unit = tube, tube.grid, tube.unit
        flow, self.top_solids, self.top_enthalpy = tube.top_mixture(value_of)
        # Trial points of a plant can have no vapour, or no steam.
        self.vapor = max(tube.stream("vapor").flow_mass.value, 1e-4 * flow)
        shell, wall = tube.outside_resistances(value_of, max(tube.stream("steam").flow_mass.value, 1e-4 * flow))
        guess(tube.top_flow, flow)
        guess(tube.top_enthalpy, self.top_enthalpy)
        guess(tube.shell_resistance, shell)
        guess(tube.outer_resistance, self.unit.fouling_resistance.value + wall + shell)
        conditions: TubeConditions = tube.conditions(value_of)
        self.conditions = conditions._replace(correlations=_for_arrays(conditions.correlations))

        self.body_pressure, product = tube.stream("vapor").pressure.value, tube.stream("concentrate")
        self.boiling_temperature = product.temperature.value
        self.foot_pressure = foot_pressure(
            self.body_pressure, self.vapor / conditions.section, self.boiling_temperature
        )
        self.pressure = np.full(len(self.grid.points), self.foot_pressure)
        self.boiled_share = self.grid.positions(0.0, 1.0)
        self.flash = 0.0

    def improve(self) -> None:
        self._find_state()
        film, conditions, length = self.film, self.conditions, self.unit.tube_length.value
        capacity = self.grid.heating_mean(film.heating_inertia(self.heating_nusselt))
        heating_length = conditions.top_flow * self.heating_units * capacity / conditions.perimeter
        # Too high a pressure drop would reverse the flux; a small one instead asks for more surface.
        foot_difference = max(conditions.steam_temperature - self.boiling_temperature, 1e-3)
        flux = np.maximum(film.heat_flux, 0.05 * foot_difference * film.heat_transfer_coefficient)
        heat = self.grid.running_integral(flux)
        boiling_duty = max(self.unit.heat_duty[self.tube.index()].value - conditions.top_flow * self.preheat, 1e-6)
        self.needed_length = heating_length + boiling_duty / (conditions.perimeter * heat[-1])
        self.heating_length = min(length * heating_length / self.needed_length, 0.999 * length)
        self.boiled_share = 0.3 * self.boiled_share + 0.7 * heat / heat[-1]

        force = (length - self.heating_length) * self.grid.running_integral(film.core_force)
        pressure = self.foot_pressure + film.momentum_flux[-1] - film.momentum_flux - (force[-1] - force)
        pressure[:FIRST_BOILING_POINT] = pressure[FIRST_BOILING_POINT]
        highest = max(water.saturation_pressure(conditions.steam_temperature), self.foot_pressure)
        self.pressure = 0.4 * self.pressure + 0.6 * np.clip(pressure, 0.9 * self.foot_pressure, highest)

    def _find_state(self) -> None:
        conditions, fluid, first = self.conditions, self.conditions.fluid, FIRST_BOILING_POINT
        vapor = self.flash + (self.vapor - self.flash) * self.boiled_share
        vapor[:first] = 0.0
        w = np.minimum(conditions.top_flow * self.top_solids / (conditions.top_flow - vapor), 0.8)
        temperature = self.unit.boiling_temperature(self.tube.index(), w, self.pressure)

        boiling = float(temperature[first])
        boiling_enthalpy = fluid.enthalpy(self.top_solids, boiling)
        self.preheat = preheat_needed(boiling_enthalpy, self.top_enthalpy)
        surplus = self.top_enthalpy + self.preheat - boiling_enthalpy
        self.flash = min(conditions.top_flow * surplus / water.latent_heat(boiling), 0.99 * self.vapor)
        approach = heating_approach(conditions.steam_temperature, boiling)
        subcooling = max(boiling - fluid.temperature_at(self.top_solids, boiling_enthalpy - self.preheat), 0.0)
        self.heating_units = np.log1p(subcooling / approach)
        temperature[: first + 1] = boiling - approach * np.expm1((1 - np.array(HEATING_POSITIONS)) * self.heating_units)

        self.film = LocalFilm(
            conditions,
            flow_mass_vapor=vapor,
            solids_fraction=w,
            temperature=temperature,
            pressure=self.pressure,
        )
        self.heating_nusselt = self.film.nusselt
        if conditions.correlations.has_heating_film:
            self.heating_film = solve_heating_film(self.film)
            heating = self.heating_film.heating_nusselt()
            self.heating_nusselt = np.concatenate([heating, self.film.nusselt[first + 1 :]])
            self.film.nusselt = np.concatenate([heating[:first], self.film.nusselt[first:]])

    def store(self) -> None:
        tube, film = self.tube, self.film
        for name in tube.local_names:
            values = np.broadcast_to(getattr(film, name), len(self.grid.points))
            for variable, number in zip(tube.component(name).values(), values, strict=True):
                guess(variable, number)
        if self.conditions.correlations.has_heating_film:
            start_heating_film(tube, self.heating_film)
        boiling_length = self.unit.tube_length.value - self.heating_length
        fall = self.grid.integral(film.slowness, self.heating_length, boiling_length)
        guess(tube.preheat, self.preheat)
        guess(tube.heating_units, self.heating_units)
        guess(tube.heating_length, self.heating_length)
        guess(tube.boiling_length, boiling_length)
        guess(tube.pressure_drop, film.pressure[0] - self.body_pressure)
        guess(tube.residence_time, fall * tube.falls(value_of))


def _for_arrays(correlations: FilmCorrelations) -> FilmCorrelations:
    """A user's function may call Pyomo's ``exp`` or ``log``, which take one number at a time."""

    def pointwise(function: Any) -> Callable:
        ours = function is None or function.__module__.startswith("idaes_filmevap.correlations")
        return function if ours else np.vectorize(function, otypes=[float])

    friction = pointwise(correlations.friction)
    if friction is not correlations.friction:
        of_fields = np.vectorize(lambda *fields: correlations.friction(AnnularFlow(*fields)), otypes=[float])
        friction = lambda flow: of_fields(*flow)  # noqa: E731
    # The intermittency model's thickness depends on the friction, which may in turn depend on the thickness.
    return correlations._replace(
        heat_transfer=pointwise(correlations.heat_transfer),
        friction=friction,
        thickness=pointwise(correlations.thickness or thickness.nusselt),
    )
