"""Start values for the inside of the tubes, in plain arrays, from the streams at the unit's ports."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from idaes_filmevap.correlations import thickness, water
from idaes_filmevap.correlations.friction import AnnularFlow
from idaes_filmevap.property_packages.si import guess
from idaes_filmevap.readers import Component, value_of
from idaes_filmevap.unit_models.evaporator.axial_grid import FIRST_BOILING_POINT, HEATING_POSITIONS
from idaes_filmevap.unit_models.evaporator.heating_film import solve_heating_film, start_heating_films
from idaes_filmevap.unit_models.evaporator.local_film import FilmCorrelations, LocalFilm
from idaes_filmevap.unit_models.evaporator.solved_tubes import present_conditions
from idaes_filmevap.unit_models.evaporator.tube import foot_pressure, heating_approach, preheat_needed

_PASSES = 4
# Columns of an array that has a row for each tube.
_HEATING = np.s_[:, :FIRST_BOILING_POINT]
_FIRST_BOILING = np.s_[:, FIRST_BOILING_POINT : FIRST_BOILING_POINT + 1]
_FOOT = np.s_[:, -1:]


def estimate_tubes(tubes: Sequence[Component]) -> list[float]:
    """Fill tubes with profiles that end at their ports' values. They share their fluid, correlations and grid.

    Returns the length of each over the length that its duty needs, which is one at a solution.
    """
    profiles = _Profiles(tubes)
    for _ in range(_PASSES):
        profiles.improve()
    profiles.store()
    return (profiles.length / profiles.needed_length).ravel().tolist()


class _Ends(NamedTuple):
    """What the ports and the unit say of one tube."""

    top_solids: float
    top_enthalpy: float
    vapor: float
    body_pressure: float
    boiling_temperature: float
    duty: float
    length: float


def _start_ends(tube: Component) -> _Ends:
    """Give start values to what follows from the ports alone."""
    unit, (flow, top_solids, top_enthalpy) = tube.unit, tube.top_mixture(value_of)
    # Trial points of a plant can have no vapour, or no steam.
    vapor, steam = (max(tube.stream(port).flow_mass.value, 1e-4 * flow) for port in ("vapor", "steam"))
    shell, wall = tube.outside_resistances(value_of, steam)
    guess(tube.top_flow, flow)
    guess(tube.top_enthalpy, top_enthalpy)
    guess(tube.shell_resistance, shell)
    guess(tube.outer_resistance, unit.fouling_resistance.value + wall + shell)
    pressure, temperature = tube.stream("vapor").pressure.value, tube.stream("concentrate").temperature.value
    duty = unit.heat_duty[tube.index()].value
    return _Ends(top_solids, top_enthalpy, vapor, pressure, temperature, duty, unit.tube_length.value)


class _Profiles:
    """The ports fix how much vapour forms; each pass improves where it forms, and the pressures.

    An array has a row for each tube, and either a column for each axial point or a single column.
    """

    def __init__(self, tubes: Sequence[Component]) -> None:
        self.tubes, self.grid = tubes, tubes[0].grid
        ends = np.array([_start_ends(tube) for tube in tubes]).T[:, :, None]
        self.top_solids, self.top_enthalpy, self.vapor, self.body_pressure = ends[:4]
        self.boiling_temperature, self.duty, self.length = ends[4:]
        self.conditions = present_conditions(tubes)._replace(correlations=_for_arrays(tubes[0].correlations))
        mass_flux = self.vapor / self.conditions.section
        self.foot_pressure = foot_pressure(self.body_pressure, mass_flux, self.boiling_temperature)
        self.highest_pressure = np.maximum(
            water.saturation_pressure(self.conditions.steam_temperature), self.foot_pressure
        )
        self.pressure = self.foot_pressure.repeat(len(self.grid.points), axis=1)
        self.boiled_share = self.grid.positions(0.0, 1.0)
        self.flash = np.zeros_like(self.vapor)

    def improve(self) -> None:
        self._find_state()
        film, conditions, length = self.film, self.conditions, self.length
        capacity = self.grid.heating_mean(film.heating_inertia(self.heating_nusselt).T)[:, None]
        heating_length = conditions.top_flow * self.heating_units * capacity / conditions.perimeter
        # Too high a pressure drop would reverse the flux; a small one instead asks for more surface.
        foot_difference = np.maximum(conditions.steam_temperature - self.boiling_temperature, 1e-3)
        flux = np.maximum(film.heat_flux, 0.05 * foot_difference * film.heat_transfer_coefficient)
        heat = self.grid.running_integral(flux)
        boiling_duty = np.maximum(self.duty - conditions.top_flow * self.preheat, 1e-6)
        self.needed_length = heating_length + boiling_duty / (conditions.perimeter * heat[_FOOT])
        self.heating_length = np.minimum(length * heating_length / self.needed_length, 0.999 * length)
        self.boiled_share = 0.3 * self.boiled_share + 0.7 * heat / heat[_FOOT]

        force, momentum = (
            (length - self.heating_length) * self.grid.running_integral(film.core_force),
            film.momentum_flux,
        )
        pressure = self.foot_pressure + momentum[_FOOT] - momentum - (force[_FOOT] - force)
        pressure[_HEATING] = pressure[_FIRST_BOILING]
        self.pressure = 0.4 * self.pressure + 0.6 * np.clip(pressure, 0.9 * self.foot_pressure, self.highest_pressure)

    def _find_state(self) -> None:
        conditions, fluid, first = self.conditions, self.conditions.fluid, FIRST_BOILING_POINT
        vapor = self.flash + (self.vapor - self.flash) * self.boiled_share
        vapor[_HEATING] = 0.0
        w = np.minimum(conditions.top_flow * self.top_solids / (conditions.top_flow - vapor), 0.8)
        rows = zip(self.tubes, w, self.pressure, strict=True)
        temperature = np.array([tube.unit.boiling_temperature(tube.index(), *state) for tube, *state in rows])

        boiling = temperature[_FIRST_BOILING].copy()
        boiling_enthalpy = fluid.enthalpy(self.top_solids, boiling)
        self.preheat = preheat_needed(boiling_enthalpy, self.top_enthalpy)
        surplus = self.top_enthalpy + self.preheat - boiling_enthalpy
        self.flash = np.minimum(conditions.top_flow * surplus / water.latent_heat(boiling), 0.99 * self.vapor)
        approach = heating_approach(conditions.steam_temperature, boiling)
        top_temperature = fluid.temperature_at(self.top_solids, boiling_enthalpy - self.preheat)
        self.heating_units = np.log1p(np.maximum(boiling - top_temperature, 0.0) / approach)
        remaining_units = (1 - np.array(HEATING_POSITIONS)) * self.heating_units
        temperature[:, : first + 1] = boiling - approach * np.expm1(remaining_units)

        self.film = film = LocalFilm(
            conditions,
            flow_mass_vapor=vapor,
            solids_fraction=w,
            temperature=temperature,
            pressure=self.pressure,
        )
        self.heating_nusselt = film.nusselt
        if conditions.correlations.has_heating_film:
            self.heating_film = solve_heating_film(film)
            heating = self.heating_film.heating_nusselt()
            self.heating_nusselt = np.hstack([heating, film.nusselt[:, first + 1 :]])
            film.nusselt = np.hstack([heating[_HEATING], film.nusselt[:, first:]])

    def store(self) -> None:
        film, boiling_length = self.film, self.length - self.heating_length
        for name in self.tubes[0].local_names:
            rows = np.broadcast_to(getattr(film, name), self.pressure.shape).tolist()
            for tube, numbers in zip(self.tubes, rows, strict=True):
                for variable, number in zip(tube.component(name).values(), numbers, strict=True):
                    guess(variable, number)
        if self.conditions.correlations.has_heating_film:
            start_heating_films(self.tubes, self.heating_film)
        falls = (self.grid.lengths(self.heating_length, boiling_length) * film.slowness).sum(axis=1)
        for row, tube in enumerate(self.tubes):
            guess(tube.preheat, self.preheat[row, 0])
            guess(tube.heating_units, self.heating_units[row, 0])
            guess(tube.heating_length, self.heating_length[row, 0])
            guess(tube.boiling_length, boiling_length[row, 0])
            guess(tube.pressure_drop, film.pressure[row, 0] - self.body_pressure[row, 0])
            guess(tube.residence_time, falls[row] * tube.falls(value_of))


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
