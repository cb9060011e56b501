"""The compiled plant as a function from its inputs and its fouling to what its sensors would read."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from idaes_filmevap.case.case import Case
from idaes_filmevap.errors import SolveError
from idaes_filmevap.findings import Finding
from idaes_filmevap.plant.diagnosis import impossibility
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.extraction import read_profiles
from idaes_filmevap.plant.findings import film_findings
from idaes_filmevap.plant.simulate import SolvedStation
from idaes_filmevap.plant.streams import Component
from idaes_filmevap.studies.calibration.cases import case_fouling, fouled_u, working_case
from idaes_filmevap.studies.calibration.gauges import gauges
from idaes_filmevap.studies.calibration.sensors import kind_of

_STAGES = 4


class Tangent(NamedTuple):
    """The plant at one point, which is its inputs followed by each effect's fouling in m2 K/kW."""

    point: np.ndarray
    readings: np.ndarray
    jacobian: np.ndarray
    resistance: np.ndarray
    """1/U of each effect, in m2 K/kW."""
    flux: np.ndarray


class LoggedPlant:
    """A station that is moved from one row's operating point to the next.

    Args:
        usual: Every input that the model holds, with a value at which to start.
        inputs: Those of them that change from row to row.
        quantities: The readings to predict.
    """

    def __init__(self, case: Case, usual: Mapping[str, float], inputs: Sequence[str], quantities: Sequence[str]):
        try:
            solved = SolvedStation(working_case(case, usual))
        except SolveError as error:
            raise SolveError(
                f"at the log's usual readings and the case's fouling, which is the first guess: {error}"
            ) from None
        self.station, self._newton = solved.station, solved.newton
        self.inputs, self._quantities = list(inputs), list(quantities)
        self._gauges, self._bodies = gauges(case), self.station.network.bodies
        self.coefficients = [
            None if body.has_film else body.given_u or 1e3 / self._resistance(body) for body in self._bodies
        ]
        """The u of each body without a film. That of Dessin's formula is at the log's usual readings."""
        held = [[self._input_variable(name)] for name in inputs] + list(map(self._fouling_variables, self._bodies))
        self._held = [variable for variables in held for variable in variables]
        self._owners = np.repeat(np.eye(len(held)), [len(variables) for variables in held], axis=0)
        """For each held variable, which entry of a point sets it. A body has one variable for each pass."""
        self._parts = [self._reading_variables(name) for name in quantities]
        self._point = np.array([*(usual[name] for name in inputs), *case_fouling(case)])
        self.start = self._tangent(self._point)

    def at(self, point: np.ndarray) -> tuple[Tangent | None, str | None]:
        """The tangent if the equations solve, and why the point is no plant's if it is not."""
        if self._solve(point) or all(map(self._solve, np.linspace(self._point, point, _STAGES + 1)[1:])):
            return self._tangent(point), impossibility(self.station, solved=True)
        self._hold(self._point)
        return None, "the model has no solution at these readings"

    def range_findings(self) -> list[Finding]:
        """Where the last solved point lies outside a correlation's range."""
        read_profiles(self.station)
        return film_findings(self.station, [])

    def _solve(self, point: np.ndarray) -> bool:
        self._hold(point)
        is_solved = self._newton.solve(iterations=15, full_steps=4) or self._newton.solve(iterations=15)
        if is_solved:
            self._point = point.copy()
        return is_solved

    def _fouling_variables(self, body: BodyPart) -> list[Component]:
        units = body.units(self.station)
        if body.has_film:
            return [unit.fouling_resistance for unit in units]
        return [unit.overall_heat_transfer_coefficient[0] if body.given_u else unit.dessin_constant for unit in units]

    def _resistance(self, body: BodyPart) -> float:
        """m2 K/kW, as the mean of its passes."""
        coefficients = [unit.overall_heat_transfer_coefficient[0].value for unit in body.units(self.station)]
        return 1e3 / float(np.dot(coefficients, body.shares))

    def _hold(self, point: np.ndarray) -> None:
        for variable, value in zip(self._held, (self._owners @ self._held_values(point)[0]).tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def _held_values(self, point: np.ndarray) -> np.ndarray:
        """The model's variables in its own units, and their derivatives for the point."""
        scales = [0.01 if kind_of(name) == "brix" else 1.0 for name in self.inputs]
        pairs = [(scale * value, scale) for scale, value in zip(scales, point, strict=False)]
        for body, u, fouling in zip(self._bodies, self.coefficients, point[len(scales) :], strict=True):
            if u is None:
                pairs.append((1e-3 * fouling, 1e-3))
            elif body.given_u:
                pairs.append((fouled_u(u, fouling), -1e-3 * fouled_u(u, fouling) ** 2))
            else:
                constant = body.table.dessin_constant or 0.0
                pairs.append((constant * u / fouled_u(u, fouling), 1e-3 * constant * u))
        return np.array(pairs).T

    def _tangent(self, point: np.ndarray) -> Tangent:
        outputs = [variable for parts in self._parts for variable in parts]
        slopes = iter(self._newton.sensitivities(outputs, self._held) @ self._owners * self._held_values(point)[1])
        readings, jacobian = [], []
        for name, parts in zip(self._quantities, self._parts, strict=True):
            own = [next(slopes) for _ in parts]
            value, slope = sum(part.value for part in parts), sum(own)
            if kind_of(name) == "brix":
                solids = parts[0].value / value
                value, slope = 100 * solids, 100 * (own[0] - solids * slope) / value
            readings.append(value)
            jacobian.append(slope)
        resistance = list(map(self._resistance, self._bodies))
        duties = [sum(unit.heat_duty[0].value for unit in body.units(self.station)) for body in self._bodies]
        flux = [duty / body.area(self.station).value for duty, body in zip(duties, self._bodies, strict=True)]
        return Tangent(point.copy(), *map(np.array, (readings, jacobian, resistance, flux)))

    def _state(self, name: str) -> Component:
        station, (stream, place) = self.station, self._gauges[name]
        if stream == "bleed":
            return next(station.drawn[part.id].state for part in station.network.takers[place] if part.role == "bleed")
        return station.juice[place] if stream == "juice" else station.made.get(place)

    def _input_variable(self, name: str) -> Component:
        is_brix = kind_of(name) == "brix"
        return self._state(name).mass_frac_comp["solids"] if is_brix else self._reading_variables(name)[0]

    def _reading_variables(self, name: str) -> list[Component]:
        """Their sum is the reading, except that a Brix is the first one's share of the sum."""
        state, kind = self._state(name), kind_of(name)
        if name == "steam.flow":
            return [self.station.fs.live_steam]
        if kind in ("flow", "brix"):
            return [state.flow_mass_comp["solids"], state.flow_mass_comp["H2O"]]
        if kind == "temperature":
            return [state.temperature if self._gauges[name].stream == "juice" else state.temperature_sat]
        return [state.flow_mass if kind == "bleed" else state.pressure]
